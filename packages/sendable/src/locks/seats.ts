import { ByteloomError } from '@byteloom/core';
import { currentThread, describe, hasEnded, namedMemory, sharedBuffer } from '@byteloom/core/plugin';

// The words of a lock or condition. No inner lock protects them, as a thread can be terminated between any two
// statements: each step is one atomic operation, and whatever a thread leaves behind carries its id.
/** Changes whenever waiters should look again. */
export const SIGNAL = 0;
/** The thread with exclusive access, or 0. */
export const WRITER = 1;
/** The last thread that ended while holding the lock. */
export const DEAD = 2;
export const TICKETS = 3;
/** How often the first in line has been passed. */
export const OVERTAKES = 4;
/** The end of the seats that were ever used. */
const SEATS_END = 5;
/** Two random words, by which a thread knows two clones for the same object. */
const IDENTITY = 6;
export const FIRST_SEAT = 8;

// A thread has one seat while it waits or reads, however many of its callers do.
export const THREAD = 0;
export const READS = 1;
export const WAITING = 2;
/** The place in line of the thread's first waiter, negative for a reader, or 0. */
export const TICKET = 3;
export const SEAT = 4;

const MAX_SEATS = 256;
const LENGTH = FIRST_SEAT + SEAT * MAX_SEATS;

export interface SeatParts {
  words: Int32Array;
  /** The creator's family, so that a waiter outside it learns of endings too. */
  family: SharedArrayBuffer;
  /** What messages call the object. */
  label: string;
}

/** The memory of a new lock or condition. */
export const newParts = (kind: string): SeatParts => partsOf(new Int32Array(sharedBuffer(4 * LENGTH)), `the ${kind}`);

/** The memory of the lock or condition of that name. */
export function namedParts(kind: string, name: string): SeatParts {
  if (typeof name !== 'string') throw new ByteloomError('argument', `a name must be a string, found ${describe(name)}`);
  return partsOf(namedMemory(`${kind}:${name}`, LENGTH), `the ${kind} ${describe(name)}`);
}

function partsOf(words: Int32Array, label: string): SeatParts {
  for (const at of [IDENTITY, IDENTITY + 1]) Atomics.compareExchange(words, at, 0, (Math.random() * 2 ** 32) | 1);
  return { words, family: currentThread().family, label };
}

export const identityOf = ({ words }: SeatParts): string => `${words[IDENTITY]} ${words[IDENTITY + 1]}`;

/** Whether one ticket was drawn before another. Tickets have 30 bits and wrap. */
export const isEarlier = (a: number, b: number): boolean => (Math.abs(a) - Math.abs(b)) << 2 < 0;

/** One thread's access to the table of who waits and who reads. */
export class Seats {
  readonly words: Int32Array;
  readonly label: string;
  protected readonly thread = currentThread();
  /** This thread's seat, or 0. */
  protected seat = 0;
  private readonly family: SharedArrayBuffer;

  constructor({ words, family, label }: SeatParts) {
    this.words = words;
    this.family = family;
    this.label = label;
  }

  protected get end(): number {
    return Atomics.load(this.words, SEATS_END);
  }

  protected hasEnded(id: number): boolean {
    return id !== 0 && id !== this.thread.id && (hasEnded(id) || hasEnded(id, this.family));
  }

  protected sit(swept = false): number {
    if (this.seat) return this.seat;
    const { words } = this;
    for (let seat = FIRST_SEAT; seat < LENGTH; seat += SEAT) {
      if (Atomics.compareExchange(words, seat + THREAD, 0, this.thread.id) !== 0) continue;
      for (let end = this.end; end <= seat; end = this.end) Atomics.compareExchange(words, SEATS_END, end, seat + SEAT);
      return (this.seat = seat);
    }
    if (swept) throw new ByteloomError('limit', `over ${MAX_SEATS} threads wait for ${this.label} or read under it`);
    this.sweep();
    return this.sit(true);
  }

  protected stand(): void {
    Atomics.store(this.words, this.seat + THREAD, 0);
    this.seat = 0;
  }

  /** Frees the seats of threads that have ended. */
  protected sweep(): void {
    const { words, end } = this;
    for (let seat = FIRST_SEAT; seat < end; seat += SEAT) {
      const id = Atomics.load(words, seat + THREAD);
      // Taking the seat first keeps a slower sweeper from wiping its next owner.
      if (!this.hasEnded(id) || Atomics.compareExchange(words, seat + THREAD, id, this.thread.id) !== id) continue;
      if (Atomics.load(words, seat + READS) > 0) Atomics.store(words, DEAD, id);
      for (const field of [READS, WAITING, TICKET, THREAD]) Atomics.store(words, seat + field, 0);
      this.signal();
    }
  }

  /** The sum of one field over all seats. */
  protected total(field: number): number {
    let sum = 0;
    for (let seat = FIRST_SEAT, { end } = this; seat < end; seat += SEAT) sum += Atomics.load(this.words, seat + field);
    return sum;
  }

  /** The seats of running threads in which a field is not 0. */
  protected seatsWith(field: number): number[] {
    const seats = [];
    for (let seat = FIRST_SEAT, { words, end } = this; seat < end; seat += SEAT) {
      if (Atomics.load(words, seat + field) && !this.hasEnded(Atomics.load(words, seat + THREAD))) seats.push(seat);
    }
    return seats;
  }

  /** How many callers wait, on all running threads. */
  get waiting(): number {
    return this.seatsWith(WAITING).reduce((sum, seat) => sum + Atomics.load(this.words, seat + WAITING), 0);
  }

  /** Takes one waiter off a seat's count, unless there is none. */
  protected countDown(seat: number): boolean {
    for (;;) {
      const count = Atomics.load(this.words, seat + WAITING);
      if (count === 0) return false;
      if (Atomics.compareExchange(this.words, seat + WAITING, count, count - 1) === count) return true;
    }
  }

  protected signal(): void {
    Atomics.add(this.words, SIGNAL, 1);
    Atomics.notify(this.words, SIGNAL);
  }
}
