import type * as kernels from '../kernels.js';

export const THREADS = 2;
const KERNELS = new URL('../kernels.js', import.meta.url);

export const sharedArray = <T>(
  type: { new (buffer: SharedArrayBuffer): T; BYTES_PER_ELEMENT: number },
  length: number,
) => new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));

/** A pool whose threads have started, so that no first call pays for that. */
export async function openPool(threads = THREADS) {
  const { createPool } = await import('@byteloom/tasks');
  const pool = createPool<typeof kernels>(KERNELS, { threads });
  await Promise.all(Array.from({ length: threads }, (_, index) => pool.submit('increment', [index])));
  return pool;
}

export type Pool = Awaited<ReturnType<typeof openPool>>;

export interface PeerPool {
  run(argument: unknown): Promise<unknown>;
  destroy(): Promise<void>;
}

const peer = (library: 'piscina' | 'tinypool', concurrentTasksPerWorker: number) => ({
  label: concurrentTasksPerWorker > 1 ? `${library}, ${concurrentTasksPerWorker} tasks a worker` : library,
  async open(name: keyof typeof kernels): Promise<PeerPool> {
    const options = {
      filename: KERNELS.href,
      name,
      minThreads: THREADS,
      maxThreads: THREADS,
      concurrentTasksPerWorker,
    };
    const pool =
      library === 'piscina'
        ? new (await import('piscina')).Piscina({ ...options, recordTiming: false })
        : new (await import('tinypool')).Tinypool(options);
    await Promise.all(Array.from({ length: THREADS }, (_, index) => pool.run(index, { name: 'increment' })));
    return pool;
  },
});

export const PEER_POOLS = {
  piscina: peer('piscina', 1),
  'piscina-concurrent': peer('piscina', 256),
  tinypool: peer('tinypool', 1),
  'tinypool-concurrent': peer('tinypool', 256),
};
