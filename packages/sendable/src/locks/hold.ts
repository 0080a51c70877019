/// <reference lib="esnext.disposable" preserve="true" />
import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import type { SharedLock } from './shared-lock.js';

/** Where the host has no such symbol, this is the one that compiled `using` looks for. */
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** One acquisition, shared by the holds of a holder that re-entered. */
export interface Grant {
  readonly lock: SharedLock;
  readonly write: boolean;
  holds: number;
  /** The lock is given up while the holder waits on a condition. */
  suspended: boolean;
}

/** Proof of holding a lock. It belongs to the thread that took the lock. */
export class Hold {
  readonly #grant: Grant;
  #released = false;

  /** @internal */
  constructor(grant: Grant) {
    this.#grant = grant;
    grant.holds++;
  }

  /** Gives the lock back. Doing so twice is an error. */
  unlock(): void {
    if (this.#released) throw this.#notHeld();
    this[DISPOSE]();
  }

  /** For `using` and `await using`: gives the lock back, unless that has been done. */
  [DISPOSE](): void {
    if (this.#released) return;
    this.#released = true;
    if (--this.#grant.holds === 0 && !this.#grant.suspended) this.#grant.lock.release(this.#grant.write);
  }

  /** @internal */
  get active(): boolean {
    return !this.#released && !this.#grant.suspended;
  }

  /** @internal Calls `fn` as this holder, which a recursive lock knows until `fn` returns or first awaits. */
  call<T>(fn: (hold: Hold) => T): T {
    const { lock } = this.#grant;
    const outer = lock.running;
    lock.running = this;
    try {
      return fn(this);
    } finally {
      lock.running = outer;
    }
  }

  /** @internal Calls `fn`, and releases at once, or when the promise that it returns has settled. */
  async run<T>(fn: (hold: Hold) => T | PromiseLike<T>): Promise<T> {
    try {
      const result = this.call(fn);
      return typeof (result as PromiseLike<T> | undefined)?.then === 'function' ? await result : result;
    } finally {
      this[DISPOSE]();
    }
  }

  /** @internal */
  static grantOf(hold: Hold): Grant {
    if (!(hold instanceof Hold)) {
      const advice = 'Pass what lock() returned, or what run() gave its callback, on this thread.';
      throw new ByteloomError('argument', `expected a hold, found ${describe(hold)}`, { advice });
    }
    if (!hold.active) throw hold.#notHeld();
    return hold.#grant;
  }

  #notHeld(): ByteloomError {
    const reason = this.#released ? 'was unlocked already' : 'is given up while it waits on a condition';
    return new ByteloomError('conflict', `this hold on ${this.#grant.lock.parts.label} ${reason}`);
  }
}
