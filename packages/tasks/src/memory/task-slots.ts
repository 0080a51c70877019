// The memory that a pool's threads all see: a slot for each task on offer, and a ring of ready slots for each level.
// A slot's state alone says who owns it, and changes by compare-and-swap, so a thread may die between any two steps.
// docs/internals/tasks.md has the layout and the state diagram.
import { sharedBuffer } from '@byteloom/core/plugin';
import { MAX_PASSED_OVER } from '../common/levels.js';
import { MAX_TOKENS } from './values.js';

export const LEVELS = 6;
export const SLOTS = 4096;
const RING_LENGTH = 2 * SLOTS;

// The header, in 32-bit words. Those that different threads write are a cache line apart.
const LINE_WORDS = 16;
const NOTICE_WANTED = 0;
const SLEEPERS = LINE_WORDS;
const SPINNER = 2 * LINE_WORDS;
const WATCHING = 3 * LINE_WORDS;
const TAILS = 4 * LINE_WORDS;
const HEADS = 5 * LINE_WORDS;
const RINGS = 6 * LINE_WORDS;
const FIRST_SLOT = RINGS + LEVELS * RING_LENGTH;

// A slot starts with four words.
const STATE = 0;
const NEXT = 1;
const FUNCTION = 2;
const FLAGS = 3;
// The rest of it is counted in doubles.
const ID = 2;
const ARGS = 3;
const SLOT_WORDS = LINE_WORDS * Math.ceil((2 * (ARGS + MAX_TOKENS)) / LINE_WORDS);

// A state is a stage in its low bits, and above them a detail whose meaning depends on the stage.
const STAGE_BITS = 3;
const STAGE_MASK = (1 << STAGE_BITS) - 1;
/** No thread can take it. */
export const FREE = 0;
/** In a ready ring. The detail is its level and position there. */
export const OFFERED = 1;
/** Waiting for the slot in the detail to succeed. */
export const LINKED = 2;
/** Taken, but waiting for a message. From here on, the detail is the thread. */
export const CLAIMED = 3;
export const STARTED = 4;
/** Cancelled after a thread took it. */
export const STOPPING = 5;
export const DONE = 6;

// The flags word is the task's level, and above it these bits.
const LEVEL_BITS = 3;
export const LEVEL_MASK = (1 << LEVEL_BITS) - 1;
/** Its arguments did not fit in the slot. */
export const BY_MESSAGE = 8;
/** Its start must be reported at once. */
export const WATCHED = 16;
/** Its last two arguments are the bounds of a chunk. */
export const RANGED = 32;

const POSITION_MASK = 2 ** 24 - 1;

const stateOf = (stage: number, detail: number) => (detail << STAGE_BITS) | stage;
/** It names the ring position, so that a stale entry cannot claim a slot that has been reused. */
const offeredAt = (level: number, position: number) =>
  stateOf(OFFERED, ((position & POSITION_MASK) << LEVEL_BITS) | level);
const wordAt = (slot: number) => FIRST_SLOT + slot * SLOT_WORDS;
const doubleAt = (slot: number) => wordAt(slot) >> 1;
const entryAt = (level: number, position: number) => RINGS + level * RING_LENGTH + (position & (RING_LENGTH - 1));

/** One thread's view of that memory. */
export class TaskSlots {
  readonly doubles: Float64Array;
  readonly #words: Int32Array;
  /** How often this thread has passed each level over. */
  readonly #passedOver = new Int32Array(LEVELS);
  /** Each head as the owner last read it, which saves reading a word that workers keep changing. */
  readonly #cachedHeads = new Int32Array(LEVELS);

