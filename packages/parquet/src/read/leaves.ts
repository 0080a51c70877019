// From Parquet's physical values to a column's. Each conversion is exact, or an error.
import { ByteloomError, reinterpret, t, type Schema, type TypedArray } from '@byteloom/core';
import type { DurationNode, EnumNode, TimestampNode } from '@byteloom/core';
import { floorDivide, fromNanoseconds, joinDecimal, NANOSECONDS, NUMBERS } from '@byteloom/core/plugin';
import { readUtf8, storageOf, textFormOf, unwrap, viewOf } from '@byteloom/core/plugin';
import type { SchemaElement } from 'hyparquet';
import { each, malformed, type Locate } from '../errors.js';
import { DAY_NANOSECONDS, leafSchema, logicalTypeOf } from '../types.js';
import { bytesAt, fixedValues, startOf, textValues, withOffsets, type Values } from '../values.js';
import type { Leaf } from './tree.js';

type TimeNode = TimestampNode | DurationNode;
type Convert = (values: Values, locate: Locate) => Values;

/** How a leaf's values get the layout of `schema`. */
export interface LeafReader {
  readonly schema: Schema;
  readonly convert: Convert;
}

const UNITS = { MILLIS: NANOSECONDS.ms, MICROS: NANOSECONDS.us, NANOS: NANOSECONDS.ns };
/** The Julian day of 1970-01-01. */
const EPOCH_DAY = 2_440_588;
/** More than the longest decimal that is read needs. */
const MAX_DECIMAL_BYTES = 512;

/** A Date reaches this many milliseconds either side of 1970. */
const MAX_DATE = 8_640_000_000_000_000n;
const MIN_DATE = -MAX_DATE;

const unchanged: Convert = (values) => values;

/** Integers of 8 and 16 bits, which Parquet holds in 32. */
const narrowed =
  (kind: 'i8' | 'u8' | 'i16' | 'u16'): Convert =>
  ({ data, length }, locate) => {
    const wide = reinterpret(data, Int32Array);
    const narrow = new NUMBERS[kind].array(wide);
    for (let i = 0; i < length; i++) {
      if (narrow[i] !== wide[i]) throw locate(malformed(`${wide[i]} is in a column of ${kind}`), i);
    }
    return fixedValues(narrow);
  };

const enumNumbers =
  (type: EnumNode): Convert =>
  (values, locate) => {
    const { parse } = textFormOf(type);
    const numbers: TypedArray = new NUMBERS[type.base].array(values.length);
    const stored = numbers.BYTES_PER_ELEMENT === 8 ? BigInt : Number;
    each(values.length, locate, (i) => (numbers[i] = stored(parse(readUtf8(bytesAt(values, i))) as number)));
    return fixedValues(numbers);
  };

function integerAt({ data, width }: Values): (index: number) => bigint {
  const view = viewOf(data);
  return width === 4 ? (i) => BigInt(view.getInt32(4 * i, true)) : (i) => view.getBigInt64(8 * i, true);
}

function bigEndianAt(values: Values): (index: number) => bigint {
  const view = viewOf(values.data);
  return (index) => {
    const [start, end] = [startOf(values, index), startOf(values, index + 1)];
    if (end - start > MAX_DECIMAL_BYTES) throw malformed(`a decimal has ${end - start} bytes`);
    let [bits, at] = [0n, start];
    for (; at + 8 <= end; at += 8) bits = (bits << 64n) | view.getBigUint64(at);
    for (; at < end; at++) bits = (bits << 8n) | BigInt(view.getUint8(at));
    return BigInt.asIntN(8 * (end - start), bits);
  };
}

const decimalTexts =
  ({ type }: SchemaElement, scale: number): Convert =>
  (values, locate) => {
    const unscaledAt = type!.startsWith('INT') ? integerAt(values) : bigEndianAt(values);
    const texts: string[] = [];
    each(values.length, locate, (i) => {
      const value = unscaledAt(i);
      texts.push(joinDecimal({ negative: value < 0n, coefficient: value < 0n ? -value : value, scale }));
    });
    return textValues(texts);
  };

