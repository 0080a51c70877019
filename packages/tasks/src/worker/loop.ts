import type { Context } from '../context.js';
import { Fifo } from '../graph/fifo.js';
import { BY_MESSAGE, DONE, HELD, STARTED, type Board } from '../ring/board.js';
import { BUSY, DOZING, FETCH, PARKED, RESERVED, SKIPPED, STARTING, type Desk } from '../ring/desk.js';
import { nextTurn, now, SLICE_MS, soon } from '../timing.js';
import type { Parcel } from '../wire/parcel.js';
import type { Reporter } from './reporter.js';
import { Runner, type Feeder } from './runner.js';

// Longer than it takes the owner to wake and submit again, which is what keeps a round trip free of messages.
const SPIN_MS = 0.2;
// Most tasks that a line, or more urgent work, may put before others.
const MAX_STREAK = 32;

/** Takes tasks from the board one at a time, and parks the thread when there are none. */
export class Loop implements Feeder {
  readonly runner: Runner;
  /** How many of the owner's messages have been handled, modulo 2^32. */
  received = 0;
  /** The status this thread last gave itself. */
  private status = STARTING;
  private loaded = false;
  private paused = false;
  private sliceEnd = 0;
  /** A slot that is taken and cannot start before that many messages are in, or before its `run` message. */
  private held: { slot: number; mail?: number; parcel?: Parcel | undefined } | undefined;
  private follower = -1;
  private streak = 0;
  private readonly yielded = new Fifo<{ level: number; passed: number; resume: () => void }>();

  constructor(
    private readonly thread: number,
    private readonly board: Board,
    private readonly desk: Desk,
    private readonly reporter: Reporter,
    private readonly dedicated: boolean,
  ) {
    this.runner = new Runner(thread, board, desk, reporter, this);
  }

  start(module: object): void {
    this.runner.load(module);
    this.loaded = true;
    this.resume();
  }

  /** Accepts the arguments of a slot that this thread asked for, or that the owner took on its behalf. */
  assign(slot: number, parcel: Parcel | undefined): void {
    this.held = { slot, mail: this.received, parcel };
    this.desk.swapStatus(RESERVED, BUSY);
  }

  /** Goes on if a message was all that it waited for. */
  notify(woken: boolean): void {
    if (woken || this.held) this.resume();
  }

  resumeLater(): void {
    if (this.paused) return;
    this.paused = true;
    nextTurn(this.unpause);
  }

  yield({ level }: Context): Promise<void> {
    this.resumeLater();
    return new Promise((resume) => this.yielded.push({ level, passed: 0, resume }));
  }

  follow(leader: number): void {
    const { board } = this;
    const slot = board.follower(leader);
    if (slot < 0 || this.yielded.size > 0 || this.mustTurn(false)) return;
    const rival = board.topLevel();
    if (rival > (board.flags(slot) & 7) || (rival >= 0 && this.streak >= MAX_STREAK)) return;
    if (board.claimFollower(leader, slot, this.thread)) this.follower = slot;
  }

  private readonly unpause = (): void => {
    this.paused = false;
    this.resume();
  };

  private resume(): void {
    if (!this.loaded || this.paused || !this.rise()) return;
    this.sliceEnd = now() + SLICE_MS;
    this.work();
  }

  private work(): void {
    for (;;) {
      const { held } = this;
      let suspended: Context | undefined;
      if (held) {
        if (held.mail === undefined || ((held.mail - this.received) | 0) > 0) return;
        this.held = undefined;
        if (this.board.advance(held.slot, this.thread, HELD, STARTED))
          suspended = this.runner.run(held.slot, held.parcel);
        else this.skip(held.slot);
      } else {
        if (this.follower < 0 && this.resumeYielded()) return this.resumeLater();
        const slot = this.take();
        if (slot < 0) {
          if (this.dedicated || !this.park()) return;
          continue;
        }
        // Buffers and names come by message, ahead of the tasks that use them.
        if (this.board.flags(slot) & BY_MESSAGE || this.desk.mail !== this.received) return this.hold(slot);
        suspended = this.runner.run(slot);
      }
      if (suspended) return this.standBack(suspended);
      if (this.paused || this.mustTurn(true)) {
        if (this.follower >= 0) this.hold(this.take());
        return this.resumeLater();
      }
    }
  }

  /** Whether the event loop is due a turn. Only without suspended tasks may a follower be kept waiting through it. */
  private mustTurn(regardless: boolean): boolean {
    const sharing = this.reporter.detached.size > 0;
    if (this.runner.time > this.sliceEnd) return regardless || sharing;
    return sharing && this.desk.mail !== this.received;
  }

  private take(): number {
    const { follower } = this;
    this.follower = -1;
    this.streak = follower < 0 ? 0 : this.streak + 1;
    return follower >= 0 || this.dedicated ? follower : this.board.claim(this.thread);
  }

  private hold(slot: number): void {
    this.board.advance(slot, this.thread, STARTED, HELD);
    const byMessage = this.board.flags(slot) & BY_MESSAGE;
    this.held = byMessage ? { slot } : { slot, mail: this.desk.mail };
    if (byMessage) this.reporter.report(FETCH, slot);
    // A message is counted just after it is sent, so this thread may have been ahead rather than behind.
    else if (((this.held.mail! - this.received) | 0) <= 0) this.resumeLater();
  }

  /** Gives up a task that was cancelled between being taken and being started. */
  private skip(slot: number): void {
    this.board.assign(slot, DONE, this.thread);
    this.reporter.report(SKIPPED, slot);
  }

  /** Lets an async task get as far as it can first, so that this thread does not hoard work that others could do. */
  private standBack(context: Context): void {
    if (this.paused) return;
    this.paused = true;
    soon(() => {
      if (!context.ended || this.mustTurn(true)) return nextTurn(this.unpause);
      this.paused = false;
      this.work();
    });
  }

  private resumeYielded(): boolean {
    const first = this.yielded.peek();
    if (!first) return false;
    const rival = this.dedicated ? -1 : this.board.topLevel();
    const givesWay = first.passed === 0 ? rival >= 0 : rival > first.level && first.passed < MAX_STREAK;
    first.passed++;
    if (!givesWay) this.yielded.shift()!.resume();
    return !givesWay;
  }

  /** Tells the owner that this thread needs waking. Returns true if work came in the meantime. */
  private park(): boolean {
    const { board, desk, thread } = this;
    if (this.yielded.size > 0) return true;
    const sharing = this.reporter.detached.size > 0;
    // One spinner is enough, and more would take cores from threads that have work.
    const spinning = !sharing && board.swapSpinner(0, thread);
    desk.swapStatus(BUSY, (this.status = sharing ? DOZING : PARKED));
    board.sleepers = true;
    if (spinning) {
      const end = now() + SPIN_MS;
      for (let spins = 1; desk.status === PARKED && board.topLevel() < 0; spins++) {
        if (spins % 16 === 0 && now() > end) break;
      }
      board.swapSpinner(thread, 0);
    }
    // The owner offers and then looks for sleepers; this thread says it sleeps and then looks for offers.
    return (board.topLevel() >= 0 || board.backlog() > 0) && this.rise();
  }

  /** Returns false if the owner has reserved this thread, which then waits for the message that says why. */
  private rise(): boolean {
    if (this.desk.swapStatus(this.status, BUSY) === RESERVED) return false;
    this.status = BUSY;
    return true;
  }
}
