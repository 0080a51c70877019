// From a column's values to Parquet's types. Each conversion is exact, or an error. The way back is in types.ts.
import { ByteloomError, reinterpret, t, type Schema, type TypedArray } from '@byteloom/core';
import type { DurationNode, EnumNode, TimestampNode } from '@byteloom/core';
import { checkChoice, checkCount, DecimalSizes, describe, hintsOf, NUMBERS, readUtf8 } from '@byteloom/core/plugin';
import { splitDecimal, tableFromBuffers, textFormOf, unwrap, viewOf, type NumberKind } from '@byteloom/core/plugin';
import type { SchemaElement } from 'hyparquet';
import { each, type Locate } from '../errors.js';
import { TICKS, type Settings } from '../options.js';
import { isJson } from '../types.js';
import { fixedValues, textValues, type Values } from '../values.js';

/** A Parquet type, and how a column's values become its. */
export interface LeafType {
  readonly element: Omit<SchemaElement, 'name'>;
  readonly convert?: (values: Values, locate: Locate) => Values;
}

/** What a type that depends on the data is chosen from. */
export interface Sample {
  readonly values: Values;
  /** Whether no more rows follow. */
  readonly isAll: boolean;
  readonly ticks: Settings['ticks'];
}

/** Engines refuse a wider decimal, or round it to a double. */
const MAX_PRECISION = 38;
const DAY = 86_400_000;
const UNITS = { ms: 'MILLIS', us: 'MICROS', ns: 'NANOS' } as const;

const TEXT: LeafType = { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } } };
const JSON_TEXT: LeafType = { element: { type: 'BYTE_ARRAY', converted_type: 'JSON', logical_type: { type: 'JSON' } } };

const arrayOf = ({ data }: Values, kind: NumberKind) => reinterpret<TypedArray>(data, NUMBERS[kind].array);

const narrow = (kind: 'i8' | 'u8' | 'i16' | 'u16', converted_type: SchemaElement['converted_type']): LeafType => ({
  element: { type: 'INT32', converted_type },
  convert: (values) => fixedValues(new Int32Array(arrayOf(values, kind) as Int16Array)),
});

// Integers have only the older annotation, as hyparquet-writer gives the newer one's width a wrong Thrift type.
const SIMPLE: Readonly<Record<string, LeafType>> = {
  bool: { element: { type: 'BOOLEAN' } },
  i8: narrow('i8', 'INT_8'),
  u8: narrow('u8', 'UINT_8'),
  i16: narrow('i16', 'INT_16'),
  u16: narrow('u16', 'UINT_16'),
  i32: { element: { type: 'INT32' } },
  u32: { element: { type: 'INT32', converted_type: 'UINT_32' } },
  i64: { element: { type: 'INT64' } },
  u64: { element: { type: 'INT64', converted_type: 'UINT_64' } },
  f16: { element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 2, logical_type: { type: 'FLOAT16' } } },
  f32: { element: { type: 'FLOAT' } },
  f64: { element: { type: 'DOUBLE' } },
  string: TEXT,
  bytes: { element: { type: 'BYTE_ARRAY' } },
  uuid: { element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } } },
  // A group needs a column, so a record without fields is `true`.
  struct: { element: { type: 'BOOLEAN' } },
};

const DATE: LeafType = {
  element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  convert(values, locate) {
    const [counts, days] = [arrayOf(values, 'i64'), new Int32Array(values.length)];
    each(values.length, locate, (i) => {
      days[i] = Number(counts[i]) / DAY;
      if (days[i] * DAY !== Number(counts[i])) throw new ByteloomError('range', `${counts[i]} ms is not a date`);
    });
    return fixedValues(days);
  },
};

// Marked as text and not as ENUM, which several readers take for bytes.
const enumNames = (type: EnumNode): LeafType => ({
  ...TEXT,
  convert(values, locate) {
    const [numbers, { format }] = [arrayOf(values, type.base), textFormOf(type)];
    const names: string[] = [];
    each(values.length, locate, (i) => names.push(format(numbers[i])));
    return textValues(names);
  },
});

function unscaled(text: string, precision: number, scale: number, limit: bigint): bigint {
  const { negative, coefficient, scale: own } = splitDecimal(text);
  const step = 10n ** BigInt(Math.abs(scale - own));
  const value = own > scale ? coefficient / step : coefficient * step;
  if (value < limit && (own <= scale || value * step === coefficient)) return negative ? -value : value;
  throw new ByteloomError(
    'range',
    `${describe(text)} does not fit a decimal of ${precision} digits and ${scale} places`,
    {
      advice: 'Give the field a `parquet` hint with the precision and scale of all rows, which DecimalSizes finds.',
    },
  );
}

