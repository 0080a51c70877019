// hyparquet-writer's dictionary needs an object for each value, and takes -0 for 0. This one compares bytes.
import { viewOf } from '@byteloom/core/plugin';
import type { Values } from '../values.js';

export interface Dictionary {
  /** Where each distinct value first stands. */
  readonly firsts: Int32Array;
  /** For each value, its position in `firsts`. */
  readonly codes: Int32Array;
}

const MAX_ENTRIES = 2 ** 16;
const GOLDEN_RATIO = 0x9e3779b1;
/** Steps of a search, on average, after which the values are taken to collide by design. */
const MAX_PROBES = 16;

function hashOf(view: DataView, at: number, end: number): number {
  let hash = end - at;
  for (; at + 4 <= end; at += 4) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), GOLDEN_RATIO);
  for (; at < end; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getUint8(at), GOLDEN_RATIO);
  return hash;
}

function areEqual(view: DataView, a: number, b: number, size: number): boolean {
  let i = 0;
  for (; i + 4 <= size; i += 4) if (view.getInt32(a + i, true) !== view.getInt32(b + i, true)) return false;
  for (; i < size; i++) if (view.getUint8(a + i) !== view.getUint8(b + i)) return false;
  return true;
}

/** The distinct values, unless they are too many to be worth it. */
export function dictionaryOf({ length, data, offsets, width }: Values): Dictionary | undefined {
  const limit = Math.min(MAX_ENTRIES, length >> 1);
  if (limit === 0) return undefined;
  const shift = Math.clz32(limit) - 1;
  const [view, table] = [viewOf(data), new Int32Array(2 ** (32 - shift))];
  const [firsts, codes] = [new Int32Array(limit), new Int32Array(length)];
  let [count, probes] = [0, MAX_PROBES * length];
  for (let i = 0; i < length; i++) {
    const start = offsets ? offsets[i]! : i * width;
    const size = offsets ? offsets[i + 1]! - start : width;
    let slot = hashOf(view, start, start + size) >>> shift;
    // The table holds each code plus one.
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      const first = firsts[table[slot]! - 1]!;
      const other = offsets ? offsets[first]! : first * width;
      if ((!offsets || offsets[first + 1]! - other === size) && areEqual(view, start, other, size)) break;
      if (--probes === 0) return undefined;
    }
    if (table[slot] === 0) {
      if (count === limit) return undefined;
      firsts[count++] = i;
      table[slot] = count;
    }
    codes[i] = table[slot]! - 1;
  }
  return { firsts: firsts.subarray(0, count), codes };
}