/** An INT96 is the nanoseconds of a day, then its Julian number. */
function int96At({ data }: Values): (index: number) => bigint {
  const view = viewOf(data);
  return (i) => BigInt(view.getInt32(12 * i + 8, true) - EPOCH_DAY) * DAY_NANOSECONDS + view.getBigInt64(12 * i, true);
}

/** 32-bit counts times a factor that cannot overflow them. `asIntN` lets the engine make no bigint. */
function widened({ data, length }: Values, factor: bigint): Values {
  const [narrow, counts] = [reinterpret(data, Int32Array), new BigInt64Array(length)];
  for (let i = 0; i < length; i++) counts[i] = BigInt.asIntN(64, BigInt(narrow[i]!) * factor);
  return fixedValues(counts);
}

/** Counts of `from` nanoseconds, in the unit of `type`. */
const rescaled =
  (from: bigint, type: TimeNode): Convert =>
  (values, locate) => {
    const to = NANOSECONDS[type.unit];
    if (from === to && values.width === 8) return values;
    if (values.width === 4 && from >= to && from / to < 2n ** 32n) return widened(values, from / to);
    const countAt = values.width === 12 ? int96At(values) : integerAt(values);
    const counts = new BigInt64Array(values.length);
    each(values.length, locate, (i) => {
      const nanoseconds = countAt(i) * from;
      counts[i] = floorDivide(nanoseconds, to);
      // Core knows which types may drop a remainder, and words the error for the others.
      if (counts[i] * to !== nanoseconds) fromNanoseconds(type, nanoseconds);
    });
    return fixedValues(counts);
  };

/** Refuses times that no Date holds, such as DuckDB's infinity, now and not when a row is read. */
const withinDates =
  (convert: Convert): Convert =>
  (values, locate) => {
    const result = convert(values, locate);
    const counts = reinterpret(result.data, BigInt64Array);
    let outside = 0;
    while (outside < counts.length && counts[outside]! <= MAX_DATE && counts[outside]! >= MIN_DATE) outside++;
    if (outside === counts.length) return result;
    const problem = `${counts[outside]} ms from 1970 is beyond what a Date holds`;
    throw locate(new ByteloomError('range', problem, { advice: 'Declare the field as an integer.' }), outside);
  };

/** How to read a leaf, as `wanted` where its values can become that without an object each. */
export function leafReader(wanted: Schema, { element, saved }: Leaf): LeafReader {
  const [plain, logical] = [leafSchema(element), logicalTypeOf(element)];
  const { type: want } = unwrap(wanted);
  // Only the saved schema has the unit of a plain count.
  const counted = plain.kind === 'i64' && saved && unwrap(saved).type;
  const found = counted || unwrap(plain).type;

  if ('unit' in found) {
    if (want.kind === (element.type === 'INT32' ? 'i32' : 'i64') && element.type !== 'INT96') {
      return { schema: want, convert: unchanged };
    }
    const own = logical?.type === 'DATE' ? DAY_NANOSECONDS : NANOSECONDS[found.unit];
    const type = want.kind === found.kind ? (want as TimeNode) : found;
    const convert = rescaled(logical && 'unit' in logical ? UNITS[logical.unit] : own, type);
    return { schema: type, convert: type.unit === 'ms' ? withinDates(convert) : convert };
  }
  if (logical?.type === 'DECIMAL') return { schema: t.decimal, convert: decimalTexts(element, logical.scale) };
  if (found.kind === 'string' || found.kind === 'bytes') {
    if (want.kind === 'enum') return { schema: want, convert: enumNumbers(want) };
    if (want.kind === 'uuid' && found.kind === 'bytes' && element.type_length === 16) {
      return { schema: want, convert: unchanged };
    }
    // Older writers do not mark text. Core checks it.
    const isText =
      want.kind === 'string' || want.kind === 'bytes' || (want.kind === 'decimal' && found.kind === 'string');
    return { schema: isText ? want : found, convert: withOffsets };
  }
  const kind = storageOf(found);
  const isNarrow = kind === 'i8' || kind === 'u8' || kind === 'i16' || kind === 'u16';
  return { schema: found, convert: isNarrow ? narrowed(kind) : unchanged };
}
