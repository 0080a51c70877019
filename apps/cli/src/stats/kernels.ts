import type { BitVector, Column, TypedArray } from '@byteloom/core';
import { fromHalf, readUtf8, splitDecimal, storageOf, unwrap } from '@byteloom/core/plugin';
import { addFloat, emptySummary, type Summary } from './summary.js';

type IsPresent = ((index: number) => boolean) | undefined;

function floats(values: ArrayLike<number>, present: IsPresent): Summary {
  const summary = emptySummary();
  let [min, max, count] = [Infinity, -Infinity, 0];
  for (let i = 0; i < values.length; i++) {
    if (present && !present(i)) continue;
    const value = values[i]!;
    count++;
    if (Number.isNaN(value)) summary.nans++;
    else addFloat(summary.floats, value);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { ...summary, count, ...(count > summary.nans && { min, max }) };
}

function integers(values: ArrayLike<number>, present: IsPresent): Summary {
  let [min, max, count, sum, total] = [Infinity, -Infinity, 0, 0, 0n];
  for (let i = 0; i < values.length; i++) {
    if (present && !present(i)) continue;
    const value = values[i]!;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
    // A double holds the sum of this many 32-bit values exactly.
    if (++count % 2 ** 20 === 0) [total, sum] = [total + BigInt(sum), 0];
  }
  return {
    ...emptySummary(),
    count,
    sum: total + BigInt(sum),
    ...(count > 0 && { min: BigInt(min), max: BigInt(max) }),
  };
}

function wideIntegers(values: ArrayLike<bigint>, present: IsPresent): Summary {
  let [count, sum] = [0, 0n];
  let min: bigint | undefined, max: bigint | undefined;
  for (let i = 0; i < values.length; i++) {
    if (present && !present(i)) continue;
    const value = values[i]!;
    count++;
    sum += value;
    if (min === undefined || value < min) min = value;
    if (max === undefined || value > max) max = value;
  }
  return { ...emptySummary(), count, sum, min, max };
}

/** Decimals as integers, all at the finest scale among them. */
function decimals({ length, offsets, data }: Column, present: IsPresent): Summary {
  const parts = [];
  for (let i = 0; i < length; i++) {
    if (!present || present(i)) parts.push(splitDecimal(readUtf8(data!, offsets![i], offsets![i + 1])));
  }
  const scale = parts.reduce((most, part) => Math.max(most, part.scale), 0);
  const values = parts.map((part) => (part.negative ? -1n : 1n) * part.coefficient * 10n ** BigInt(scale - part.scale));
  return { ...wideIntegers(values, undefined), scale };
}

/** Text in the order of its code points, which is that of its bytes, so only the two extremes are decoded. */
function texts(column: Column, present: IsPresent): Summary {
  const [{ length }, data, offsets] = [column, column.data ?? (column.values as Uint8Array), column.offsets];
  const start = (i: number) => (offsets ? offsets[i]! : 16 * i);
  function isBefore(a: number, b: number): boolean {
    let [i, k] = [start(a), start(b)];
    const [endA, endB] = [start(a + 1), start(b + 1)];
    for (; i < endA && k < endB; i++, k++) if (data[i] !== data[k]) return data[i]! < data[k]!;
    return k < endB;
  }
  let [min, max, count] = [-1, -1, 0];
  for (let i = 0; i < length; i++) {
    if (present && !present(i)) continue;
    if (count++ === 0) min = max = i;
    else if (isBefore(i, min)) min = i;
    else if (isBefore(max, i)) max = i;
  }
  return {
    ...emptySummary(),
    count,
    ...(count > 0 && { min: column.get(min) as string, max: column.get(max) as string }),
  };
}

/** Summarises the values that are not null, and not inside a null record, which `masks` tell. */
export function summarize(column: Column, ...masks: BitVector[]): Summary {
  const { type } = unwrap(column.schema);
  const storage = storageOf(type);
  const values = column.values as TypedArray;
  const present: IsPresent = masks.length > 0 ? (i) => masks.every((mask) => mask.get(i)) : undefined;
  if (type.kind === 'decimal') return decimals(column, present);
  if (type.kind === 'bool') return integers(Uint8Array.from(column.values as BitVector, Number), present);
  if (storage === undefined) return texts(column, present);
  if (storage === 'f16') return floats(Float32Array.from(values as Uint16Array, fromHalf), present);
  if (storage[0] === 'f') return floats(values as Float64Array, present);
  return storage.endsWith('64')
    ? wideIntegers(values as BigInt64Array, present)
    : integers(values as Int32Array, present);
}
