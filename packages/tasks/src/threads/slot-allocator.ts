import type { Job } from '../graph/job.js';
import { LEVELS, SLOTS } from '../memory/task-slots.js';

// Slots kept for each level, so that a flood at one level cannot keep another from getting one.
const RESERVE = 64;

/** Which job is in which task slot. */
export class SlotAllocator {
  readonly jobs = new Array<Job | undefined>(SLOTS).fill(undefined);
  // A stack, so that the slots in use are those still in the cache.
  readonly #free = Array.from({ length: SLOTS }, (_, index) => SLOTS - 1 - index);
  readonly #levels = new Uint8Array(SLOTS);
  readonly #used = new Int32Array(LEVELS);

  take(job: Job): boolean {
    const free = this.#free;
    const used = this.#used;
    if (free.length <= (used[job.level]! < RESERVE ? 0 : LEVELS * RESERVE)) return false;
    job.slot = free.pop()!;
    this.jobs[job.slot] = job;
    this.#levels[job.slot] = job.level;
    used[job.level]!++;
    return true;
  }

  release(job: Job): void {
    this.jobs[job.slot] = undefined;
    this.#used[this.#levels[job.slot]!]!--;
    this.#free.push(job.slot);
    job.slot = -1;
  }
}
