import { viewOf } from '../bytes/input.js';
import { readUtf8 } from '../bytes/utf8.js';
import type { BitVector } from './bit-vector.js';

/** A text column as one integer a row. */
export interface Dictionary {
  /** For each row, the index of its text in `names`, or -1 for a null. */
  readonly codes: Int32Array;
  /** Each distinct text once, in order of first use. */
  readonly names: string[];
}

/** Text up to this length is its own key, with its length in the top byte. Longer text has a negative hash as its key. */
const SHORT = 3;
const SIGN = 1 << 31;
const GOLDEN_RATIO = 0x9e3779b1;
/** Rows a call, so that the engine optimises the loop whole and not while it runs. */
const STRIDE = 4096;

function mix(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, GOLDEN_RATIO);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** An open-addressing hash table of the texts that have been seen. */
class Encoder {
  /** The row in which each text first stands. */
  readonly firsts: number[] = [];
  /** Pairs of a key and its code plus one. */
  private slots = new Int32Array(2 * 1024);
  private shift = 32 - 10;
  // Random, so that no input is slow every time. The result does not depend on it.
  private readonly seed = (Math.random() * 2 ** 32) | 0;
  private readonly view: DataView;

  constructor(
    private readonly data: Uint8Array,
    private readonly offsets: Int32Array,
    private readonly validity: BitVector | undefined,
  ) {
    this.view = viewOf(data);
  }

  encode(codes: Int32Array, from: number, to: number): void {
    const { offsets, seed } = this;
    const [bits, firstBit] = [this.validity?.bytes, this.validity?.offset ?? 0];
    for (let row = from; row < to; row++) {
      if (bits !== undefined && (bits[(firstBit + row) >>> 3]! & (1 << ((firstBit + row) & 7))) === 0) {
        codes[row] = -1;
        continue;
      }
      const start = offsets[row]!;
      const length = offsets[row + 1]! - start;
      const key = this.keyOf(start, length);
      const { slots } = this;
      let slot = 2 * (mix(seed, key) >>> this.shift);
      let code = slots[slot + 1]! - 1;
      while (code >= 0 && (slots[slot] !== key || (key < 0 && !this.equals(code, start, length)))) {
        slot = (slot + 2) & (slots.length - 1);
        code = slots[slot + 1]! - 1;
      }
      codes[row] = code >= 0 ? code : this.add(slot, key, row);
    }
  }

  private keyOf(start: number, length: number): number {
    const { data, view } = this;
    if (length <= SHORT) {
      let word = 0;
      if (start + 4 <= data.length) word = view.getInt32(start, true) & ((1 << (8 * length)) - 1);
      else for (let i = 0; i < length; i++) word |= data[start + i]! << (8 * i);
      return word | (length << 24);
    }
    // The last word may overlap the one before it.
    const last = start + length - 4;
    let hash = this.seed ^ length;
    for (let at = start; at < last; at += 4) hash = mix(hash, view.getInt32(at, true));
    return mix(hash, view.getInt32(last, true)) | SIGN;
  }

  private equals(code: number, start: number, length: number): boolean {
    const { offsets, view } = this;
    const row = this.firsts[code]!;
    const other = offsets[row]!;
    if (offsets[row + 1]! - other !== length) return false;
    const last = length - 4;
    for (let i = 0; i < last; i += 4)
      if (view.getInt32(start + i, true) !== view.getInt32(other + i, true)) return false;
    return view.getInt32(start + last, true) === view.getInt32(other + last, true);
  }

  private add(slot: number, key: number, row: number): number {
    const count = this.firsts.push(row);
    this.slots[slot] = key;
    this.slots[slot + 1] = count;
    // At most a quarter full while it is small, which makes nearly every search one step.
    if ((count < 2 ** 14 ? 8 : 4) * count > this.slots.length) this.grow();
    return count - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    this.shift--;
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue;
      let slot = 2 * (mix(this.seed, old[at]!) >>> this.shift);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[at]!;
      slots[slot + 1] = old[at + 1]!;
    }
  }
}

/** Fills `codes` from the bytes of a text column, and makes one string for each distinct text. */
export function dictionaryOf(
  codes: Int32Array,
  data: Uint8Array,
  offsets: Int32Array,
  validity: BitVector | undefined,
): Dictionary {
  const encoder = new Encoder(data, offsets, validity);
  for (let row = 0; row < codes.length; row += STRIDE) encoder.encode(codes, row, Math.min(row + STRIDE, codes.length));
  return { codes, names: encoder.firsts.map((row) => readUtf8(data, offsets[row], offsets[row + 1])) };
}
