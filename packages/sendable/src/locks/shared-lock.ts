import { ByteloomError } from '@byteloom/core';
import { currentThread } from '@byteloom/core/plugin';
import { claimSlot, isAlive, isEmpty, LAST_DEAD, OVERTAKES, READERS, reclaim, RENEWED, slotsOf } from './memory.js';
import { countWaiting, TICKET, WAITERS, wakeAll, WRITER, type SyncParts } from './memory.js';
import type { WaitOptions } from './wait-options.js';
import { isEarlier, MAX_OVERTAKES, prepareToBlock, WaitQueue, type Waiter } from './wait-queue.js';

/** A lock at one moment. */
export interface LockState {
  /** How it is held. A mutex is held for `'write'`. */
  mode: 'free' | 'read' | 'write';
  /** The ids of the threads that hold it, as `currentThread().id` gives them. */
  holders: number[];
  /** How many callers wait for it, on all threads. */
  waiting: number;
}

/** A ticket counts for this long after its thread last competed, which it does at every poll unless it is busy. */
const LEASE_MS = 250;
const REENTER = 'make the lock recursive and pass the hold as `holder`.';

/**
 * The algorithm behind every lock, with one instance on each thread. A lock is never handed over: a release frees it
 * and wakes the waiters, and each takes it for itself. Tickets only say who should let whom go first.
 */
export class SharedLock {
  /** The hold whose callback is on the stack now. */
  running: { readonly active: boolean } | undefined;
  readonly #queue: WaitQueue;
  readonly #words: Int32Array;
  readonly #thread = currentThread();
  #reads = 0;
  #readerSlot = 0;
  /** Whether a waiter here has lost since this thread last held the lock. */
  #slept = false;

  constructor(readonly parts: SyncParts) {
    this.#words = parts.words;
    this.#queue = new WaitQueue(parts);
  }

  /** Takes the lock if a newcomer may. */
  tryAcquire(write: boolean): boolean {
    return this.#queue.length === 0 && this.#takeInTurn(write, 0);
  }

  /** Takes the lock whenever it is free. */
  barge(write: boolean): boolean {
    if (this.tryAcquire(write)) return true;
    const dead = this.lastDead();
    reclaim(this.parts);
    this.checkDeaths(dead);
    return this.#takeOutOfTurn(write, 0);
  }