function decimalSize(schema: Schema, { values, isAll }: Sample): { precision: number; scale: number } {
  const sizes = new DecimalSizes(t.hint(t.decimal, { parquet: hintsOf(schema, 'parquet') }), 'parquet');
  // As text, since the slot of a null is empty.
  if (sizes.needed) sizes.add(tableFromBuffers(t.string, values));
  const hints = hintsOf(sizes.schema, 'parquet') as { precision: number; scale?: number };
  const precision = checkCount('precision', hints.precision, 1);
  const scale = checkCount('scale', hints.scale ?? 0, 0, precision);
  // Later rows get all the room there is.
  return { precision: sizes.needed && !isAll ? Math.max(precision, MAX_PRECISION) : precision, scale };
}

function decimal(schema: Schema, sample: Sample): LeafType {
  const { precision, scale } = decimalSize(schema, sample);
  if (precision > MAX_PRECISION) return TEXT;
  const [width, limit] = [precision <= 9 ? 4 : precision <= 18 ? 8 : 16, 10n ** BigInt(precision)];
  return {
    element: {
      ...(width === 16 ? { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 } : { type: width === 4 ? 'INT32' : 'INT64' }),
      converted_type: 'DECIMAL',
      logical_type: { type: 'DECIMAL', precision, scale },
      precision,
      scale,
    },
    convert({ length, data, offsets }, locate) {
      const bytes = new Uint8Array(length * width);
      const view = viewOf(bytes);
      each(length, locate, (i) => {
        const value = unscaled(readUtf8(data, offsets![i], offsets![i + 1]), precision, scale, limit);
        if (width === 4) view.setInt32(4 * i, Number(value), true);
        else if (width === 8) view.setBigInt64(8 * i, value, true);
        else {
          view.setBigInt64(16 * i, value >> 64n);
          view.setBigInt64(16 * i + 8, value);
        }
      });
      return fixedValues(bytes, width);
    },
  };
}

function isUtc(schema: Schema): boolean {
  // A local time from Arrow stays one.
  const { timezone = hintsOf(schema, 'arrow').timezone === null ? null : 'UTC' } = hintsOf(schema, 'parquet');
  return checkChoice('timezone', timezone, ['UTC', null]) === 'UTC';
}

function timeElement(schema: Schema, kind: 'timestamp' | 'duration', ours: keyof typeof UNITS): LeafType['element'] {
  const unit = UNITS[ours];
  if (kind === 'duration') return { type: 'INT64', logical_type: { type: 'TIME', unit, isAdjustedToUTC: false } };
  const isAdjustedToUTC = isUtc(schema);
  // The older annotation always means UTC.
  const converted_type = isAdjustedToUTC && unit !== 'NANOS' ? (`TIMESTAMP_${unit}` as const) : undefined;
  return { type: 'INT64', converted_type, logical_type: { type: 'TIMESTAMP', unit, isAdjustedToUTC } };
}

/** A count of 100 ns in another unit, if that holds it. */
const FROM_TICKS = {
  ns: (ticks: bigint) => (BigInt.asIntN(64, ticks * 100n) === ticks * 100n ? ticks * 100n : undefined),
  us: (ticks: bigint) => (ticks % 10n === 0n ? ticks / 10n : undefined),
  int64: (ticks: bigint) => ticks,
};

function time(schema: Schema, type: TimestampNode | DurationNode, { values, isAll, ticks }: Sample): LeafType {
  // Parquet's INTERVAL counts months, days and whole milliseconds, and none below zero.
  if (type.kind === 'duration' && !type.time) return SIMPLE.i64!;
  if (type.kind === 'timestamp' && type.date) return DATE;
  if (type.unit !== '100ns') return { element: timeElement(schema, type.kind, type.unit) };
  const first = arrayOf(values, 'i64') as BigInt64Array;
  // More engines read microseconds, but later rows may need the finer unit.
  const choices = isAll ? (['us', 'ns', 'int64'] as const) : TICKS;
  const unit = ticks ?? choices.find((choice) => first.every((count) => FROM_TICKS[choice](count) !== undefined))!;
  if (unit === 'int64') return SIMPLE.i64!;
  return {
    element: timeElement(schema, type.kind, unit),
    convert(given, locate) {
      const counts = (arrayOf(given, 'i64') as BigInt64Array).map((count, i) => {
        const converted = FROM_TICKS[unit](count);
        if (converted !== undefined) return converted;
        const problem = `${count} units of 100 ns are not a 64-bit count of ${unit}`;
        const advice = `Set ticks to '${unit === 'ns' ? 'us' : 'ns'}' if that holds every row, or else to 'int64'.`;
        throw locate(new ByteloomError('range', problem, { advice }), i);
      });
      return fixedValues(counts);
    },
  };
}

export function dependsOnData(schema: Schema): boolean {
  const { type } = unwrap(schema);
  return type.kind === 'decimal' || ('unit' in type && type.unit === '100ns');
}

export function leafType(schema: Schema, sample: Sample): LeafType {
  const { type } = unwrap(schema);
  if (isJson(schema)) return JSON_TEXT;
  if (type.kind === 'enum') return enumNames(type);
  if (type.kind === 'decimal') return decimal(schema, sample);
  return 'unit' in type ? time(schema, type, sample) : SIMPLE[type.kind]!;
}
