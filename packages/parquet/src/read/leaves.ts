// From Parquet's physical values to a column's. Each conversion is exact, or an error.
import { t, type DurationNode, type Schema, type TimestampNode, type TypedArray } from '@byteloom/core';
import { floorDivide, fromNanoseconds, isWide, joinDecimal, NANOSECONDS, NUMBERS } from '@byteloom/core/plugin';
import { readUtf8, storageOf, textFormOf, unwrap, viewOf, type ColumnBuffers } from '@byteloom/core/plugin';
import { each, malformed, type Budget, type Locate } from '../errors.js';
import { leafSchema, logicalTypeOf, widthOf } from '../types.js';
import type { Chunk } from './chunk.js';
import { columnOf } from './recast.js';
import type { Leaf } from './tree.js';

type TimeNode = TimestampNode | DurationNode;
type Convert = (value: never) => unknown;
type Memory = Omit<ColumnBuffers, 'length'>;

/** How a leaf's values, with null or undefined in the slots that have none, get the layout of `schema`. */
export interface LeafReader {
  readonly schema: Schema;
  read(slots: Chunk, locate: Locate, budget: Budget): Memory;
}

const DAY_NANOSECONDS = 86_400_000_000_000n;
const UNITS = { MILLIS: NANOSECONDS.ms, MICROS: NANOSECONDS.us, NANOS: NANOSECONDS.ns };
/** The Julian day of 1970-01-01. */
const EPOCH_DAY = 2_440_588;
/** More than the longest decimal that is read needs. */
const MAX_DECIMAL_BYTES = 512;
/** A Date reaches this many milliseconds either side of 1970. */
const [MIN_DATE, MAX_DATE] = [-8_640_000_000_000_000n, 8_640_000_000_000_000n];
/** Up to here a loop beats a call into the engine. */
const SHORT = 64;

/** Values that are held in a TypedArray, as `convert` gives them. */
function numbers(schema: Schema, convert?: Convert): LeafReader {
  const { array } = NUMBERS[storageOf(unwrap(schema).type)!];
  function read(slots: Chunk, locate: Locate, budget: Budget): Memory {
    budget.spend(slots.length * array.BYTES_PER_ELEMENT);
    if (!convert && ArrayBuffer.isView(slots)) return { values: slots };
    const values: TypedArray = new array(slots.length);
    each(slots.length, locate, (i) => {
      const value = slots[i] as never;
      if (value != null) values[i] = (convert ? convert(value) : value) as never;
    });
    return { values };
  }
  return { schema, read };
}

/** Byte arrays side by side. With a `width` a null takes as much room as a value. Core checks text. */
function bytes(schema: Schema, width = 0): LeafReader {
  function read(slots: Chunk, _: Locate, budget: Budget): Memory {
    const arrays = slots as (Uint8Array | null | undefined)[];
    const offsets = new Int32Array(arrays.length + 1);
    let size = 0;
    for (let i = 0; i < arrays.length; i++) offsets[i + 1] = size += arrays[i]?.length ?? width;
    budget.spend(size + offsets.byteLength);
    const data = new Uint8Array(size);
    for (let i = 0; i < arrays.length; i++) {
      const [array, at] = [arrays[i], offsets[i]!];
      if (array && array.length > SHORT) data.set(array, at);
      else for (let k = 0; array && k < array.length; k++) data[at + k] = array[k]!;
    }
    return width ? { values: data } : { data, offsets };
  }
  return { schema, read };
}

/** Values of up to `size` bytes that a builder takes, as `convert` gives them. */
const built = (schema: Schema, size: number, convert: Convert): LeafReader => ({
  schema,
  read(slots, locate, budget) {
    budget.spend(slots.length * size);
    return columnOf(schema, slots.length, locate, (i) => (slots[i] == null ? null : convert(slots[i] as never)));
  },
});

function bigEndian(digits: Uint8Array): bigint {
  if (digits.length > MAX_DECIMAL_BYTES) throw malformed(`a decimal has ${digits.length} bytes`);
  const bits = digits.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(8 * digits.length, bits);
}

