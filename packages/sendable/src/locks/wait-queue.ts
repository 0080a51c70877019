import { currentThread, watchSignal } from '@byteloom/core/plugin';
import { claimSlot, COUNT, OVERTAKES, reclaim, RENEWED, SEQUENCE, TICKET, TICKETS, WAITERS } from './memory.js';
import { wakeAll, type SyncParts } from './memory.js';
import { cancelled, type WaitOptions } from './wait-options.js';

/** Nothing wakes a waiter when a thread dies, so it polls this often, in milliseconds. */
const POLL_MS = 25;
/** Strict turns would cost a wake-up for every acquisition, so a running writer may pass a sleeper this often. */
export const MAX_OVERTAKES = 64;

export interface Waiter {
  /** Its place among all threads, negative for a reader. */
  readonly ticket: number;
  /** Called by the waiter itself, on its own stack. `last` is true when its time is up. */
  readonly attempt: (ticket: number, last: boolean) => boolean;
  /** A promise will carry the lock to its caller, so it competes in a new task, with no microtask ahead of that. */
  needsTask?: boolean;
  wake?: () => void;
  previous?: Waiter;
  next?: Waiter;
}

/** Whether one ticket was drawn before another. Tickets have 30 bits and wrap. */
export const isEarlier = (a: number, b: number): boolean => (Math.abs(a) - Math.abs(b)) << 2 < 0;

/** Each gives up something that an asynchronous caller has and could not use while this thread is blocked. */
export const beforeBlocking = new Set<() => void>();

/** Calls the latest first, as those that go back to a queue go to its front. */
export const prepareToBlock = (): void => [...beforeBlocking].reverse().forEach((giveUp) => giveUp());

/** Set while a promise carries a lock to its caller. No other waiter may run, as it might block. */
let resuming: Promise<void> | undefined;

/** This thread's callers that wait for one object. They share a slot, and the first competes with other threads. */
export class WaitQueue {
  length = 0;
  /** This thread's slot, or 0. */
  slot = 0;
  readonly #words: Int32Array;
  #first: Waiter | undefined;
  #last: Waiter | undefined;
  #timer: ReturnType<typeof setInterval> | undefined;
  #listening = false;

  constructor(readonly parts: SyncParts) {
    this.#words = parts.words;
  }

