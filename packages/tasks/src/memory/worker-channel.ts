// The memory between a pool's owner and one thread: the thread's status, and a ring of its reports.
import { sharedBuffer } from '@byteloom/core/plugin';
import { MAX_TOKENS } from './values.js';

// A thread's status.
export const STARTING = 0;
export const BUSY = 1;
/** It has no task, and needs a message to wake. */
export const PARKED = 2;
/** Parked, but with suspended tasks, any of which may take the thread back. */
export const AWAITING = 3;
/** The owner has taken it out of PARKED, and a message will say what for. */
export const RESERVED = 4;

// Kinds of report. Each names its task by a key: the slot, or the negated id of a task that has left its slot.
/** The task has returned. FIRST and SECOND are its start and end times, and VALUE is its result. */
export const RETURNED = 0;
/** The task goes on without its slot. FIRST is its start time. */
export const DETACHED = 1;
/** The thread needs the task's arguments. */
export const FETCH = 2;
/** The task was cancelled before it could start. */
export const SKIPPED = 3;
/** The task has changed its level to FIRST. */
export const LEVEL = 4;

// The parts of a report, in doubles.
const LENGTH = 0;
/** How many messages were sent before it, which must be handled first. */
export const POSTED = 1;
export const KIND = 2;
export const KEY = 3;
export const FIRST = 4;
export const SECOND = 5;
export const VALUE = 6;
const MAX_REPORT = VALUE + MAX_TOKENS;

// The header, in 32-bit words. Those that different threads write are a cache line apart.
const STATUS = 0;
const MESSAGES_SENT = 16;
const CANCELS = 17;
const WRITTEN = 32;
const READ = 48;

// After it, in doubles: the log of cancelled ids, and the ring of reports.
const LOG_AT = 32;
const LOG_LENGTH = 1024;
const RING_AT = LOG_AT + LOG_LENGTH;
const RING_LENGTH = 2 ** 16;
// A report may run past the end of the ring, and one that finds no room is drafted beyond that.
const DRAFT_AT = RING_AT + RING_LENGTH + MAX_REPORT;

/** One side's view of that memory. */
export class WorkerChannel {
  readonly doubles: Float64Array;
  readonly #words: Int32Array;
  /** This side's place in the ring, and the other side's as last read. */
  #position = 0;
  #peerPosition = 0;
  #cancelsRead = 0;

  constructor(readonly buffer = sharedBuffer(8 * (DRAFT_AT + MAX_REPORT))) {
    this.#words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }

  get status(): number {
    return Atomics.load(this.#words, STATUS);
  }

  /** Changes the status if it is `from`, and returns what it was. */
  swapStatus(from: number, to: number): number {
    return Atomics.compareExchange(this.#words, STATUS, from, to);
  }

  /** How many messages the owner has sent, modulo 2^32. */
  get messagesSent(): number {
    return Atomics.load(this.#words, MESSAGES_SENT);
  }

  countMessages(count: number): void {
    Atomics.add(this.#words, MESSAGES_SENT, count);
  }

  /** Tells a task in the middle of a synchronous loop, which no message would reach, that it is cancelled. */
  logCancel(id: number): void {
    this.doubles[LOG_AT + (this.#words[CANCELS]! & (LOG_LENGTH - 1))] = id;
    Atomics.add(this.#words, CANCELS, 1);
  }

  /** The next id in that log, or 0. Messages make up for any that were overwritten. */
  nextCancel(): number {
    if (this.#cancelsRead === Atomics.load(this.#words, CANCELS)) return 0;
    const id = this.doubles[LOG_AT + (this.#cancelsRead & (LOG_LENGTH - 1))]!;
    this.#cancelsRead = (this.#cancelsRead + 1) | 0;
    return id;
  }

  /** Where the thread writes its next report. */
  draft(): number {
    if (this.#full()) this.#peerPosition = Atomics.load(this.#words, READ);
    return this.#full() ? DRAFT_AT : RING_AT + (this.#position & (RING_LENGTH - 1));
  }

  /** Publishes the report. Returns false if the ring is full, and the report has to go by message. */
  commit(at: number, end: number): boolean {
    if (at === DRAFT_AT) return false;
    this.doubles[at + LENGTH] = end - at;
    this.#position = (this.#position + end - at) | 0;
    Atomics.store(this.#words, WRITTEN, this.#position);
    return true;
  }

  /** Lets `take` see the reports published so far. Returns whether there are any. */
  refresh(): boolean {
    this.#peerPosition = Atomics.load(this.#words, WRITTEN);
    return this.#peerPosition !== this.#position;
  }

  /** Where the next report is, or -1 if there is none or it follows a message that has not been handled. */
  take(handled: number): number {
    const at = RING_AT + (this.#position & (RING_LENGTH - 1));
    if (this.#position === this.#peerPosition || this.doubles[at + POSTED]! > handled) return -1;
    this.#position = (this.#position + this.doubles[at + LENGTH]!) | 0;
    return at;
  }

  /** Gives the room of the reports taken back to the thread. */
  free(): void {
    Atomics.store(this.#words, READ, this.#position);
  }

  #full(): boolean {
    return ((this.#position - this.#peerPosition) | 0) > RING_LENGTH - MAX_REPORT;
  }
}
