import { nextTurn, now, SLICE_MS, soon } from '../common/timing.js';
import type { TaskSlots } from '../memory/task-slots.js';

// Long enough for a thread that is awake to run a small task.
const SPIN_MS = 0.05;
// With more tasks than this in flight, sleeping gathers their results into batches and leaves the cores to them.
const MAX_SPIN_TASKS = 2;
const MAX_BACKOFF = 63;

export interface ReportSource {
  /** Handles the reports that have come. Returns whether there were any. */
  poll(): boolean;
  inFlight(): number;
  keepAlive(on: boolean): void;
}

/** Decides when the pool's own thread reads reports: at once while they come fast, otherwise when a worker sends notice. */
export class ReportPoller {
  #scheduled = false;
  #deferred = false;
  /** When the event loop is due its turn, or 0 if it has just had one. */
  #sliceEnd = 0;
  /** Spins to leave out, and how many after the next one in vain. */
  #skip = 0;
  #backoff = 0;
  readonly #slots: TaskSlots;
  readonly #source: ReportSource;

  constructor(slots: TaskSlots, source: ReportSource) {
    this.#slots = slots;
    this.#source = source;
  }

  readonly schedulePoll = (): void => {
    if (this.#scheduled) return;
    this.#scheduled = true;
    soon(this.#run);
  };

  readonly #run = (): void => {
    const source = this.#source;
    const time = now();
    if (this.#sliceEnd === 0) {
      this.#sliceEnd = time + SLICE_MS;
      nextTurn(this.#turned);
    } else if (time > this.#sliceEnd) {
      // A loop that awaits one task after another would otherwise never leave the microtask queue.
      this.#deferred = true;
      return;
    }
    const progressed = source.poll() || this.#spin(time + SPIN_MS);
    this.#scheduled = false;
    if (source.inFlight() === 0) return;
    if (progressed && source.inFlight() <= MAX_SPIN_TASKS) return this.schedulePoll();
    // A worker reports and then looks for a request; this thread makes the request and then looks for reports.
    this.#slots.requestNotice();
    source.poll();
    source.keepAlive(true);
  };

  readonly #turned = (): void => {
    this.#sliceEnd = 0;
    if (this.#deferred) {
      this.#deferred = false;
      this.#run();
    } else if (this.#source.inFlight() === 0) {
      // One more turn, in which whatever the last task printed comes through.
      nextTurn(() => this.#source.keepAlive(this.#source.inFlight() > 0));
    }
  };

  #spin(end: number): boolean {
    const count = this.#source.inFlight();
    if (count === 0 || count > MAX_SPIN_TASKS || this.#skip-- > 0) return false;
    let progressed;
    do progressed = this.#source.poll();
    while (!progressed && now() < end);
    this.#skip = this.#backoff = progressed ? 0 : Math.min(2 * this.#backoff + 1, MAX_BACKOFF);
    return progressed;
  }
}
