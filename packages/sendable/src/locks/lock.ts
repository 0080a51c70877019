import { ByteloomError } from '@byteloom/core';
import { checkChoice, checkOptionNames, describe } from '@byteloom/core/plugin';
import { Sendable } from '../sendable.js';
import { Gate, type LockState } from './gate.js';
import { Hold } from './hold.js';
import { checkWait, lineOf, NO_OPTIONS, WAIT_OPTION_NAMES, type WaitOptions } from './line.js';
import type { SeatParts } from './seats.js';

export interface LockOptions {
  /** Lets a holder take the lock again. Default false. */
  recursive?: boolean;
}

export interface AcquireOptions extends WaitOptions {
  /** The hold under which to re-enter a recursive lock. Needed after an await, when any caller may be running. */
  holder?: Hold;
}

export interface LockParts extends SeatParts {
  recursive: boolean;
  write: boolean;
}

export function lockParts(parts: SeatParts, options: LockOptions = {}): LockParts {
  checkOptionNames(options, ['recursive']);
  const { recursive = false } = options;
  return { ...parts, recursive: checkChoice('recursive', recursive, [true, false]), write: true };
}

function checkCallback(fn: unknown): void {
  if (typeof fn !== 'function') throw new ByteloomError('argument', `expected a function, found ${describe(fn)}`);
}

/** A mutex, or one side of a read-write lock. */
export abstract class Lock extends Sendable<LockParts> {
  readonly #gate = lineOf(this.parts, Gate);

  /** Who holds the lock and how many wait. */
  get state(): LockState {
    return this.#gate.state;
  }

  /** Holds the lock while `fn` runs, and until the promise that it returns has settled. */
  async run<T>(fn: (hold: Hold) => T | PromiseLike<T>, options?: AcquireOptions): Promise<T> {
    checkCallback(fn);
    const hold = await this.lock(options);
    try {
      return await hold.call(fn);
    } finally {
      hold.release();
    }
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
      hold.release();
    }
  }

  /** Waits for the lock. Call `unlock()` on the result. */
  async lock(options: AcquireOptions = NO_OPTIONS): Promise<Hold> {
    checkWait(this.#gate, options, false);
    const hold = this.#tryLock(options.holder);
    if (hold) return hold;
    await this.#gate.takeLater(this.parts.write, options);
    return this.#newHold();
  }

  /** Blocks this thread until it has the lock. Call `unlock()` on the result. */
  lockSync(options: AcquireOptions = NO_OPTIONS): Hold {
    checkWait(this.#gate, options, true);
    const hold = this.#reenter(options.holder);
    if (hold) return hold;
    this.#gate.takeBlocking(this.parts.write, options);
    return this.#newHold();
  }

  /** Takes the lock if that needs no waiting. */
  tryLock(options?: Pick<AcquireOptions, 'holder'>): Hold | undefined {
    if (options) checkOptionNames(options, WAIT_OPTION_NAMES);
    return this.#tryLock(options?.holder);
  }

  #tryLock(holder: Hold | undefined): Hold | undefined {
    return this.#reenter(holder) ?? (this.#gate.tryTake(this.parts.write) ? this.#newHold() : undefined);
  }

  #newHold(): Hold {
    return new Hold({ gate: this.#gate, write: this.parts.write, holds: 0, suspended: false });
  }

  #reenter(holder: Hold | undefined): Hold | undefined {
    const { recursive, write, label } = this.parts;
    if (holder === undefined && !(recursive && this.#gate.running?.active)) return undefined;
    const grant = Hold.grantOf(holder ?? this.#gate.running!);
    if (grant.gate !== this.#gate) throw new ByteloomError('argument', `holder is not a hold on ${label}`);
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
