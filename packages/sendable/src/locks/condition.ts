import { adopt, Sendable } from '../sendable.js';
import { Hold, type Grant } from './hold.js';
import { COUNT, countWaiting, instanceFor, liveWaiters, namedParts, newParts, TICKET, wakeAll } from './memory.js';
import type { SyncParts } from './memory.js';
import { checkWait, NO_OPTIONS, type WaitOptions } from './wait-options.js';
import { isEarlier, prepareToBlock, WaitQueue, type Waiter } from './wait-queue.js';

/** Ends a wait with the lock taken again, and reports a holder that died on the way. */
function resume(grant: Grant, dead: number): void {
  grant.suspended = false;
  // A caller that did not await the wait may have unlocked meanwhile.
  if (grant.holds === 0) grant.lock.release(grant.write);
  grant.lock.checkDeaths(dead);
}

/** A condition variable: a holder gives up its lock until another caller notifies it. */
export class Condition extends Sendable<SyncParts> {
  readonly #queue = instanceFor(this.parts, WaitQueue);

  constructor() {
    super('Condition', () => newParts('condition'));
  }

  /** The condition that has this name on the main thread and in all its pools. */
  static named(name: string): Condition {
    return adopt(Condition, namedParts('condition', name));
  }

  /** How many callers wait and have not been notified, on all threads. */
  get waiting(): number {
    return countWaiting(this.parts);
  }

  /** Unlocks, waits, and locks again, also before it rejects. True if notified, false after a timeout. */
  async wait(hold: Hold, options: WaitOptions = NO_OPTIONS): Promise<boolean> {
    const grant = Hold.grantOf(hold);
    checkWait(this.parts, options, false);
    try {
      return await this.#queue.wait(this.#suspend(grant, this.#queue), options, (notified) => notified);
    } finally {
      const { lock, write } = grant;
      const dead = lock.lastDead();
      if (grant.suspended) await lock.acquire(lock.enqueue(write, false, true), {}, true, () => resume(grant, dead));
    }
  }

  /** As `wait`, but blocks this thread. */
  waitSync(hold: Hold, options: WaitOptions = NO_OPTIONS): boolean {
    const grant = Hold.grantOf(hold);
    checkWait(this.parts, options, true);
    prepareToBlock();
    // A queue and a slot of its own, so that it cannot take a notification from this thread's asynchronous waiters.
    const queue = new WaitQueue(this.parts);
    const notified = queue.block(this.#suspend(grant, queue), options);
    const dead = grant.lock.lastDead();
    grant.lock.acquireSync(grant.write, NO_OPTIONS, true);
    resume(grant, dead);
    return notified;
  }

  /** Wakes one waiter, and tells whether there was one. */
  notifyOne(): boolean {
    const { words } = this.parts;
    // The oldest first. A blocked thread has withdrawn the ticket of its asynchronous waiters, so they come last.
    const slots = liveWaiters(this.parts).map((slot) => ({ slot, ticket: Atomics.load(words, slot + TICKET) }));
    slots.sort(({ ticket: a }, { ticket: b }) => (b === 0 || (a !== 0 && isEarlier(a, b)) ? -1 : 1));
    for (const { slot } of slots) {
      for (let count; (count = Atomics.load(words, slot + COUNT)) > 0;) {
        if (Atomics.compareExchange(words, slot + COUNT, count, count - 1) !== count) continue;
        wakeAll(words);
        return true;
      }
    }
    return false;
  }

  /** Wakes every waiter, and tells how many there were. */
  notifyAll(): number {
    const { words } = this.parts;
    const woken = liveWaiters(this.parts).reduce((sum, slot) => sum + Atomics.exchange(words, slot + COUNT, 0), 0);
    if (woken > 0) wakeAll(words);
    return woken;
  }

  /** Queues before it unlocks, or a notification could fall between the two. A notifier lowers the slot's count. */
  #suspend(grant: Grant, queue: WaitQueue): Waiter {
    const isNotified = () => Atomics.load(this.parts.words, queue.slot + COUNT) < queue.length;
    const waiter = queue.enqueue((_, last) => !last && isNotified(), false, false);
    grant.suspended = true;
    grant.lock.release(grant.write);
    return waiter;
  }
}
