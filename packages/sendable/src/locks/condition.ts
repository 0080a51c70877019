import { adopt, Sendable } from '../sendable.js';
import { Hold, type Grant } from './hold.js';
import { checkWait, Line, lineOf, NO_OPTIONS, type WaitOptions } from './line.js';
import { isEarlier, namedParts, newParts, TICKET, WAITING, type SeatParts } from './seats.js';

/** A notifier lowers a seat's count, and its thread wakes as many waiters as the count is short of its queue. */
class Sleepers extends Line {
  protected admit(): boolean {
    return Atomics.load(this.words, this.seat + WAITING) < this.length;
  }

  protected tick(): void {
    this.sweep();
  }

  notifyOne(): boolean {
    const ticketOf = (seat: number) => Atomics.load(this.words, seat + TICKET);
    const seats = this.seatsWith(WAITING).sort((a, b) => (isEarlier(ticketOf(a), ticketOf(b)) ? -1 : 1));
    const woken = seats.some((seat) => this.countDown(seat));
    if (woken) this.signal();
    return woken;
  }

  notifyAll(): number {
    const woken = this.seatsWith(WAITING).reduce(
      (sum, seat) => sum + Atomics.exchange(this.words, seat + WAITING, 0),
      0,
    );
    if (woken > 0) this.signal();
    return woken;
  }
}

/** Ends a wait with the lock taken again, and throws what went wrong on the way. */
function resume(grant: Grant, errors: unknown[]): void {
  grant.suspended = false;
  // A caller that did not await the wait may have unlocked meanwhile.
  if (grant.holds === 0) grant.gate.release(grant.write);
  if (errors.length > 0) throw errors.at(-1);
}

/** Keeps the news of a dead holder for later: the caller is owed the lock first. */
function defer(error: unknown, errors: unknown[]): void {
  if ((error as { code?: string }).code !== 'crashed') throw error;
  errors.push(error);
}

/** A condition variable: a holder gives up its lock until another caller has news. */
export class Condition extends Sendable<SeatParts> {
  readonly #line = lineOf(this.parts, Sleepers);

  constructor() {
    super('Condition', () => newParts('condition'));
  }

  /** The condition that has this name on the main thread and in all its pools. */
  static named(name: string): Condition {
    return adopt(Condition, namedParts('condition', name));
  }

  /** How many callers wait and have not been notified, on all threads. */
  get waiting(): number {
    return this.#line.waiting;
  }

  /** Unlocks, waits, and locks again, also before it rejects. True if notified, false after a timeout. */
  async wait(hold: Hold, options: WaitOptions = NO_OPTIONS): Promise<boolean> {
    const grant = Hold.grantOf(hold);
    checkWait(this.#line, options, false);
    // In line before the lock is free, or a notification could fall between the two.
    const waiting = this.#line.wait(this.#line.enter(false), options);
    grant.suspended = true;
    grant.gate.release(grant.write);
    const errors: unknown[] = [];
    const notified = await waiting.catch((error: unknown) => void errors.push(error));
    for (;;) {
      try {
        if (!grant.gate.tryTake(grant.write)) await grant.gate.takeLater(grant.write, {});
        break;
      } catch (error) {
        defer(error, errors);
      }
    }
    resume(grant, errors);
    return notified === true;
  }

  /** As `wait`, but blocks this thread. */
  waitSync(hold: Hold, options: WaitOptions = NO_OPTIONS): boolean {
    const grant = Hold.grantOf(hold);
    checkWait(this.#line, options, true);
    // Notifications that came already belong to this thread's asynchronous waiters.
    this.#line.serve();
    const waiter = this.#line.enter(true);
    grant.suspended = true;
    // Not handed to a caller on this thread, which could not run to give it back.
    grant.gate.drop(grant.write);
    const notified = this.#line.block(waiter, options);
    const errors: unknown[] = [];
    for (;;) {
      try {
        grant.gate.takeBlocking(grant.write, {});
        break;
      } catch (error) {
        defer(error, errors);
      }
    }
    resume(grant, errors);
    return notified;
  }

  /** Wakes one waiter, and tells whether there was one. */
  notifyOne(): boolean {
    return this.#line.notifyOne();
  }

  /** Wakes every waiter, and tells how many there were. */
  notifyAll(): number {
    return this.#line.notifyAll();
  }
}
