// The memory between a pool's owner and one thread: the thread's status, and a ring of its reports.
import { sharedBuffer } from '@byteloom/core/plugin';
import { MAX_TOKENS } from './values.js';

/** DOZING is PARKED with suspended tasks, any of which may take the thread back. RESERVED waits for a message. */
export const [STARTING, BUSY, PARKED, DOZING, RESERVED] = [0, 1, 2, 3, 4];

/**
 * Kinds of report. A key is a slot, or the negated id of a task that has left its slot.
 * RETURNED key, start, end, value. DETACHED slot, start. FETCH slot. SKIPPED slot. LEVEL key, level.
 */
export const [RETURNED, DETACHED, FETCH, SKIPPED, LEVEL] = [0, 1, 2, 3, 4];
/** Where a report's parts lie. POSTED counts the messages sent before it, which must be handled first. */
export const [LENGTH, POSTED, KIND, KEY, FIRST, SECOND, VALUE] = [0, 1, 2, 3, 4, 5, 6];
const MAX_REPORT = VALUE + MAX_TOKENS;

const [STATUS, MAIL, CANCELS, WRITTEN, READ] = [0, 16, 17, 32, 48];
const [LOG_AT, LOG] = [32, 1024];
const [RING_AT, RING] = [LOG_AT + LOG, 2 ** 16];
// A report may run past the end of the ring, and one that finds no room is drafted beyond that.
const DRAFT_AT = RING_AT + RING + MAX_REPORT;

export class Desk {
  readonly doubles: Float64Array;
  private readonly words: Int32Array;
  /** This side's place in the ring, and its last sight of the other side's. */
  private own = 0;
  private other = 0;
  private cancelsRead = 0;

  constructor(readonly buffer = sharedBuffer(8 * (DRAFT_AT + MAX_REPORT))) {
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }

  get status(): number {
    return Atomics.load(this.words, STATUS);
  }

  /** Changes the status if it is `from`, and returns what it was. */
  swapStatus(from: number, to: number): number {
    return Atomics.compareExchange(this.words, STATUS, from, to);
  }

  /** How many messages the owner has sent, modulo 2^32. */
  get mail(): number {
    return Atomics.load(this.words, MAIL);
  }

  countMail(): void {
    Atomics.add(this.words, MAIL, 1);
  }

  /** Tells a task in the middle of a synchronous loop, which no message would reach, that it is cancelled. */
  logCancel(id: number): void {
    this.doubles[LOG_AT + (this.words[CANCELS]! & (LOG - 1))] = id;
    Atomics.add(this.words, CANCELS, 1);
  }

  /** The next id in that log, or 0. Messages make up for any that were overwritten. */
  nextCancel(): number {
    if (this.cancelsRead === Atomics.load(this.words, CANCELS)) return 0;
    const id = this.doubles[LOG_AT + (this.cancelsRead & (LOG - 1))]!;
    this.cancelsRead = (this.cancelsRead + 1) | 0;
    return id;
  }

  /** Where the thread writes its next report. */
  draft(): number {
    if (this.full()) this.other = Atomics.load(this.words, READ);
    return this.full() ? DRAFT_AT : RING_AT + (this.own & (RING - 1));
  }

  /** Publishes the report. Returns false if the ring is full, and the report has to go by message. */
  commit(at: number, end: number): boolean {
    if (at === DRAFT_AT) return false;
    this.doubles[at + LENGTH] = end - at;
    Atomics.store(this.words, WRITTEN, (this.own = (this.own + end - at) | 0));
    return true;
  }

  /** Lets `take` see the reports published so far. Returns whether there are any. */
  refresh(): boolean {
    return (this.other = Atomics.load(this.words, WRITTEN)) !== this.own;
  }

  /** Where the next report is, or -1 if there is none or it follows a message that has not been handled. */
  take(handled: number): number {
    const at = RING_AT + (this.own & (RING - 1));
    if (this.own === this.other || this.doubles[at + POSTED]! > handled) return -1;
    this.own = (this.own + this.doubles[at + LENGTH]!) | 0;
    return at;
  }

  /** Gives the room of the reports taken back to the thread. */
  free(): void {
    Atomics.store(this.words, READ, this.own);
  }

  private full(): boolean {
    return ((this.own - this.other) | 0) > RING - MAX_REPORT;
  }
}
