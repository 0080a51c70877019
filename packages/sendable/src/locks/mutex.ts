import { adopt, Sendable } from '../sendable.js';
import { Lock, lockParts, type LockOptions, type LockParts } from './lock.js';
import { namedParts, newParts } from './memory.js';
import type { LockState } from './shared-lock.js';

/** A lock with one holder at a time, among all threads and all asynchronous callers. */
export class Mutex extends Lock {
  constructor(options?: LockOptions) {
    super('Mutex', () => lockParts(newParts('mutex'), options));
  }

  /** The mutex that has this name on the main thread and in all its pools. */
  static named(name: string, options?: LockOptions): Mutex {
    return adopt(Mutex, lockParts(namedParts('mutex', name), options));
  }
}

export class LockSide extends Lock {
  constructor(parts: LockParts) {
    super('LockSide', () => parts);
  }
}

/** A lock for many readers or one writer. A waiting writer holds back the readers that come after it. */
export class ReadWriteLock extends Sendable<LockParts> {
  readonly #read = new LockSide({ ...this.parts, write: false });
  readonly #write = new LockSide(this.parts);

  constructor(options?: LockOptions) {
    super('ReadWriteLock', () => lockParts(newParts('read-write lock'), options));
  }

  /** The read-write lock that has this name on the main thread and in all its pools. */
  static named(name: string, options?: LockOptions): ReadWriteLock {
    return adopt(ReadWriteLock, lockParts(namedParts('read-write lock', name), options));
  }

  /** The side that readers share. */
  get read(): Lock {
    return this.#read;
  }

  /** The side that excludes everyone else. */
  get write(): Lock {
    return this.#write;
  }

  /** Who holds the lock and how many wait, on either side. */
  get state(): LockState {
    return this.#write.state;
  }
}