  /** Adds a waiter, for `wait` or `block`. A caller that blocks goes to the front, as the others cannot move. */
  enqueue(attempt: Waiter['attempt'], reader: boolean, front: boolean): Waiter {
    this.slot ||= claimSlot(this.parts, WAITERS, currentThread().id);
    const ticket = ((Atomics.add(this.#words, TICKETS, 1) & 0x3fffffff) + 1) * (reader ? -1 : 1);
    const [previous, next] = front ? [undefined, this.#first] : [this.#last, undefined];
    const waiter: Waiter = { ticket, attempt, needsTask: false, wake: undefined, previous, next };
    this.#link(previous, waiter);
    this.#link(waiter, next);
    if (this.length++ === 0 && !front) this.#publish(waiter);
    Atomics.add(this.#words, this.slot + COUNT, 1);
    return waiter;
  }

  /** Blocks until the waiter's attempt succeeds. False after a timeout. */
  block(waiter: Waiter, { timeout = Infinity }: WaitOptions): boolean {
    const start = performance.now();
    for (let waited = 0, nextPoll = POLL_MS; ; waited = performance.now() - start) {
      if (waited >= nextPoll) {
        nextPoll = waited + POLL_MS;
        this.#poll();
      }
      const seen = Atomics.load(this.#words, SEQUENCE);
      const outcome = this.#attempt(waiter, waited >= timeout);
      if (outcome !== undefined) return outcome;
      Atomics.wait(this.#words, SEQUENCE, seen, Math.min(nextPoll, timeout) - waited);
    }
  }

  /** Waits until the waiter's attempt succeeds or times out, and calls `then` before any other code can run. */
  async wait<T>(
    waiter: Waiter,
    { timeout = Infinity, signal }: WaitOptions,
    then: (success: boolean) => T,
  ): Promise<T> {
    let outcome: boolean | undefined;
    let expired = false;
    const stop = () => {
      if (signal?.aborted) outcome ??= this.#leave(waiter, false);
      expired = true;
      waiter.wake?.();
    };
    // This timer is also what keeps a Node process alive, which waitAsync does not.
    this.#timer ??= setInterval(() => this.#poll(), POLL_MS);
    beforeBlocking.add(this.#withdraw);
    const timer = timeout === Infinity ? undefined : setTimeout(stop, timeout);
    const unwatch = signal && watchSignal(signal, stop);
    try {
      if (signal?.aborted) stop();
      for (let started = false; outcome === undefined; started = true) {
        const woken = new Promise<void>((resolve) => (waiter.wake = resolve));
        if (waiter === this.#first && !started) this.wakeFirst();
        await woken;
        outcome ??= expired ? this.#attempt(waiter, true) : waiter === this.#first ? this.#compete(waiter) : undefined;
      }
    } finally {
      clearTimeout(timer);
      unwatch?.();
    }
    if (!outcome && signal?.aborted) throw cancelled(this.parts.label, signal);
    if (waiter.needsTask) resuming = Promise.resolve().then(() => (resuming = undefined));
    return then(outcome);
  }

  /** Lets the first asynchronous waiter compete, after the code that is running now. */
  wakeFirst(inNewTask = this.#first?.needsTask): void {
    if (!inNewTask || !Atomics.waitAsync) return this.#first?.wake?.();
    while (!this.#listen(Atomics.load(this.#words, SEQUENCE)));
    wakeAll(this.#words);
  }

  #poll(): void {
    reclaim(this.parts);
    Atomics.store(this.#words, OVERTAKES, MAX_OVERTAKES);
    this.#first?.wake?.();
  }

  #compete(waiter: Waiter): boolean | undefined {
    if (resuming) return void resuming.then(() => this.#first && this.wakeFirst(true));
    for (;;) {
      const seen = Atomics.load(this.#words, SEQUENCE);
      const outcome = this.#attempt(waiter, false);
      if (outcome !== undefined || this.#listen(seen)) return outcome;
    }
  }

  /** Wakes the first waiter when the sequence changes. False if it has already. Without waitAsync, polls must do. */
  #listen(seen: number): boolean {
    if (this.#listening || !Atomics.waitAsync) return true;
    const { async, value } = Atomics.waitAsync(this.#words, SEQUENCE, seen);
    if (!async) return false;
    void value.then(() => {
      this.#listening = false;
      this.#first?.wake?.();
    });
    return (this.#listening = true);
  }

  /** Undefined if the waiter has to sleep. Otherwise it has left the queue, also if this throws. */
  #attempt(waiter: Waiter, last: boolean): boolean | undefined {
    if (waiter === this.#first) this.#publish(waiter);
    try {
      const success = waiter.attempt(waiter.ticket, last);
      return success || last ? this.#leave(waiter, success) : undefined;
    } catch (error) {
      this.#leave(waiter, false);
      throw error;
    }
  }

  /** Returns `success`, or true if a condition's notification came first: it must not be lost. */
  #leave(waiter: Waiter, success: boolean): boolean {
    let count, notified;
    do {
      count = Atomics.load(this.#words, this.slot + COUNT);
      // Notifications belong to the first waiters, one each for what the count is short of the length.
      notified = this.length - count;
      for (let each = this.#first; count > 0 && notified > 0 && each !== waiter; each = each!.next) notified--;
    } while (!notified && Atomics.compareExchange(this.#words, this.slot + COUNT, count, count - 1) !== count);
    this.#link(waiter.previous, waiter.next);
    // After a blocking call, the others may not get to run for a long time.
    if (waiter.wake && this.#first) this.#publish(this.#first);
    else Atomics.store(this.#words, this.slot + TICKET, 0);
    if (--this.length === 0) {
      Atomics.store(this.#words, this.slot, 0);
      clearInterval(this.#timer);
      beforeBlocking.delete(this.#withdraw);
      [this.#timer, this.slot] = [undefined, 0];
      // A pending waitAsync would keep this object from being collected.
      if (this.#listening) Atomics.notify(this.#words, SEQUENCE);
    }
    // Its ticket may be all that held another thread back. A new writer wakes the others when it releases.
    if (!success || waiter.ticket < 0) wakeAll(this.#words);
    this.wakeFirst();
    return success || notified > 0;
  }

  #link(previous: Waiter | undefined, next: Waiter | undefined): void {
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
  }

  /** Shows other threads this one's place, and that it is running. */
  #publish({ ticket }: Waiter): void {
    Atomics.store(this.#words, this.slot + RENEWED, Date.now());
    Atomics.store(this.#words, this.slot + TICKET, ticket);
  }

  readonly #withdraw = (): void => {
    if (Atomics.exchange(this.#words, this.slot + TICKET, 0) !== 0) wakeAll(this.#words);
  };
}