  constructor(readonly buffer = sharedBuffer(4 * wordAt(SLOTS))) {
    this.#words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }

  /** Writes a task into a free slot. No other thread looks before `offer`, `link` or `assign`. */
  fill(slot: number, id: number, functionIndex: number, flags: number, tokens: readonly number[] | undefined): void {
    const { doubles } = this;
    const words = this.#words;
    const at = wordAt(slot);
    words[at + NEXT] = -1;
    words[at + FUNCTION] = functionIndex;
    words[at + FLAGS] = flags;
    doubles[doubleAt(slot) + ID] = id;
    if (!tokens) return;
    const argsAt = this.argsAt(slot);
    for (let index = 0; index < tokens.length; index++) doubles[argsAt + index] = tokens[index]!;
  }

  id(slot: number): number {
    return this.doubles[doubleAt(slot) + ID]!;
  }

  argsAt(slot: number): number {
    return doubleAt(slot) + ARGS;
  }

  functionOf(slot: number): number {
    return this.#words[wordAt(slot) + FUNCTION]!;
  }

  flags(slot: number): number {
    return this.#words[wordAt(slot) + FLAGS]!;
  }

  /** One of FREE to DONE. */
  stage(slot: number): number {
    return this.#state(slot) & STAGE_MASK;
  }

  /** The thread that has taken the slot, or 0. */
  threadOf(slot: number): number {
    const state = this.#state(slot);
    return (state & STAGE_MASK) >= CLAIMED ? state >> STAGE_BITS : 0;
  }

  assign(slot: number, stage: number, thread = 0): void {
    Atomics.store(this.#words, wordAt(slot) + STATE, stateOf(stage, thread));
  }

  /** Moves a thread's slot on, unless another thread has moved it first. */
  advance(slot: number, thread: number, from: number, to: number): boolean {
    return this.#swap(slot, stateOf(from, thread), stateOf(to, thread));
  }

  /** Takes a slot back, unless a thread has it. Its entry in a ring is left to be skipped. */
  retract(slot: number): boolean {
    const state = this.#state(slot);
    return (state & STAGE_MASK) < CLAIMED && this.#swap(slot, state, FREE);
  }

  /** Lets the thread that finishes `predecessor` go straight on to `slot`. */
  link(predecessor: number, slot: number): void {
    this.assign(slot, LINKED, predecessor);
    Atomics.store(this.#words, wordAt(predecessor) + NEXT, slot);
  }

  /** The slot linked behind this one, or -1. It may have been retracted since. */
  successor(predecessor: number): number {
    return this.#words[wordAt(predecessor) + NEXT]!;
  }

  claimSuccessor(predecessor: number, slot: number, thread: number): boolean {
    return this.#swap(slot, stateOf(LINKED, predecessor), stateOf(STARTED, thread));
  }

  /** Whether the level's ring can take another entry. */
  hasRoom(level: number): boolean {
    const words = this.#words;
    const tail = words[TAILS + level]!;
    if (((tail - this.#cachedHeads[level]!) | 0) < RING_LENGTH) return true;
    let head = Atomics.load(words, HEADS + level);
    if (((tail - head) | 0) >= RING_LENGTH) {
      if (this.#state(words[entryAt(level, head)]!) === offeredAt(level, head)) return false;
      // Retracted entries would fill the ring while every thread is busy.
      Atomics.compareExchange(words, HEADS + level, head, head + 1);
      head++;
    }
    this.#cachedHeads[level] = head;
    return true;
  }

  offer(slot: number, level: number): void {
    const words = this.#words;
    const tail = words[TAILS + level]!;
    words[entryAt(level, tail)] = slot;
    // The state publishes the slot: a thread that takes it must see its arguments.
    Atomics.store(words, wordAt(slot) + STATE, offeredAt(level, tail));
    Atomics.store(words, TAILS + level, tail + 1);
  }

  /** Takes a ready slot for the thread, or returns -1. */
  claim(thread: number): number {
    const words = this.#words;
    for (let level = this.#chooseLevel(); level >= 0; level = this.#chooseLevel()) {
      const head = Atomics.load(words, HEADS + level);
      if (head === Atomics.load(words, TAILS + level)) continue;
      const slot = words[entryAt(level, head)]!;
      const won = this.#swap(slot, offeredAt(level, head), stateOf(STARTED, thread));
      // Winner and losers all move the head on, so that none waits for another.
      Atomics.compareExchange(words, HEADS + level, head, head + 1);
      if (won) return slot;
    }
    return -1;
  }

  /** The most urgent level with work, or -1. A hint, as it reads without ordering. */
  topLevel(): number {
    let level = LEVELS - 1;
    while (level >= 0 && this.#looksEmpty(level)) level--;
    return level;
  }

  /** How many entries the rings hold. */
  backlog(): number {
    let sum = 0;
    for (let level = 0; level < LEVELS; level++) {
      const head = Atomics.load(this.#words, HEADS + level);
      sum += (Atomics.load(this.#words, TAILS + level) - head) | 0;
    }
    return sum;
  }

  /** Asks for a message at the next report. */
  requestNotice(): void {
    Atomics.store(this.#words, NOTICE_WANTED, 1);
  }

  /** Returns true to the one thread that has to send that message. */
  takeNoticeRequest(): boolean {
    return Atomics.load(this.#words, NOTICE_WANTED) === 1 && Atomics.exchange(this.#words, NOTICE_WANTED, 0) === 1;
  }

  /** Whether any thread may be parked. */
  get sleepers(): boolean {
    return Atomics.load(this.#words, SLEEPERS) === 1;
  }

  set sleepers(any: boolean) {
    Atomics.store(this.#words, SLEEPERS, any ? 1 : 0);
  }

  /** The one thread that is watching the rings instead of sleeping, or 0. */
  get spinner(): number {
    return Atomics.load(this.#words, SPINNER);
  }

  swapSpinner(from: number, to: number): boolean {
    return Atomics.compareExchange(this.#words, SPINNER, from, to) === from;
  }

  /** Whether the owner wants to hear of every start. */
  get watching(): boolean {
    return this.#words[WATCHING] === 1;
  }

  set watching(all: boolean) {
    Atomics.store(this.#words, WATCHING, all ? 1 : 0);
  }

  /** The most urgent level with work, unless a lower one has been passed over too often. */
  #chooseLevel(): number {
    const passedOver = this.#passedOver;
    const top = this.topLevel();
    let chosen = top;
    for (let level = top - 1; level >= 0; level--) {
      if (this.#looksEmpty(level)) continue;
      passedOver[level]!++;
      if (chosen === top && passedOver[level]! > MAX_PASSED_OVER) chosen = level;
    }
    if (chosen >= 0) passedOver[chosen] = 0;
    return chosen;
  }

  #looksEmpty(level: number): boolean {
    return this.#words[HEADS + level] === this.#words[TAILS + level];
  }

  #state(slot: number): number {
    return Atomics.load(this.#words, wordAt(slot) + STATE);
  }

  #swap(slot: number, from: number, to: number): boolean {
    return Atomics.compareExchange(this.#words, wordAt(slot) + STATE, from, to) === from;
  }
}
