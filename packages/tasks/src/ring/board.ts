// The memory that a pool's threads all see: a slot for each task on offer, and a ring of ready slots for each level.
// A slot's state alone says who owns it, and changes by compare-and-swap, so a thread may die between any two steps.
import { sharedBuffer } from '@byteloom/core/plugin';
import { MAX_TOKENS } from './values.js';

export const LEVELS = 6;
export const SLOTS = 4096;
const RING = 2 * SLOTS;

// Words that different threads write are a cache line apart.
const [ARMED, SLEEPERS, SPINNER, WATCHING, TAILS, HEADS, RINGS] = [0, 16, 32, 48, 64, 80, 96];
const SLOTS_AT = RINGS + LEVELS * RING;

// A slot: four words, then the task's id and its arguments as doubles.
const [STATE, NEXT, FUNCTION, FLAGS] = [0, 1, 2, 3];
const [ID, ARGS] = [2, 3];
const SLOT_WORDS = 16 * Math.ceil((ARGS + MAX_TOKENS) / 8);

// The low bits of a state. The rest is the place in a ring, the leader's slot, or from HELD on the owning thread.
export const [FREE, OFFERED, FOLLOWING, HELD, STARTED, STOPPING, DONE] = [0, 1, 2, 3, 4, 5, 6];

// The flags, above three bits of level.
export const [BY_MESSAGE, WATCHED, RANGED] = [8, 16, 32];

// A level with work is served at the latest after this many tasks of other levels.
const PATIENCE = 32;

const ticket = (level: number, position: number) => ((position & 0xffffff) << 6) | (level << 3) | OFFERED;

export class Board {
  readonly doubles: Float64Array;
  private readonly words: Int32Array;
  /** How often this thread has passed each level over. */
  private readonly passed = new Int32Array(LEVELS);
  /** The owner's last sight of each head, which saves reading a word that workers keep changing. */
  private readonly heads = new Int32Array(LEVELS);

  constructor(readonly buffer = sharedBuffer(4 * (SLOTS_AT + SLOTS * SLOT_WORDS))) {
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
  }

  fill(slot: number, id: number, fn: number, flags: number, tokens: readonly number[] | undefined): void {
    const { words, doubles } = this;
    const at = base(slot);
    words[at + NEXT] = -1;
    words[at + FUNCTION] = fn;
    words[at + FLAGS] = flags;
    doubles[(at >> 1) + ID] = id;
    if (tokens) for (let index = 0; index < tokens.length; index++) doubles[(at >> 1) + ARGS + index] = tokens[index]!;
  }

  id(slot: number): number {
    return this.doubles[(base(slot) >> 1) + ID]!;
  }

  argsAt(slot: number): number {
    return (base(slot) >> 1) + ARGS;
  }

  functionOf(slot: number): number {
    return this.words[base(slot) + FUNCTION]!;
  }

  flags(slot: number): number {
    return this.words[base(slot) + FLAGS]!;
  }

  /** One of FREE to DONE. */
  stage(slot: number): number {
    return Atomics.load(this.words, base(slot) + STATE) & 7;
  }

  /** The thread that has taken the slot, or 0. */
  owner(slot: number): number {
    const state = Atomics.load(this.words, base(slot) + STATE);
    return (state & 7) >= HELD ? state >> 3 : 0;
  }

  assign(slot: number, stage: number, thread = 0): void {
    Atomics.store(this.words, base(slot) + STATE, (thread << 3) | stage);
  }

  /** Moves a thread's slot on, unless another thread has moved it first. */
  advance(slot: number, thread: number, from: number, to: number): boolean {
    return this.swap(slot, (thread << 3) | from, (thread << 3) | to);
  }

  /** Takes a slot back, unless a thread has it. Its entry in a ring is left to be skipped. */
  retract(slot: number): boolean {
    const state = Atomics.load(this.words, base(slot) + STATE);
    return (state & 7) < HELD && this.swap(slot, state, FREE);
  }

  /** Lets the thread that finishes `leader` go straight on to `slot`. */
  link(leader: number, slot: number): void {
    this.assign(slot, FOLLOWING, leader);
    Atomics.store(this.words, base(leader) + NEXT, slot);
  }

  /** The slot linked behind this one, or -1. It may have been retracted since. */
  follower(leader: number): number {
    return this.words[base(leader) + NEXT]!;
  }

