import type { Pool as ByteloomPool } from '@byteloom/tasks';
import type * as kernels from '../kernels.js';
import type * as tableKernels from '../table-kernels.js';

export const THREADS = 2;
const KERNELS = new URL('../kernels.js', import.meta.url);
const TABLE_KERNELS = new URL('../table-kernels.js', import.meta.url);

export const sharedArray = <T>(
  type: { new (buffer: SharedArrayBuffer): T; BYTES_PER_ELEMENT: number },
  length: number,
) => new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));

/** A pool whose threads have started, so that no first call pays for that. */
async function startedPool<Tasks extends object>(module: URL, threads: number) {
  const { createPool } = await import('@byteloom/tasks');
  const pool = createPool(module, { threads });
  await Promise.all(Array.from({ length: threads }, (_, index) => pool.submit('increment', [index])));
  return pool as unknown as ByteloomPool<Tasks>;
}

export const openPool = (threads = THREADS) => startedPool<typeof kernels>(KERNELS, threads);
export const openTablePool = () => startedPool<typeof tableKernels>(TABLE_KERNELS, THREADS);

export type Pool = ByteloomPool<typeof kernels>;
export type TablePool = ByteloomPool<typeof tableKernels>;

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
