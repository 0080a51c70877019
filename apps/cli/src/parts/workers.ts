import { toShared } from '@byteloom/core';
import { createPool, type Pool } from '@byteloom/tasks';
import type { Part } from './part-file.js';
import type * as tasks from './tasks.js';

/** The threads that help this one through a file. */
export class Workers {
  readonly #pool: Pool<typeof tasks>;
  #passes = 0;

  constructor(readonly count: number) {
    this.#pool = createPool(new URL('./tasks.js', import.meta.url), { threads: count });
  }

  /** Once a worker is ready for the pass, a function that has one read a part. */
  async begin(pass: tasks.Pass): Promise<(index: number) => Promise<Part | undefined>> {
    const [id, json] = [++this.#passes, toShared(Buffer.from(JSON.stringify(pass)))];
    await this.#pool.submit('prepare', [id, json]);
    return async (index) => this.#pool.submit('readPart', [id, json, index]);
  }

  close(): Promise<void> {
    // A task that failed has had its part read by the calling thread.
    return this.#pool.close({ timeout: 0 }).catch(() => {});
  }
}
