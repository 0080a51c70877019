import type { BitVector, Column, TypedArray } from '@byteloom/core';
import { fromHalf, readUtf8, splitDecimal, storageOf, unwrap, viewOf } from '@byteloom/core/plugin';
import { addFloat, emptySummary, merge, type Summary } from './summary.js';

type IsPresent = ((index: number) => boolean) | undefined;

/** A double holds the sum of this many 32-bit values exactly. */
const EXACT_RUN = 2 ** 20;

const UUID_BYTES = 16;

/** What the last loop found. The loops are apart from the making of summaries, so that they compile soon and tight. */
const found = new Float64Array(5);

function scanFloats(values: ArrayLike<number>, present: IsPresent, { floats }: Summary): void {
  let count = 0;
  let nans = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (present && !present(i)) continue;
    const value = values[i]!;
    count++;
    if (Number.isNaN(value)) nans++;
    else addFloat(floats, value);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  found.set([count, min, max, nans]);
}

function floats(values: ArrayLike<number>, present: IsPresent): Summary {
  const summary = emptySummary();
  scanFloats(values, present, summary);
  const [count = 0, min, max, nans = 0] = found;
  return { ...summary, count, nans, ...(count > nans && { min, max }) };
}

function scanIntegers(values: ArrayLike<number>, present: IsPresent, from: number, to: number): void {
  let count = 0;
  let sum = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let i = from; i < to; i++) {
    if (present && !present(i)) continue;
    const value = values[i]!;
    count++;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  found.set([count, min, max, sum]);
}

/** Merges the summaries of runs whose sums a double holds. */
function inRuns(length: number, summaryOf: (from: number, to: number) => Partial<Summary> | false): Summary {
  let total = emptySummary();
  for (let from = 0; from < length; from += EXACT_RUN) {
    total = merge(total, { ...emptySummary(), ...summaryOf(from, Math.min(from + EXACT_RUN, length)) });
  }
  return total;
}

const integers = (values: ArrayLike<number>, present: IsPresent) =>
  inRuns(values.length, (from, to) => {
    scanIntegers(values, present, from, to);
    const [count = 0, min = 0, max = 0, sum = 0] = found;
    return count > 0 && { count, min: BigInt(min), max: BigInt(max), sum: BigInt(sum) };
  });

function bigints(values: bigint[]): Summary {
  let sum = 0n;
  let min: bigint | undefined, max: bigint | undefined;
  for (const value of values) {
    sum += value;
    if (min === undefined || value < min) min = value;
    if (max === undefined || value > max) max = value;
  }
  return { ...emptySummary(), count: values.length, sum, min, max };
}

/** Decimals as integers, all at the finest scale among them. */
function decimals({ length, offsets, data }: Column, present: IsPresent): Summary {
  const parts = [];
  for (let i = 0; i < length; i++) {
    if (!present || present(i)) parts.push(splitDecimal(readUtf8(data!, offsets![i], offsets![i + 1])));
  }
  const scale = parts.reduce((most, part) => Math.max(most, part.scale), 0);
  const values = parts.map((part) => (part.negative ? -1n : 1n) * part.coefficient * 10n ** BigInt(scale - part.scale));
  return { ...bigints(values), scale };
}

/** Finds the places of the extremes, and the sum of each half. */
function scanHalves(lows: Uint32Array, highs: ArrayLike<number>, present: IsPresent, from: number, to: number): void {
  let count = 0;
  let low = 0;
  let high = 0;
  let min = 0;
  let max = 0;
  for (let i = from; i < to; i++) {
    if (present && !present(i)) continue;
    if (count++ === 0) min = max = i;
    const lower = lows[2 * i]!;
    const upper = highs[2 * i + 1]!;
    low += lower;
    high += upper;
    if ((upper - highs[2 * min + 1]! || lower - lows[2 * min]!) < 0) min = i;
    if ((upper - highs[2 * max + 1]! || lower - lows[2 * max]!) > 0) max = i;
  }
  found.set([count, min, max, low, high]);
}

