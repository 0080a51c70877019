import { Fifo } from '../common/fifo.js';
import { PRIORITIES } from '../common/levels.js';
import type { QueueOptions } from '../types.js';
import { ADMITTED, type Job } from './job.js';

/** Lets a limited number of its jobs run at once, the most urgent first. */
export class Queue {
  readonly concurrency: number;
  readonly timeout: number | undefined;
  /** Its jobs that have not settled. */
  members = 0;
  running = 0;
  readonly #lanes = PRIORITIES.map(() => new Fifo<Job>());

  constructor(
    readonly name: string,
    options: QueueOptions = {},
  ) {
    this.concurrency = options.concurrency ?? 1;
    this.timeout = options.timeout;
  }

  push(job: Job): void {
    this.#lanes[job.ensureExtras().priority]!.push(job);
  }

  /** The next job to run, if there is a place for it. Jobs cancelled in the meantime are dropped here. */
  take(): Job | undefined {
    if (this.running >= this.concurrency) return undefined;
    for (let priority = this.#lanes.length - 1; priority >= 0; priority--) {
      const lane = this.#lanes[priority]!;
      for (let job = lane.shift(); job; job = lane.shift()) {
        if (job.phase !== ADMITTED) continue;
        this.running++;
        job.ensureExtras().holdsPlace = true;
        return job;
      }
    }
    return undefined;
  }
}