  claimFollower(leader: number, slot: number, thread: number): boolean {
    return this.swap(slot, (leader << 3) | FOLLOWING, (thread << 3) | STARTED);
  }

  hasRoom(level: number): boolean {
    const { words, heads } = this;
    if (((words[TAILS + level]! - heads[level]!) | 0) < RING) return true;
    // Retracted entries would fill the ring while every thread is busy.
    const head = Atomics.load(words, HEADS + level);
    const full = ((words[TAILS + level]! - head) | 0) >= RING;
    if (full && Atomics.load(words, base(this.entry(level, head)) + STATE) === ticket(level, head)) return false;
    if (full) Atomics.compareExchange(words, HEADS + level, head, head + 1);
    heads[level] = full ? head + 1 : head;
    return true;
  }

  offer(slot: number, level: number): void {
    const { words } = this;
    const tail = words[TAILS + level]!;
    words[RINGS + level * RING + (tail & (RING - 1))] = slot;
    // The state publishes the slot: a thread that takes it must see its arguments.
    Atomics.store(words, base(slot) + STATE, ticket(level, tail));
    Atomics.store(words, TAILS + level, tail + 1);
  }

  /** Takes a ready slot for the thread, or returns -1. */
  claim(thread: number): number {
    const { words } = this;
    for (let level; (level = this.chooseLevel()) >= 0;) {
      const head = Atomics.load(words, HEADS + level);
      if (head === Atomics.load(words, TAILS + level)) continue;
      const slot = this.entry(level, head);
      const won = this.swap(slot, ticket(level, head), (thread << 3) | STARTED);
      // Winner and losers all move the head on, so that none waits for another.
      Atomics.compareExchange(words, HEADS + level, head, head + 1);
      if (won) return slot;
    }
    return -1;
  }

  /** The most urgent level with work, or -1. A hint, as it reads without ordering. */
  topLevel(): number {
    let level = LEVELS - 1;
    while (level >= 0 && this.words[HEADS + level] === this.words[TAILS + level]) level--;
    return level;
  }

  /** How many entries the rings hold. */
  backlog(): number {
    let sum = 0;
    for (let level = 0; level < LEVELS; level++) {
      const head = Atomics.load(this.words, HEADS + level);
      sum += (Atomics.load(this.words, TAILS + level) - head) | 0;
    }
    return sum;
  }

  /** Asks for a message at the next report. */
  arm(): void {
    Atomics.store(this.words, ARMED, 1);
  }

  /** Returns true to the one thread that has to send that message. */
  disarm(): boolean {
    return Atomics.load(this.words, ARMED) === 1 && Atomics.exchange(this.words, ARMED, 0) === 1;
  }

  /** Whether any thread may be parked. */
  get sleepers(): boolean {
    return Atomics.load(this.words, SLEEPERS) === 1;
  }

  set sleepers(any: boolean) {
    Atomics.store(this.words, SLEEPERS, +any);
  }

  /** The one thread that is watching the rings instead of sleeping, or 0. */
  get spinner(): number {
    return Atomics.load(this.words, SPINNER);
  }

  swapSpinner(from: number, to: number): boolean {
    return Atomics.compareExchange(this.words, SPINNER, from, to) === from;
  }

  /** Whether the owner wants to hear of every start. */
  get watching(): boolean {
    return this.words[WATCHING] === 1;
  }

  set watching(all: boolean) {
    Atomics.store(this.words, WATCHING, +all);
  }

  private chooseLevel(): number {
    const { words, passed } = this;
    let chosen = this.topLevel();
    for (let level = chosen - 1, starved = false; level >= 0; level--) {
      if (words[HEADS + level] === words[TAILS + level] || ++passed[level]! <= PATIENCE || starved) continue;
      chosen = level;
      starved = true;
    }
    if (chosen >= 0) passed[chosen] = 0;
    return chosen;
  }

  private entry(level: number, position: number): number {
    return this.words[RINGS + level * RING + (position & (RING - 1))]!;
  }

  private swap(slot: number, from: number, to: number): boolean {
    return Atomics.compareExchange(this.words, base(slot) + STATE, from, to) === from;
  }
}

const base = (slot: number) => SLOTS_AT + slot * SLOT_WORDS;
