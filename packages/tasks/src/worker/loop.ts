import { Fifo } from '../common/fifo.js';
import { nextTurn, now, SLICE_MS, soon } from '../common/timing.js';
import { BY_MESSAGE, LEVEL_MASK, DONE, CLAIMED, STARTED, type TaskSlots } from '../memory/task-slots.js';
import {
  BUSY,
  AWAITING,
  FETCH,
  PARKED,
  RESERVED,
  SKIPPED,
  STARTING,
  type WorkerChannel,
} from '../memory/worker-channel.js';
import type { Envelope } from '../messages/envelope.js';
import type { Context } from '../task/context.js';
import type { TaskModule } from '../task/module.js';
import type { Reporter } from './reporter.js';
import { Runner, type RunnerLoop } from './runner.js';

// Longer than it takes the owner to wake and submit again, which is what keeps a round trip free of messages.
const SPIN_MS = 0.2;
// Most tasks that a chain, or more urgent work, may put before others.
const MAX_STREAK = 32;

/** Takes tasks from the ready rings one at a time, and parks the thread when there are none. */
export class Loop implements RunnerLoop {
  readonly runner: Runner;
  /** How many of the owner's messages have been handled, modulo 2^32. */
  received = 0;
  /** The status this thread last gave itself. */
  #status = STARTING;
  #loaded = false;
  #paused = false;
  #sliceEnd = 0;
  /** A slot that is taken and cannot start before that many messages are in, or before its `run` message. */
  #held: { slot: number; messagesSent?: number; envelope?: Envelope | undefined } | undefined;
  #successor = -1;
  #streak = 0;
  readonly #yielded = new Fifo<{ level: number; passed: number; resume: () => void }>();
  readonly #thread: number;
  readonly #slots: TaskSlots;
  readonly #channel: WorkerChannel;
  readonly #reporter: Reporter;
  readonly #dedicated: boolean;

  constructor(thread: number, slots: TaskSlots, channel: WorkerChannel, reporter: Reporter, dedicated: boolean) {
    this.#thread = thread;
    this.#slots = slots;
    this.#channel = channel;
    this.#reporter = reporter;
    this.#dedicated = dedicated;
    this.runner = new Runner(thread, slots, channel, reporter, this);
  }

  start(module: TaskModule): void {
    this.runner.load(module);
    this.#loaded = true;
    this.#resume();
  }

  /** Accepts the arguments of a slot that this thread asked for, or that the owner took on its behalf. */
  assign(slot: number, envelope: Envelope | undefined): void {
    this.#held = { slot, messagesSent: this.received, envelope };
    this.#channel.swapStatus(RESERVED, BUSY);
  }