  /** Queues for the lock. A waiter that is `persistent` stays when a holder dies. */
  enqueue(write: boolean, front = false, persistent = false): Waiter {
    const dead = this.lastDead();
    if (this.#queue.length === 0) reclaim(this.parts);
    const attempt = (ticket: number, last: boolean) => {
      const taken = last ? this.#takeOutOfTurn(write, ticket) : this.#takeInTurn(write, ticket);
      this.#slept = !taken;
      // Afterwards: a death is recorded before the lock is freed, so no waiter can slip in unaware.
      if (!persistent) this.checkDeaths(dead, taken ? write : undefined);
      return taken;
    };
    return this.#queue.enqueue(attempt, !write, front);
  }

  /** Waits for the lock, and gives what `then` returns. */
  acquire<T>(waiter: Waiter, options: WaitOptions, needsTask: boolean, then: () => T): Promise<T> {
    waiter.needsTask = needsTask;
    return this.#queue.wait(waiter, options, (taken) => (taken ? then() : this.#timeOut(options)));
  }

  acquireSync(write: boolean, options: WaitOptions, persistent = false): void {
    if (this.tryAcquire(write)) return;
    prepareToBlock();
    if (Atomics.load(this.#words, WRITER) === this.#thread.id || (write && this.#reads > 0)) {
      const problem = `this thread holds ${this.parts.label}, so blocking on it would never end`;
      throw new ByteloomError('conflict', problem, { advice: `Wait asynchronously, or ${REENTER}` });
    }
    // A waiting writer waits for this thread, which therefore cannot wait for the writer.
    if (this.#reads > 0) this.#reads++;
    else if (!this.#queue.block(this.enqueue(write, true, persistent), options)) this.#timeOut(options);
  }

  release(write: boolean): void {
    if (write || --this.#reads === 0) Atomics.store(this.#words, write ? WRITER : this.#readerSlot, 0);
    this.#slept = false;
    if (this.#reads > 0 || isEmpty(this.#words, WAITERS)) return;
    wakeAll(this.#words);
    this.#queue.wakeFirst();
  }

  state(): LockState {
    const [writer = 0, ...ids] = [WRITER, ...slotsOf(this.#words, READERS)].map((at) => Atomics.load(this.#words, at));
    const [readers, waiting] = [ids.filter((id) => isAlive(this.parts, id)), countWaiting(this.parts)];
    if (isAlive(this.parts, writer)) return { mode: 'write', holders: [writer], waiting };
    return { mode: readers.length > 0 ? 'read' : 'free', holders: readers, waiting };
  }

  readonly lastDead = (): number => Atomics.load(this.#words, LAST_DEAD);

  /** Throws if a holder has died since `dead` did, after releasing the side that was `taken`. */
  checkDeaths(dead: number, taken?: boolean): void {
    const id = this.lastDead();
    if (id === dead) return;
    if (taken !== undefined) this.release(taken);
    const advice = 'The lock can be taken again, but what it guards may be half changed.';
    throw new ByteloomError('crashed', `thread ${id} ended while it held ${this.parts.label}`, { advice });
  }

  /** Readers and writers announce themselves and then look for each other, so at least one sees the other. */
  #take(write: boolean): boolean {
    // If both back off, both try again: only a lock that somebody gets may refuse a caller.
    while (write ? isEmpty(this.#words, READERS) : Atomics.load(this.#words, WRITER) === 0 || this.#reads > 0) {
      if (write) {
        if (Atomics.compareExchange(this.#words, WRITER, 0, this.#thread.id) !== 0) return false;
        if (isEmpty(this.#words, READERS)) return true;
      } else {
        if (this.#reads === 0) this.#readerSlot = claimSlot(this.parts, READERS, this.#thread.id);
        if (this.#reads++ > 0 || Atomics.load(this.#words, WRITER) === 0) return true;
      }
      this.release(write);
    }
    return false;
  }

  #takeInTurn(write: boolean, ticket: number): boolean {
    const behind = this.#isBehind(write, ticket);
    const running = ticket === 0 || !this.#slept;
    if (behind && !(write && running && Atomics.load(this.#words, OVERTAKES) < MAX_OVERTAKES)) return false;
    if (!this.#take(write)) return false;
    if (behind) Atomics.add(this.#words, OVERTAKES, 1);
    else if (ticket !== 0) Atomics.store(this.#words, OVERTAKES, 0);
    return true;
  }

  /** For a caller that will not wait. It gets a free lock, but does not join readers ahead of a waiting writer. */
  #takeOutOfTurn(write: boolean, ticket: number): boolean {
    const mustWait = !write && (this.#queue.length > (ticket === 0 ? 0 : 1) || this.#isBehind(write, ticket));
    return !(mustWait && !isEmpty(this.#words, READERS)) && this.#take(write);
  }

  /** Whether another running thread came first, for access that excludes this one. A newcomer has ticket 0. */
  #isBehind(write: boolean, ticket: number): boolean {
    if (isEmpty(this.#words, WAITERS)) return false;
    return slotsOf(this.#words, WAITERS).some((slot) => {
      const other = slot === this.#queue.slot ? 0 : Atomics.load(this.#words, slot + TICKET);
      if ((write ? other === 0 : other <= 0) || (ticket !== 0 && !isEarlier(other, ticket))) return false;
      // The low 32 bits of the time. A clock that is set, either way, only ends a lease early.
      return Math.abs((Atomics.load(this.#words, slot + RENEWED) - Date.now()) | 0) < LEASE_MS;
    });
  }

  #timeOut({ timeout }: WaitOptions): never {
    const { mode, holders, waiting } = this.state();
    const names = holders.map((id) => `thread ${id}${id === this.#thread.id ? ' (this thread)' : ''}`).join(', ');
    const held = mode === 'free' ? 'it is between holders' : `it is ${mode === 'read' ? 'read' : 'held'} by ${names}`;
    const advice = holders.includes(this.#thread.id) ? `If this call is nested in the holder, ${REENTER}` : undefined;
    const problem = `gave up on ${this.parts.label} after ${timeout} ms: ${held}, with ${waiting} more waiting`;
    throw new ByteloomError('timeout', problem, { advice });
  }
}
