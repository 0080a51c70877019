import { createPool, type Pool, type PoolOptions } from '@byteloom/tasks';
import { Worker } from 'node:worker_threads';
import type { Heap } from './heap.js';
import type { Tasks, Totals } from './tasks.js';

/** Runs the kernel on every thread, over columns in a heap. Calls take effect in the order they are made. */
export class KernelPool {
  readonly #heap: Heap;
  readonly #pool: Pool<Tasks>;

  constructor(module: WebAssembly.Module, heap: Heap, options?: PoolOptions<Tasks>) {
    // Each thread gets the module and the memory once, at its start, so a task carries only its views.
    const workerData = { module, memory: heap.memory };
    this.#pool = createPool<Tasks>(() => new Worker(new URL('./worker.js', import.meta.url), { workerData }), options);
    this.#heap = heap;
  }

  async totals(delay: Int16Array, distance: Uint16Array): Promise<Totals> {
    this.#heap.check('delay', delay);
    this.#heap.check('distance', distance);
    const parts = await this.#pool.parallelFor('totals', [delay, distance], { split: [delay, distance] });
    const sum = (name: keyof Totals) => parts.reduce((total, part) => total + part[name], 0);
    return { minutes: sum('minutes'), miles: sum('miles'), late: sum('late') };
  }

  async zeroEarly(delay: Int16Array): Promise<void> {
    this.#heap.check('delay', delay);
    await this.#pool.parallelFor('zeroEarly', [delay], { split: [delay], out: [delay] });
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}