/** 64-bit integers by their halves, which spares a bigint for each. */
function halves(values: BigInt64Array | BigUint64Array, present: IsPresent): Summary {
  const { buffer, byteOffset, length } = values;
  const lows = new Uint32Array(buffer, byteOffset, 2 * length);
  const highs = values instanceof BigInt64Array ? new Int32Array(buffer, byteOffset, 2 * length) : lows;
  return inRuns(length, (from, to) => {
    scanHalves(lows, highs, present, from, to);
    const [count = 0, min = 0, max = 0, low = 0, high = 0] = found;
    return count > 0 && { count, min: values[min], max: values[max], sum: (BigInt(high) << 32n) + BigInt(low) };
  });
}

/** Below zero if the first run of bytes comes before the second, and above if after. */
function compareBytes(data: DataView, i: number, endI: number, k: number, endK: number): number {
  for (; i + 4 <= endI && k + 4 <= endK && data.getInt32(i, true) === data.getInt32(k, true); i += 4) k += 4;
  for (; i < endI && k < endK; i++, k++) {
    const difference = data.getUint8(i) - data.getUint8(k);
    if (difference !== 0) return difference;
  }
  return endI - i - (endK - k);
}

/** Finds the places of the extremes. */
function scanTexts(data: DataView, offsets: Int32Array, present: IsPresent, length: number): void {
  let count = 0;
  let min = 0;
  let max = 0;
  // Most text starts with a byte between those of the extremes, and needs no other look.
  let lowest = 0;
  let highest = 0;
  for (let i = 0; i < length; i++) {
    if (present && !present(i)) continue;
    const start = offsets[i]!;
    const end = offsets[i + 1]!;
    const first = start < end ? data.getUint8(start) : -1;
    if (count++ === 0) {
      min = max = i;
      lowest = highest = first;
    }
    const order = first - highest || compareBytes(data, start, end, offsets[max]!, offsets[max + 1]!);
    if (order > 0) {
      max = i;
      highest = first;
    } else if (order < 0 && (first - lowest || compareBytes(data, start, end, offsets[min]!, offsets[min + 1]!)) < 0) {
      min = i;
      lowest = first;
    }
  }
  found.set([count, min, max]);
}

/** Text in the order of its code points, which is that of its bytes, so only the two extremes are decoded. */
function texts(column: Column, present: IsPresent): Summary {
  const { length } = column;
  const offsets = column.offsets ?? Int32Array.from({ length: length + 1 }, (_, i) => UUID_BYTES * i);
  scanTexts(viewOf(column.data ?? (column.values as Uint8Array)), offsets, present, length);
  const [count = 0, min = 0, max = 0] = found;
  const extremes = count > 0 && { min: column.get(min) as string, max: column.get(max) as string };
  return { ...emptySummary(), count, ...extremes };
}

/** Summarises the values that are not null, and not inside a null record, which `masks` tell. */
export function summarize(column: Column, masks: BitVector[]): Summary {
  const { type } = unwrap(column.schema);
  const storage = storageOf(type);
  const values = column.values as TypedArray;
  const present = masks.reduce<IsPresent>(
    (outer, mask) => (outer ? (i) => outer(i) && mask.get(i) : (i) => mask.get(i)),
    undefined,
  );
  if (type.kind === 'decimal') return decimals(column, present);
  if (type.kind === 'bool') return integers(Uint8Array.from(column.values as BitVector, Number), present);
  if (storage === undefined) return texts(column, present);
  if (storage === 'f16') return floats(Float32Array.from(values as Uint16Array, fromHalf), present);
  if (storage[0] === 'f') return floats(values as Float64Array, present);
  return storage.endsWith('64') ? halves(values as BigInt64Array, present) : integers(values as Int32Array, present);
}
