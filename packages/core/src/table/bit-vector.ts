import { detached, isShared, toBytes, viewOf, type ByteInput } from '../bytes/input.js';
import { allocatorOf, type Allocator, type MemoryOptions } from '../bytes/memory.js';
import { ByteloomError, checkCount, describe } from '../errors.js';
import { SHARE, type Shareable } from '../share.js';
import { printAsText } from './print.js';
import { checkTableOptions } from './options.js';
import { checkIndex, sliceBounds } from './range.js';

const MAX_BITS = 2 ** 32 - 64;

/** In the place of options: the vector is a view, and gets its bytes next. */
const VIEW = {};

function popCount(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Packed bits, least significant first, as in Arrow. Ranges are `start` up to, not including, `end`. */
export class BitVector implements Shareable, Iterable<boolean> {
  readonly '~shareable' = 'BitVector';
  /** The storage. It may be longer than the bits need, and growing replaces it. */
  readonly bytes: Uint8Array;
  /** Where bit 0 sits in the first byte. Only a slice has one above zero. */
  readonly offset: number = 0;
  readonly length: number;
  /** Absent in a view, whose neighbouring bits belong to someone else. */
  #allocate: Allocator | undefined;

  constructor(length = 0, options?: MemoryOptions) {
    this.length = checkCount('length', length, 0, MAX_BITS);
    if (options !== VIEW) checkTableOptions(options);
    this.#allocate = options === VIEW ? undefined : allocatorOf(options);
    this.bytes = this.#allocate?.(Math.ceil(length / 8)) as Uint8Array;
  }

  static from(bits: Iterable<boolean | number>, options?: MemoryOptions): BitVector {
    if (typeof bits !== 'object' || bits === null) {
      throw new ByteloomError('argument', `expected a list of booleans or numbers, found ${describe(bits)}`);
    }
    const list = Array.from(bits);
    const vector = new BitVector(list.length, options);
    list.forEach((bit, index) => vector.set(index, bit));
    return vector;
  }

  /** A view of `length` bits in existing memory, from bit `offset`. */
  static view(input: ByteInput, length?: number, offset = 0): BitVector {
    const all = toBytes(input);
    checkCount('offset', offset, 0, all.length * 8);
    length = checkCount('length', length ?? all.length * 8 - offset, 0, Math.min(all.length * 8 - offset, MAX_BITS));
    const first = Math.floor(offset / 8);
    const bytes = all.subarray(first, length ? Math.ceil((offset + length) / 8) : first);
    return BitVector.over(bytes, length, length ? offset % 8 : 0);
  }

  /** @internal As `view`, for bytes that hold just these bits. */
  static over(bytes: Uint8Array, length: number, offset = 0): BitVector {
    const vector: { bytes: Uint8Array; offset: number; length: number } = new BitVector(0, VIEW);
    vector.bytes = bytes;
    vector.offset = offset;
    vector.length = length;
    return vector as BitVector;
  }

  #bit(index: number): number {
    const bit = checkIndex(index, this.length) + this.offset;
    if (bit >>> 3 >= this.bytes.length) throw detached();
    return bit;
  }

  get(index: number): boolean {
    const bit = this.#bit(index);
    return ((this.bytes[bit >>> 3]! >> (bit & 7)) & 1) === 1;
  }

  set(index: number, value: boolean | number = true): this {
    const bit = this.#bit(index);
    if (value) this.bytes[bit >>> 3]! |= 1 << (bit & 7);
    else this.bytes[bit >>> 3]! &= ~(1 << (bit & 7));
    return this;
  }

  flip(index: number): this {
    return this.set(index, !this.get(index));
  }

  /** Appends a bit and returns the new length. */
  push(value: boolean | number): number {
    this.#setLength(this.length + 1);
    return this.set(this.length - 1, value).length;
  }

  pop(): boolean | undefined {
    if (this.length === 0) return undefined;
    const last = this.get(this.length - 1);
    this.#setLength(this.length - 1);
    return last;
  }

  /** Changes the length; new bits are `value`. A view that grows moves to memory of its own. */
  resize(length: number, value: boolean | number = false): this {
    const before = this.length;
    this.#setLength(length);
    return length > before ? this.fill(value, before) : this;
  }

  #setLength(length: number): void {
    const self = this as { bytes: Uint8Array; length: number };
    const needed = Math.ceil((checkCount('length', length, 0, MAX_BITS) + this.offset) / 8);
    if (length > this.length && (needed > this.bytes.length || !this.#allocate)) {
      this.#allocate ??= allocatorOf({ shared: isShared(this.bytes.buffer) });
      const grown = this.#allocate(Math.max(needed, 2 * this.bytes.length, 8));
      grown.set(toBytes(this.bytes));
      self.bytes = grown;
    }
    self.length = length;
  }

  /**
   * Cuts a range into masked edge bytes and whole words between them. Edges are bytes, never words,
   * because another thread may be writing the next byte.
   */
  #split(start: number, end: number) {
    if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= this.length)) {
      const range = `${describe(start)} to ${describe(end)}`;
      throw new ByteloomError('range', `the range ${range} is outside a length of ${this.length}`);
    }
    const [from, to] = [start + this.offset, end + this.offset];
    const firstWord = Math.ceil(from / 8);
    const endWord = firstWord + 4 * Math.max(0, Math.floor((Math.floor(to / 8) - firstWord) / 4));
    const edge = (at: number) => ({
      at,
      mask: (0xff << Math.max(from - at * 8, 0)) & (0xff >> Math.max(at * 8 + 8 - to, 0)),
    });
    const head = from % 8 && from < to ? [edge(firstWord - 1)] : [];
    const tail = [];
    for (let at = endWord; at * 8 < to; at++) tail.push(edge(at));
    return { view: viewOf(toBytes(this.bytes)), head, firstWord, endWord, tail };
  }

  /** Sets every bit in a range to `value`. */
  fill(value: boolean | number, start = 0, end = this.length): this {
    const { head, firstWord, endWord, tail } = this.#split(start, end);
    const { bytes } = this;
    for (const { at, mask } of [...head, ...tail]) bytes[at] = value ? bytes[at]! | mask : bytes[at]! & ~mask;
    bytes.fill(value ? 0xff : 0, firstWord, endWord);
    return this;
  }

  /** Flips every bit in a range. */
  invert(start = 0, end = this.length): this {
    const { view, head, firstWord, endWord, tail } = this.#split(start, end);
    for (const { at, mask } of [...head, ...tail]) this.bytes[at]! ^= mask;
    for (let at = firstWord; at < endWord; at += 4) view.setInt32(at, ~view.getInt32(at, true), true);
    return this;
  }

  /** How many bits in a range equal `value`. */
  count(value: boolean | number = true, start = 0, end = this.length): number {
    const { view, head, firstWord, endWord, tail } = this.#split(start, end);
    let ones = 0;
    for (const { at, mask } of [...head, ...tail]) ones += popCount(this.bytes[at]! & mask);
    for (let at = firstWord; at < endWord; at += 4) ones += popCount(view.getInt32(at, true));
    return value ? ones : end - start - ones;
  }

  /** The first index in a range whose bit equals `value`, or -1. */
  indexOf(value: boolean | number, start = 0, end = this.length): number {
    return this.#search(value, start, end, false);
  }

  /** The last index in a range whose bit equals `value`, or -1. */
  lastIndexOf(value: boolean | number, start = 0, end = this.length): number {
    return this.#search(value, start, end, true);
  }

  #search(value: boolean | number, start: number, end: number, backwards: boolean): number {
    const { view, head, firstWord, endWord, tail } = this.#split(start, end);
    const other = value ? 0 : -1;
    const locate = (at: number, hits: number) =>
      at * 8 + 31 - Math.clz32(backwards ? hits : hits & -hits) - this.offset;
    const inEdges = (edges: typeof head) => {
      for (const { at, mask } of backwards ? edges.reverse() : edges) {
        const hits = (this.bytes[at]! ^ other) & mask;
        if (hits) return locate(at, hits);
      }
      return -1;
    };
    const found = inEdges(backwards ? tail : head);
    if (found >= 0) return found;
    for (let step = 0; step < endWord - firstWord; step += 4) {
      const at = backwards ? endWord - 4 - step : firstWord + step;
      const hits = view.getInt32(at, true) ^ other;
      if (hits) return locate(at, hits);
    }
    return inEdges(backwards ? head : tail);
  }

  /** A view of a range, on the same memory. Bounds work as in Array's `slice`. */
  slice(start?: number, end?: number): BitVector {
    const [from, to] = sliceBounds(this.length, start, end);
    return BitVector.view(this.bytes, to - from, this.offset + from);
  }

  *[Symbol.iterator](): Iterator<boolean> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  toString(): string {
    return `BitVector(${this.length}) [${Array.from(this.slice(0, 64), Number).join('')}${this.length > 64 ? '…' : ''}]`;
  }

  [SHARE](): { memory: ArrayBufferView[] } {
    return { memory: [this.slice().bytes] };
  }

  static {
    printAsText(this);
  }
}
