import { BitVector, toBytes, type Column } from '@byteloom/core';
import type { ColumnBuffers } from '@byteloom/core/plugin';
import type { Budget } from '../arrays.js';

function bitsWhere(length: number, isSet: (index: number) => boolean): BitVector {
  const bytes = new Uint8Array(Math.ceil(length / 8));
  for (let i = 0; i < length; i++) if (isSet(i)) bytes[i >>> 3]! |= 1 << (i & 7);
  return BitVector.view(bytes, length);
}

/** Offsets for values of the given sizes. Each item is paid for with `cost` bytes. */
export function offsetsFor(length: number, sizeOf: (index: number) => number, budget: Budget, cost = 1): Int32Array {
  const offsets = new Int32Array(budget.spend(4 * length + 4) / 4);
  let total = 0;
  for (let i = 0; i < length; i++) offsets[i + 1] = total += sizeOf(i);
  budget.spend(total * cost);
  return offsets;
}

/** For each item of the runs in `offsets`, where it comes from. A run that starts at -1 is all nulls. */
export function spread(offsets: Int32Array, startOf: (index: number) => number): Int32Array {
  const indices = new Int32Array(offsets.at(-1)!);
  for (let i = 0, at = 0; at < indices.length; i++) {
    const start = startOf(i);
    for (let from = start; at < offsets[i + 1]!;) indices[at++] = start < 0 ? -1 : from++;
  }
  return indices;
}

/** The values of a checked column at `indices`, where -1 gives a null. Dictionaries, runs and views unfold so. */
export function take(column: Column, indices: Int32Array, budget: Budget): ColumnBuffers {
  const { length } = indices;
  const { validity: valid, values, offsets: from, data, children, length: count } = column;
  const bits = (source?: BitVector) => bitsWhere(length, (i) => indices[i]! >= 0 && (source?.get(indices[i]!) ?? true));
  const validity = bits(column.nullCount > 0 ? valid : undefined);
  if (values instanceof BitVector) return { length, validity, values: bits(values) };

  if (values) {
    const source = toBytes(values as Uint8Array);
    // With nothing to take from, every value is null, and zeros of the widest type serve.
    const width = count > 0 ? source.length / count : 16;
    const target = new Uint8Array(budget.spend(length * width));
    for (let i = 0; i < length; i++) {
      if (indices[i]! >= 0) for (let k = 0; k < width; k++) target[i * width + k] = source[indices[i]! * width + k]!;
    }
    return { length, validity, values: target };
  }

  const inner = column.schema.kind === 'nullable' ? column.schema.inner : column.schema;
  if (inner.kind === 'struct')
    return { length, validity, children: children.map((child) => take(child, indices, budget)) };
  const stride = 'length' in inner ? inner.length! : 0;
  const startOf = (i: number) => (indices[i]! < 0 ? -1 : (from?.[indices[i]!] ?? indices[i]! * stride));
  const sizeOf = (i: number) => (!from ? stride : indices[i]! < 0 ? 0 : from[indices[i]! + 1]! - from[indices[i]!]!);
  const offsets = offsetsFor(length, sizeOf, budget, data ? 1 : 4);
  if (!data) {
    const items = spread(offsets, startOf);
    return { length, validity, offsets, children: children.map((child) => take(child, items, budget)) };
  }
  const bytes = new Uint8Array(offsets[length]!);
  for (let i = 0, at = 0; i < length; i++) {
    for (let source = startOf(i), end = offsets[i + 1]!; at < end;) bytes[at++] = data[source++]!;
  }
  return { length, validity, offsets, data: bytes };
}
