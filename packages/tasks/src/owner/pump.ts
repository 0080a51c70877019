import type { Board } from '../ring/board.js';
import { nextTurn, now, SLICE_MS, soon } from '../timing.js';

// Long enough for a thread that is awake to run a small task.
const SPIN_MS = 0.05;
// With more tasks than this in flight, sleeping gathers their results into batches and leaves the cores to them.
const FEW = 2;
const MAX_BACKOFF = 63;

export interface Source {
  /** Handles the reports that have come. Returns whether there were any. */
  poll(): boolean;
  inFlight(): number;
  keepAlive(on: boolean): void;
}

/** Decides when the pool's own thread reads reports: at once while they come fast, otherwise when a worker rings. */
export class Pump {
  private scheduled = false;
  private deferred = false;
  /** When the event loop is due its turn, or 0 if it has just had one. */
  private sliceEnd = 0;
  /** Spins to leave out, and how many after the next one in vain. */
  private skip = 0;
  private backoff = 0;

  constructor(
    private readonly board: Board,
    private readonly source: Source,
  ) {}

  readonly kick = (): void => {
    if (this.scheduled) return;
    this.scheduled = true;
    soon(this.run);
  };

  private readonly run = (): void => {
    const { source } = this;
    const time = now();
    if (this.sliceEnd === 0) {
      this.sliceEnd = time + SLICE_MS;
      nextTurn(this.turned);
    } else if (time > this.sliceEnd) {
      // A loop that awaits one task after another would otherwise never leave the microtask queue.
      this.deferred = true;
      return;
    }
    const progressed = source.poll() || this.spin(time + SPIN_MS);
    this.scheduled = false;
    if (source.inFlight() === 0) return;
    if (progressed && source.inFlight() <= FEW) return this.kick();
    // A worker reports and then looks at the bell; this thread sets the bell and then looks for reports.
    this.board.arm();
    source.poll();
    source.keepAlive(true);
  };

  private readonly turned = (): void => {
    this.sliceEnd = 0;
    if (this.deferred) {
      this.deferred = false;
      this.run();
    } else if (this.source.inFlight() === 0) {
      // One more turn, in which whatever the last task printed comes through.
      nextTurn(() => this.source.keepAlive(this.source.inFlight() > 0));
    }
  };

  private spin(end: number): boolean {
    const count = this.source.inFlight();
    if (count === 0 || count > FEW || this.skip-- > 0) return false;
    let progressed;
    do progressed = this.source.poll();
    while (!progressed && now() < end);
    this.skip = this.backoff = progressed ? 0 : Math.min(2 * this.backoff + 1, MAX_BACKOFF);
    return progressed;
  }
}
