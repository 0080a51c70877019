import { BitVector, ByteloomError, reinterpret, toBytes, type TypedArray } from '@byteloom/core';
import { joinDecimal, NANOSECONDS, NUMBERS, viewOf } from '@byteloom/core/plugin';
import type { DataType, DecimalType, IntType } from '@uwdata/flechette';
import type { ArrowArray, Budget } from '../arrays.js';
import { malformed } from '../ipc/flatbuffer.js';

export type ArrayClass = (typeof NUMBERS)[keyof typeof NUMBERS]['array'];

/** The first `count` items of a buffer. */
export function itemsOf(buffer: TypedArray | null | undefined, type: ArrayClass, count: number): TypedArray {
  const [bytes, size] = [toBytes(buffer ?? new Uint8Array()), count * type.BYTES_PER_ELEMENT];
  if (bytes.length < size) throw malformed(`expected a buffer of ${size} bytes, found ${bytes.length}`);
  return reinterpret<TypedArray>(bytes.subarray(0, size), type);
}

export const bitsOf = (buffer: TypedArray | null | undefined, length: number) =>
  BitVector.view(itemsOf(buffer, Uint8Array, Math.ceil(length / 8)), length);

/** Offsets or sizes in 32 bits. One that needs more becomes -1, which no check lets through. */
export function positionsOf(buffer: TypedArray | undefined, type: DataType, count: number): Int32Array {
  if (!('offsets' in type) || type.offsets !== BigInt64Array) return itemsOf(buffer, Int32Array, count) as Int32Array;
  const words = itemsOf(buffer, Int32Array, 2 * count) as Int32Array;
  const narrow = new Int32Array(count);
  for (let i = 0; i < count; i++) narrow[i] = words[2 * i + 1] === 0 ? words[2 * i]! : -1;
  return narrow;
}

/** Offsets for values of the given sizes. Each item is paid for with `cost` bytes. */
export function offsetsFor(length: number, sizeOf: (index: number) => number, budget: Budget, cost = 1): Int32Array {
  const offsets = new Int32Array(budget.spend(4 * length + 4) / 4);
  let total = 0;
  for (let i = 0; i < length; i++) offsets[i + 1] = total += sizeOf(i);
  budget.spend(total * cost);
  return offsets;
}

export const integersOf = ({ values, length }: ArrowArray, { signed, bitWidth }: IntType) =>
  itemsOf(values, NUMBERS[`${signed ? 'i' : 'u'}${bitWidth}`].array, length);

/** Nanoseconds in each of Arrow's units. */
export const ARROW_UNITS = [1_000_000_000n, 1_000_000n, 1000n, 1n];

export function rescale(
  counts: TypedArray,
  from: bigint,
  unit: keyof typeof NANOSECONDS,
  isValid: (index: number) => boolean,
) {
  const to = NANOSECONDS[unit];
  if (from === to && counts instanceof BigInt64Array) return counts;
  const values = new BigInt64Array(counts.length);
  for (let i = 0; i < values.length; i++) {
    const nanoseconds = isValid(i) ? BigInt(counts[i]!) * from : 0n;
    values[i] = nanoseconds / to;
    if (values[i]! * to !== nanoseconds) {
      throw new ByteloomError('range', `${nanoseconds} ns is not a whole number of ${unit} that fits 64 bits`);
    }
  }
  return values;
}

export function decimalsOf({ values, length }: ArrowArray, { bitWidth, scale }: DecimalType): string[] {
  const words = itemsOf(values, Uint32Array, (length * bitWidth) / 32) as Uint32Array;
  return Array.from({ length }, (_, i) => {
    let bits = 0n;
    for (let k = ((i + 1) * bitWidth) / 32; k > (i * bitWidth) / 32;) bits = (bits << 32n) | BigInt(words[--k]!);
    const value = BigInt.asIntN(bitWidth, bits) * 10n ** BigInt(Math.max(-scale, 0));
    return joinDecimal({ negative: value < 0n, coefficient: value < 0n ? -value : value, scale: Math.max(scale, 0) });
  });
}

/** Each view is a length, then up to 12 bytes of the value itself, or else a prefix, a buffer and an offset. */
export function unfoldViews(
  { values, data = [], length }: ArrowArray,
  isValid: (index: number) => boolean,
  budget: Budget,
) {
  const views = itemsOf(values, Uint8Array, 16 * length) as Uint8Array;
  const view = viewOf(views);
  const word = (i: number, k: number) => view.getUint32(16 * i + 4 * k, true);
  const offsets = offsetsFor(
    length,
    (i) => {
      const size = isValid(i) ? word(i, 0) : 0;
      if (size <= 12 || word(i, 3) + size <= (data[word(i, 2)]?.length ?? 0)) return size;
      throw malformed(`view ${i} points outside its buffers`);
    },
    budget,
  );
  const bytes = new Uint8Array(offsets[length]!);
  for (let i = 0, at = 0; i < length; i++) {
    const end = offsets[i + 1]!;
    const source = end - at <= 12 ? views : data[word(i, 2)]!;
    for (let from = source === views ? 16 * i + 4 : word(i, 3); at < end;) bytes[at++] = source[from++]!;
  }
  return { offsets, data: bytes };
}