const decimalText = (scale: number) => (digits: number | bigint | Uint8Array) => {
  const value = digits instanceof Uint8Array ? bigEndian(digits) : BigInt(digits);
  return joinDecimal({ negative: value < 0n, coefficient: value < 0n ? -value : value, scale });
};

function interval(counts: Uint8Array) {
  const [months, days, milliseconds] = [0, 4, 8].map((at) => viewOf(counts).getUint32(at, true));
  return { months, days, milliseconds };
}

/** An INT96 is the nanoseconds of a day, then its Julian number. */
const int96 = (view: DataView) =>
  BigInt(view.getInt32(8, true) - EPOCH_DAY) * DAY_NANOSECONDS + view.getBigInt64(0, true);

/** A count of `from` nanoseconds, in the unit of `type`. */
function rescaled(from: bigint, type: TimeNode): Convert {
  const to = NANOSECONDS[type.unit];
  const isDate = type.unit === 'ms';
  return (value: number | bigint | Uint8Array) => {
    const nanoseconds = (value instanceof Uint8Array ? int96(viewOf(value)) : BigInt(value)) * from;
    const count = floorDivide(nanoseconds, to);
    const fits = isDate ? count >= MIN_DATE && count <= MAX_DATE : BigInt.asIntN(64, count) === count;
    // Core knows which types may drop a remainder, and words the error for the others.
    if (!fits || count * to !== nanoseconds) fromNanoseconds(type, nanoseconds);
    return count;
  };
}

function times(from: bigint, type: TimeNode, isInt64: boolean): LeafReader {
  const convert = rescaled(from, type);
  if (!isInt64 || from !== NANOSECONDS[type.unit]) return numbers(type, convert);
  // Times that no Date holds, such as DuckDB's infinity, are refused now and not when a row is read.
  const checked = (count: bigint) => (count >= MIN_DATE && count <= MAX_DATE ? count : convert(count as never));
  return numbers(type, type.unit === 'ms' ? checked : undefined);
}

/** How to read a leaf: as `wanted` where its values become that directly, or else as its own type. */
export function leafReader(wanted: Schema, { element, saved }: Leaf): LeafReader {
  const [plain, logical] = [leafSchema(element), logicalTypeOf(element)];
  const { type: want } = unwrap(wanted);
  // Only the saved schema has the unit of a plain count.
  const counted = plain.kind === 'i64' && saved && unwrap(saved).type;
  const found = counted || unwrap(plain).type;

  if ('unit' in found) {
    if (want.kind === (element.type === 'INT32' ? 'i32' : 'i64') && element.type !== 'INT96') return numbers(want);
    const own = logical?.type === 'DATE' ? DAY_NANOSECONDS : NANOSECONDS[found.unit];
    const from = logical && 'unit' in logical ? UNITS[logical.unit] : own;
    return times(from, want.kind === found.kind ? (want as TimeNode) : found, element.type === 'INT64');
  }
  if (logical?.type === 'DECIMAL') {
    const size = Math.max(logical.precision, widthOf(element));
    return built(t.decimal, size, decimalText(logical.scale));
  }
  if (found.kind === 'bool') return built(found, 1, Boolean);
  if (found.kind === 'struct') return built(found, widthOf(element), interval);
  if (found.kind === 'uuid' || found.kind === 'f16') return bytes(found, widthOf(element));
  if (found.kind === 'string' || found.kind === 'bytes') {
    if (want.kind === 'enum') {
      const [{ parse }, stored] = [textFormOf(want), isWide(want.base) ? BigInt : Number];
      return numbers(want, (name: Uint8Array) => stored(parse(readUtf8(name)) as number));
    }
    if (want.kind === 'uuid' && found.kind === 'bytes' && widthOf(element) === 16) return bytes(want, 16);
    // Older writers do not mark text.
    const isText =
      want.kind === 'string' || want.kind === 'bytes' || (want.kind === 'decimal' && found.kind === 'string');
    return bytes(isText ? want : found);
  }
  const { array, min, max } = NUMBERS[storageOf(found) as 'i8'];
  if (array.BYTES_PER_ELEMENT >= 4) return numbers(found);
  return numbers(found, (value: number) => {
    if (value >= min && value <= max) return value;
    throw malformed(`${value} is in a column of ${found.kind}`);
  });
}
