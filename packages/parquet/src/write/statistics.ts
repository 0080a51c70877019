import { reinterpret, type TypedArray } from '@byteloom/core';
import { viewOf } from '@byteloom/core/plugin';
import type { SchemaElement, Statistics } from 'hyparquet';
import { bytesAt, startOf, type Values } from '../values.js';

type Bounds = Pick<Statistics, 'min_value' | 'max_value'>;

const SIGN_BIT = 0x80;

function numberBounds(numbers: TypedArray): Bounds {
  let [min, max] = [numbers[0]!, numbers[0]!];
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i]!;
    if (value < min) min = value;
    else if (value > max) max = value;
    // Engines disagree on where NaN sorts, so bounds that leave it out would make some of them skip its rows.
    else if (value !== value) return {};
  }
  return { min_value: min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
}

/** The least and the greatest value in byte order. `flip` turns the first byte of signed ones into that order. */
function byteBounds(values: Values, flip: number): [Uint8Array, Uint8Array] {
  const { data } = values;
  function compare(a: number, b: number): number {
    let [i, k] = [startOf(values, a), startOf(values, b)];
    const [endA, endB] = [startOf(values, a + 1), startOf(values, b + 1)];
    for (let mask = flip; i < endA && k < endB; i++, k++, mask = 0) {
      if (data[i] !== data[k]) return (data[i]! ^ mask) - (data[k]! ^ mask);
    }
    return endA - i - (endB - k);
  }
  let [min, max] = [0, 0];
  for (let i = 1; i < values.length; i++) {
    if (compare(i, min) < 0) min = i;
    else if (compare(i, max) > 0) max = i;
  }
  return [bytesAt(values, min), bytesAt(values, max)];
}

/** Bounds are kept until the footer is written, so longer ones would make memory grow with the file. */
const MAX_BOUND_BYTES = 256;

/** The bounds by which an engine skips a row group. */
export function boundsOf(values: Values, { type, converted_type, logical_type }: Omit<SchemaElement, 'name'>): Bounds {
  const { data, length } = values;
  const isUnsigned = converted_type?.startsWith('UINT');
  if (length === 0 || type === 'BOOLEAN' || converted_type === 'JSON' || logical_type?.type === 'FLOAT16') return {};
  const isDecimal = converted_type === 'DECIMAL';
  if (type === 'INT32' && isDecimal) {
    // hyparquet-writer takes a number for the decimal itself, and a bigint for its digits.
    const { min_value, max_value } = numberBounds(reinterpret(data, Int32Array));
    return { min_value: BigInt(min_value as number), max_value: BigInt(max_value as number) };
  }
  if (type === 'INT32') return numberBounds(reinterpret<TypedArray>(data, isUnsigned ? Uint32Array : Int32Array));
  if (type === 'INT64') return numberBounds(reinterpret<TypedArray>(data, isUnsigned ? BigUint64Array : BigInt64Array));
  if (type === 'FLOAT') return numberBounds(reinterpret(data, Float32Array));
  if (type === 'DOUBLE') return numberBounds(reinterpret(data, Float64Array));
  const bounds = byteBounds(values, isDecimal ? SIGN_BIT : 0);
  if (bounds.some((bytes) => bytes.length > MAX_BOUND_BYTES)) return {};
  const [min_value, max_value] = bounds.map((bytes) =>
    isDecimal ? (viewOf(bytes).getBigInt64(0) << 64n) | viewOf(bytes).getBigUint64(8) : new Uint8Array(bytes),
  );
  return { min_value, max_value };
}
