import type { Job } from '../graph/job.js';
import { LEVELS, SLOTS } from '../ring/board.js';

// Slots kept for each level, so that a flood at one level cannot keep another off the board.
const RESERVE = 64;

/** Which job is in which slot of the board. */
export class Slots {
  readonly jobs = new Array<Job | undefined>(SLOTS).fill(undefined);
  // A stack, so that the slots in use are those still in the cache.
  private readonly free = Array.from({ length: SLOTS }, (_, index) => SLOTS - 1 - index);
  private readonly levels = new Uint8Array(SLOTS);
  private readonly used = new Int32Array(LEVELS);

  take(job: Job): boolean {
    const { free, used } = this;
    if (free.length <= (used[job.level]! < RESERVE ? 0 : LEVELS * RESERVE)) return false;
    this.jobs[(job.slot = free.pop()!)] = job;
    used[(this.levels[job.slot] = job.level)]!++;
    return true;
  }

  release(job: Job): void {
    this.jobs[job.slot] = undefined;
    this.used[this.levels[job.slot]!]!--;
    this.free.push(job.slot);
    job.slot = -1;
  }
}