  /** Goes on if a message was all that it waited for. */
  notify(woken: boolean): void {
    if (woken || this.#held) this.#resume();
  }

  resumeLater(): void {
    if (this.#paused) return;
    this.#paused = true;
    nextTurn(this.#unpause);
  }

  yield({ level }: Context): Promise<void> {
    this.resumeLater();
    return new Promise((resume) => this.#yielded.push({ level, passed: 0, resume }));
  }

  claimSuccessor(predecessor: number): void {
    const slots = this.#slots;
    const slot = slots.successor(predecessor);
    if (slot < 0 || this.#yielded.size > 0 || this.#suspendedTasksAreDue()) return;
    const waitingLevel = slots.topLevel();
    if (waitingLevel > (slots.flags(slot) & LEVEL_MASK) || (waitingLevel >= 0 && this.#streak >= MAX_STREAK)) return;
    if (slots.claimSuccessor(predecessor, slot, this.#thread)) this.#successor = slot;
  }

  readonly #unpause = (): void => {
    this.#paused = false;
    this.#resume();
  };

  #resume(): void {
    if (!this.#loaded || this.#paused || !this.#unpark()) return;
    this.#sliceEnd = now() + SLICE_MS;
    this.#work();
  }

  #work(): void {
    for (;;) {
      const held = this.#held;
      let suspended: Context | undefined;
      if (held) {
        if (held.messagesSent === undefined || ((held.messagesSent - this.received) | 0) > 0) return;
        this.#held = undefined;
        if (this.#slots.advance(held.slot, this.#thread, CLAIMED, STARTED))
          suspended = this.runner.run(held.slot, held.envelope);
        else this.#skip(held.slot);
      } else {
        if (this.#successor < 0 && this.#resumeYielded()) return this.resumeLater();
        const slot = this.#take();
        if (slot < 0) {
          if (this.#dedicated || !this.#park()) return;
          continue;
        }
        // Buffers and names come by message, ahead of the tasks that use them.
        if (this.#slots.flags(slot) & BY_MESSAGE || this.#channel.messagesSent !== this.received)
          return this.#hold(slot);
        suspended = this.runner.run(slot);
      }
      if (suspended) return this.#pauseForMicrotasks(suspended);
      if (this.#paused || this.#eventLoopIsDue()) {
        if (this.#successor >= 0) this.#hold(this.#take());
        return this.resumeLater();
      }
    }
  }

  #eventLoopIsDue(): boolean {
    return this.runner.time > this.#sliceEnd || this.#suspendedTasksAreDue();
  }

  /** Whether suspended tasks need the event loop. A successor must not be claimed then, as they could keep it waiting. */
  #suspendedTasksAreDue(): boolean {
    if (this.#reporter.detached.size === 0) return false;
    return this.runner.time > this.#sliceEnd || this.#channel.messagesSent !== this.received;
  }

  #take(): number {
    const successor = this.#successor;
    this.#successor = -1;
    this.#streak = successor < 0 ? 0 : this.#streak + 1;
    return successor >= 0 || this.#dedicated ? successor : this.#slots.claim(this.#thread);
  }

  #hold(slot: number): void {
    this.#slots.advance(slot, this.#thread, STARTED, CLAIMED);
    const byMessage = this.#slots.flags(slot) & BY_MESSAGE;
    this.#held = byMessage ? { slot } : { slot, messagesSent: this.#channel.messagesSent };
    if (byMessage) this.#reporter.report(FETCH, slot);
    // A message is counted just after it is sent, so this thread may have been ahead rather than behind.
    else if (((this.#held.messagesSent! - this.received) | 0) <= 0) this.resumeLater();
  }

  /** Gives up a task that was cancelled between being taken and being started. */
  #skip(slot: number): void {
    this.#slots.assign(slot, DONE, this.#thread);
    this.#reporter.report(SKIPPED, slot);
  }

  /** Lets an async task get as far as it can first, so that this thread does not hoard work that others could do. */
  #pauseForMicrotasks(context: Context): void {
    if (this.#paused) return;
    this.#paused = true;
    soon(() => {
      if (!context.ended || this.#eventLoopIsDue()) return nextTurn(this.#unpause);
      this.#paused = false;
      this.#work();
    });
  }

  #resumeYielded(): boolean {
    const first = this.#yielded.peek();
    if (!first) return false;
    const waitingLevel = this.#dedicated ? -1 : this.#slots.topLevel();
    const givesWay = first.passed === 0 ? waitingLevel >= 0 : waitingLevel > first.level && first.passed < MAX_STREAK;
    first.passed++;
    if (!givesWay) this.#yielded.shift()!.resume();
    return !givesWay;
  }

  /** Tells the owner that this thread needs waking. Returns true if work came in the meantime. */
  #park(): boolean {
    const slots = this.#slots;
    const channel = this.#channel;
    const thread = this.#thread;
    if (this.#yielded.size > 0) return true;
    const hasSuspended = this.#reporter.detached.size > 0;
    // One spinner is enough, and more would take cores from threads that have work.
    const spinning = !hasSuspended && slots.swapSpinner(0, thread);
    this.#status = hasSuspended ? AWAITING : PARKED;
    channel.swapStatus(BUSY, this.#status);
    slots.sleepers = true;
    if (spinning) {
      const end = now() + SPIN_MS;
      for (let spins = 1; channel.status === PARKED && slots.topLevel() < 0; spins++) {
        if (spins % 16 === 0 && now() > end) break;
      }
      slots.swapSpinner(thread, 0);
    }
    // The owner offers and then looks for sleepers; this thread says it sleeps and then looks for offers.
    return (slots.topLevel() >= 0 || slots.backlog() > 0) && this.#unpark();
  }

  /** Returns false if the owner has reserved this thread, which then waits for the message that says why. */
  #unpark(): boolean {
    if (this.#channel.swapStatus(this.#status, BUSY) === RESERVED) return false;
    this.#status = BUSY;
    return true;
  }
}
