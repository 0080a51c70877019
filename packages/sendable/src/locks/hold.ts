import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import type { Gate } from './gate.js';

/** One acquisition, shared by the holds of a holder that re-entered. */
export interface Grant {
  readonly gate: Gate;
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
    this.release();
  }

  /** @internal */
  get active(): boolean {
    return !this.#released && !this.#grant.suspended;
  }

  /** @internal */
  release(): void {
    if (this.#released) return;
    this.#released = true;
    const grant = this.#grant;
    if (--grant.holds === 0 && !grant.suspended) grant.gate.release(grant.write);
  }

  /** @internal Calls `fn` as this holder, which a recursive lock knows until `fn` returns or first awaits. */
  call<T>(fn: (hold: Hold) => T): T {
    const { gate } = this.#grant;
    const outer = gate.running;
    gate.running = this;
    try {
      return fn(this);
    } finally {
      gate.running = outer;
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
    return new ByteloomError('conflict', `this hold on ${this.#grant.gate.label} ${reason}`);
  }
}
