import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { createThread, currentThread, endThread, hasEnded, joinThread, namedMemory } from '../src/plugin.js';

const plugin = new URL('../dist/bundled/plugin.js', import.meta.url).href;

/** What `body` returns in a new worker, where `core` is the built package and `data` is the argument. */
async function inWorker(body: string, data?: unknown): Promise<unknown> {
  const source = `const { parentPort, workerData: data } = require('node:worker_threads');
    import(${JSON.stringify(plugin)}).then((core) => { ${body} }).then((result) => parentPort.postMessage(result));`;
  return (await once(new Worker(source, { eval: true, workerData: data }), 'message'))[0];
}

describe('thread identities', () => {
  it('gives a worker the identity that its owner made', async () => {
    const thread = createThread();
    expect(thread.id).not.toBe(currentThread().id);
    const body = 'const self = core.currentThread(); core.joinThread(data); return self.id;';
    expect(await inWorker(body, thread)).toBe(thread.id);
  });

  it('tells the family of an ending, and of no other', async () => {
    const threads = Array.from({ length: 70 }, createThread);
    threads.filter((_, i) => i % 3 === 0).forEach(endThread);
    const body = 'core.joinThread(data.self); return data.threads.map(({ id }) => core.hasEnded(id));';
    expect(await inWorker(body, { self: createThread(), threads })).toEqual(threads.map((_, i) => i % 3 === 0));
    expect(hasEnded(currentThread().id)).toBe(false);
  });

  it('refuses what is not a thread, and a join after names were used', () => {
    expect(() => endThread({ id: 1 } as never)).toThrow(/createThread/);
    namedMemory('early', 1);
    expect(() => joinThread(createThread())).toThrow(expect.objectContaining({ code: 'conflict' }));
  });

  it('loads without SharedArrayBuffer, and names the headers when used', async () => {
    const body = 'delete globalThis.SharedArrayBuffer; try { core.createThread(); } catch (e) { return e.message; }';
    expect(await inWorker(body)).toMatch(/COOP.*COEP/);
  });
});

describe('named memory', () => {
  it('is the same for threads that race to create it', async () => {
    const body = `core.joinThread(data);
      for (let i = 0; i < 2000; i++) Atomics.add(core.namedMemory('n' + i, 2), 1, i);`;
    await Promise.all([1, 2, 3].map(() => inWorker(body, createThread())));
    const found = Array.from({ length: 2000 }, (_, i) => [...namedMemory(`n${i}`, 2)]);
    expect(found).toEqual(found.map((_, i) => [0, 3 * i]));
  });

  it('keeps lengths apart', () => {
    namedMemory('', 1)[0] = 7;
    expect([[...namedMemory('', 1)], [...namedMemory('', 2)]]).toEqual([[7], [0, 0]]);
  });
});
