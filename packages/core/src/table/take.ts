import { copyRun, LONG_RUN } from '../bytes/copy.js';
import { toBytes, viewOf } from '../bytes/input.js';
import { reinterpret, type TypedArray, type TypedArrayClass } from '../bytes/reinterpret.js';
import { unwrap } from '../schema/walk.js';
import { Arena } from './arena.js';
import { BitVector } from './bit-vector.js';
import { bytesForBits, checkOffset } from './builders/base.js';
import { checkAttached, Column, type ColumnParts } from './column.js';
import { slotWidth } from './layout.js';

// One loop for each width, so that each sees one kind of array. The target starts as zeros.

function gather1(target: Uint8Array, source: Uint8Array, indices: Int32Array): void {
  for (let i = 0; i < indices.length; i++) if (indices[i]! >= 0) target[i] = source[indices[i]!]!;
}

function gather2(target: Uint16Array, source: Uint16Array, indices: Int32Array): void {
  for (let i = 0; i < indices.length; i++) if (indices[i]! >= 0) target[i] = source[indices[i]!]!;
}

function gather4(target: Int32Array, source: Int32Array, indices: Int32Array): void {
  for (let i = 0; i < indices.length; i++) if (indices[i]! >= 0) target[i] = source[indices[i]!]!;
}

/** Values of 8 or 16 bytes move as words: a double would lose a NaN's bits, and a bigint is slow. */
function gatherWords(target: Int32Array, source: Int32Array, indices: Int32Array, words: number): void {
  for (let i = 0; i < indices.length; i++) {
    if (indices[i]! < 0) continue;
    for (let from = indices[i]! * words, to = i * words, end = to + words; to < end; from += 2, to += 2) {
      target[to] = source[from]!;
      target[to + 1] = source[from + 1]!;
    }
  }
}

function gatherValues(target: Uint8Array, source: Uint8Array, indices: Int32Array, width: number): void {
  if (width === 1) return gather1(target, source, indices);
  if (width === 2) return gather2(reinterpret(target, Uint16Array), reinterpret(source, Uint16Array), indices);
  const [to, from] = [reinterpret(target, Int32Array), reinterpret(source, Int32Array)];
  return width === 4 ? gather4(to, from, indices) : gatherWords(to, from, indices, width / 4);
}

function gatherBits(target: Uint8Array, { bytes, offset }: BitVector, indices: Int32Array): BitVector {
  const { length } = indices;
  for (let at = 0, i = 0; i < length; at++) {
    let byte = 0;
    for (const end = Math.min(i + 8, length); i < end; i++) {
      const bit = indices[i]! + offset;
      if (bit >= offset) byte |= ((bytes[bit >>> 3]! >> (bit & 7)) & 1) << (i & 7);
    }
    target[at] = byte;
  }
  return BitVector.view(target, length);
}

/** Fills in the new offsets, and returns the last. */
function gatherOffsets(target: Int32Array, source: Int32Array, indices: Int32Array): number {
  let total = 0;
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i]!;
    if (index >= 0) total += source[index + 1]! - source[index]!;
    target[i + 1] = total;
  }
  return checkOffset(total);
}

function gatherData(target: Uint8Array, source: Uint8Array, offsets: Int32Array, indices: Int32Array): void {
  const [to, from] = [viewOf(target), viewOf(source)];
  for (let i = 0, at = 0; at < target.length; i++) {
    const index = indices[i]!;
    if (index < 0) continue;
    const start = offsets[index]!;
    const size = offsets[index + 1]! - start;
    if (size > LONG_RUN) target.set(source.subarray(start, start + size), at);
    else copyRun(from, start, to, at, size);
    at += size;
  }
}

/** The indices of the items in the lists at `indices`. Lists without offsets have `width` items each. */
function itemIndices(count: number, offsets: Int32Array | undefined, width: number, indices: Int32Array): Int32Array {
  const items = new Int32Array(count);
  for (let i = 0, at = 0; at < count; i++) {
    const index = indices[i]!;
    if (index >= 0) {
      const end = offsets ? offsets[index + 1]! : (index + 1) * width;
      for (let item = offsets ? offsets[index]! : index * width; item < end; item++) items[at++] = item;
    } else if (!offsets) {
      items.fill(-1, at, (at += width));
    }
  }
  return items;
}

/** As `take`, into the arena's memory. */
export function takeInto(arena: Arena, column: Column, indices: Int32Array, spend?: (bytes: number) => void): Column {
  const { schema, validity, values, offsets, data, children } = column;
  const { length } = indices;
  const width = slotWidth(unwrap(schema).type);
  const allocate = (bytes: number) => (spend?.(bytes), arena.allocate(bytes));
  const bitsOf = (bits: BitVector) => gatherBits(allocate(bytesForBits(length)), bits, indices);

  function parts(): Partial<ColumnParts> {
    if (values instanceof BitVector) return { values: bitsOf(values) };
    if (Array.isArray(values)) return { values: Array.from(indices, (index) => (index < 0 ? null : values[index])) };
    if (values) {
      const bytes = allocate(length * width * values.BYTES_PER_ELEMENT);
      gatherValues(bytes, toBytes(values), indices, width * values.BYTES_PER_ELEMENT);
      const array = values.constructor as unknown as TypedArrayClass;
      return { values: new array(bytes.buffer, bytes.byteOffset, length * width) as TypedArray };
    }
    const ends = offsets && reinterpret(allocate(4 * length + 4), Int32Array);
    const count = ends ? gatherOffsets(ends, offsets, indices) : checkOffset(length * width);
    if (data) {
      const bytes = allocate(count);
      gatherData(bytes, data, offsets!, indices);
      return { offsets: ends, data: bytes };
    }
    const isInline = !offsets && width === 1;
    if (!isInline) spend?.(4 * count);
    const items = isInline ? indices : itemIndices(count, offsets, width, indices);
    return { offsets: ends, children: children.map((child) => takeInto(arena, child, items, spend)) };
  }

  return new Column(schema, { length, validity: validity && bitsOf(validity), ...parts() }, arena.lease);
}

/**
 * A new column of the values at `indices`, which the caller has checked. An index of -1 gives null, or zero where the
 * type has no null. `spend` hears of each allocation before it is made, and may throw to refuse it.
 */
export const take = (column: Column, indices: Int32Array, spend?: (bytes: number) => void): Column =>
  takeInto(new Arena(), checkAttached(column), indices, spend);
