import { ByteloomError } from '@byteloom/core';
import { checkChoice, checkOptionNames, describe } from '@byteloom/core/plugin';
import { Sendable } from '../sendable.js';
import { DISPOSE, Hold } from './hold.js';
import { instanceFor, type SyncParts } from './memory.js';
import { SharedLock, type LockState } from './shared-lock.js';
import { checkWait, NO_OPTIONS, WAIT_OPTION_NAMES, type WaitOptions } from './wait-options.js';
import { beforeBlocking } from './wait-queue.js';

/** How a lock is made. */
export interface LockOptions {
  /** Lets a holder take the lock again. Default false. */
  recursive?: boolean;
}

/** How a lock is taken. */
export interface AcquireOptions extends WaitOptions {
  /** The hold under which to re-enter a recursive lock. Needed after an await, when any caller may be running. */
  holder?: Hold;
}

export interface LockParts extends SyncParts {
  recursive: boolean;
  write: boolean;
}

export function lockParts(parts: SyncParts, options: LockOptions = {}): LockParts {
  checkOptionNames(options, ['recursive']);
  const { recursive = false } = options;
  return { ...parts, recursive: checkChoice('recursive', recursive, [true, false]), write: true };
}

function checkCallback(fn: unknown): void {
  if (typeof fn !== 'function') throw new ByteloomError('argument', `expected a function, found ${describe(fn)}`);
}

/** A mutex, or one side of a read-write lock. */
export abstract class Lock extends Sendable<LockParts> {
  readonly #lock = instanceFor(this.parts, SharedLock);

  /** Who holds the lock and how many wait. */
  get state(): LockState {
    return this.#lock.state();
  }

  /** Holds the lock while `fn` runs, and until the promise that it returns has settled. */
  async run<T>(fn: (hold: Hold) => T | PromiseLike<T>, options: AcquireOptions = NO_OPTIONS): Promise<T> {
    checkCallback(fn);
    checkWait(this.parts, options, false);
    const lock = this.#lock;
    const { write } = this.parts;
    const nested = this.#reenter(options.holder);
    let waiter = nested || lock.tryAcquire(write) ? undefined : lock.enqueue(write);
    if (!waiter) {
      // `fn` starts after the calling code has finished. If that blocks first, the lock is given back.
      const giveBack = () => {
        waiter = lock.enqueue(write, true);
        beforeBlocking.delete(giveBack);
        lock.release(write);
      };
      if (!nested) beforeBlocking.add(giveBack);
      await undefined;
      beforeBlocking.delete(giveBack);
    }
    const start = () => (nested ?? this.#newHold()).run(fn);
    return await (waiter ? lock.acquire(waiter, options, false, start) : start());
  }

  /** Blocks this thread until it has the lock, and holds it while `fn` runs. */
  runSync<T>(fn: (hold: Hold) => T, options?: AcquireOptions): T {
    checkCallback(fn);
    const hold = this.lockSync(options);
    try {
      const result = hold.call(fn);
      if (!(result instanceof Promise)) return result;
      const advice = 'Use run(), which holds the lock until the promise settles.';
      throw new ByteloomError('argument', 'the callback of runSync() returned a promise', { advice });
    } finally {
      hold[DISPOSE]();
    }
  }

  /** Waits for the lock. Call `unlock()` on the result. */
  async lock(options: AcquireOptions = NO_OPTIONS): Promise<Hold> {
    checkWait(this.parts, options, false);
    const hold = this.#reenter(options.holder);
    if (hold || this.#lock.tryAcquire(this.parts.write)) return hold ?? this.#newHold();
    return await this.#lock.acquire(this.#lock.enqueue(this.parts.write), options, true, () => this.#newHold());
  }

  /** Blocks this thread until it has the lock. Call `unlock()` on the result. */
  lockSync(options: AcquireOptions = NO_OPTIONS): Hold {
    checkWait(this.parts, options, true);
    const hold = this.#reenter(options.holder);
    if (!hold) this.#lock.acquireSync(this.parts.write, options);
    return hold ?? this.#newHold();
  }

  /** Takes the lock if that needs no waiting. A free lock is never refused, even if others wait for it. */
  tryLock(options?: Pick<AcquireOptions, 'holder'>): Hold | undefined {
    if (options) checkOptionNames(options, WAIT_OPTION_NAMES);
    return this.#reenter(options?.holder) ?? (this.#lock.barge(this.parts.write) ? this.#newHold() : undefined);
  }

  #newHold(): Hold {
    return new Hold({ lock: this.#lock, write: this.parts.write, holds: 0, suspended: false });
  }

  #reenter(holder: Hold | undefined): Hold | undefined {
    const { recursive, write, label } = this.parts;
    if (holder === undefined && !(recursive && this.#lock.running?.active)) return undefined;
    const grant = Hold.grantOf(holder ?? (this.#lock.running as Hold));
    if (grant.lock !== this.#lock) throw new ByteloomError('argument', `holder is not a hold on ${label}`);
    if (!recursive) {
      throw new ByteloomError('argument', `${label} is not recursive`, { advice: 'Give it { recursive: true }.' });
    }
    if (write && !grant.write) {
      const advice = 'Unlock first, or take the write side from the start.';
      throw new ByteloomError('conflict', `a reader of ${label} cannot become its writer`, { advice });
    }
    return new Hold(grant);
  }
}
