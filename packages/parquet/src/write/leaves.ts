// From a column's values to Parquet's types. Each conversion is exact, or an error. The way back is in types.ts.
import { ByteloomError, t, type Column, type DurationNode, type Schema, type TimestampNode } from '@byteloom/core';
import { check, checkChoice, checkCount, DecimalSizes, describe, hintsOf, splitDecimal } from '@byteloom/core/plugin';
import { tableFromBuffers, textFormOf, toJsonText, unwrap } from '@byteloom/core/plugin';
import type { SchemaElement } from 'hyparquet';
import { TICKS, type Settings } from '../options.js';
import { isJson } from '../types.js';

/** The value in a slot, as hyparquet-writer takes it. */
export type Getter = (slot: number) => unknown;

/** A Parquet type. Without a `getter`, its values are those of a column's TypedArray. */
export interface LeafType {
  readonly element: Omit<SchemaElement, 'name'>;
  readonly getter?: (column: Column) => Getter;
}

/** What a type that depends on the data is chosen from. */
interface Sample {
  readonly column?: Column;
  /** Whether no more rows follow. */
  readonly isAll: boolean;
}

/** Engines refuse a wider decimal, or round it to a double. */
const MAX_PRECISION = 38;
const DAY = 86_400_000;
const UNITS = { ms: 'MILLIS', us: 'MICROS', ns: 'NANOS' } as const;

/** Gets what a column's `values` hold, through `convert`. */
export const stored =
  <T>(convert: (value: T) => unknown = (value) => value) =>
  ({ values }: Column): Getter =>
  (slot) =>
    convert((values as T[])[slot]!);

const read = (column: Column): Getter => column.get.bind(column);

/** As many values as the library looks at to choose a dictionary, and the share of distinct ones at which it has none. */
const [SAMPLE_SIZE, DISTINCT_SHARE] = [1000, 0.9];

/** The library finds repeats soonest among strings, but encodes each string that is not one: those go as bytes. */
function text(column: Column): Getter {
  const { data, offsets, length } = column;
  const size = Math.min(length, SAMPLE_SIZE);
  const sample = Array.from({ length: size }, (_, k) => column.get(Math.floor((k * length) / size))).filter(Boolean);
  if (new Set(sample).size <= DISTINCT_SHARE * sample.length) return read(column);
  return (slot) => data!.subarray(offsets![slot], offsets![slot + 1]);
}

const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } } as const;
const JSON_TEXT = { type: 'BYTE_ARRAY', converted_type: 'JSON', logical_type: { type: 'JSON' } } as const;
const fixed = (type_length: number) => ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length }) as const;

// Integers have only the older annotation, as hyparquet-writer gives the newer one's width a wrong Thrift type.
const SIMPLE: Readonly<Record<string, LeafType>> = {
  bool: { element: { type: 'BOOLEAN' }, getter: read },
  i8: { element: { type: 'INT32', converted_type: 'INT_8' } },
  u8: { element: { type: 'INT32', converted_type: 'UINT_8' } },
  i16: { element: { type: 'INT32', converted_type: 'INT_16' } },
  u16: { element: { type: 'INT32', converted_type: 'UINT_16' } },
  i32: { element: { type: 'INT32' } },
  // The library refuses a Uint32Array that has a value of 32 bits.
  u32: { element: { type: 'INT32', converted_type: 'UINT_32' }, getter: read },
  i64: { element: { type: 'INT64' } },
  u64: { element: { type: 'INT64', converted_type: 'UINT_64' } },
  f16: { element: { ...fixed(2), logical_type: { type: 'FLOAT16' } }, getter: read },
  f32: { element: { type: 'FLOAT' } },
  f64: { element: { type: 'DOUBLE' } },
  string: { element: TEXT, getter: text },
  bytes: { element: { type: 'BYTE_ARRAY' }, getter: read },
  uuid: {
    element: { ...fixed(16), logical_type: { type: 'UUID' } },
    getter: (column) => (slot) => (column.values as Uint8Array).subarray(16 * slot, 16 * slot + 16),
  },
  // A group needs a column, so a record without fields is `true`.
  struct: { element: { type: 'BOOLEAN' }, getter: () => () => true },
};

const DATE: LeafType = {
  element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  getter: stored((count: bigint) => {
    const days = (Number(count) / DAY) | 0;
    if (days * DAY === Number(count)) return days;
    throw new ByteloomError('range', `${count} ms is not a date`);
  }),
};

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

function decimalSize(schema: Schema, { column, isAll }: Sample): { precision: number; scale: number } {
  const sizes = new DecimalSizes(t.hint(t.decimal, { parquet: hintsOf(schema, 'parquet') }), 'parquet');
  // As text, since the slot of a null is empty.
  if (sizes.needed && column) sizes.add(tableFromBuffers(t.nullable(t.string), column));
  const hints = hintsOf(sizes.schema, 'parquet') as { precision: number; scale?: number };
  const precision = checkCount('precision', hints.precision, 1);
  const scale = checkCount('scale', hints.scale ?? 0, 0, precision);
  // Later rows get all the room there is.
  return { precision: sizes.needed && !isAll ? Math.max(precision, MAX_PRECISION) : precision, scale };
}

function decimal(schema: Schema, sample: Sample): LeafType {
  const size = decimalSize(schema, sample);
  const { precision, scale } = size;
  if (precision > MAX_PRECISION) return SIMPLE.string!;
  const physical = precision > 18 ? fixed(16) : ({ type: precision > 9 ? 'INT64' : 'INT32' } as const);
  const limit = 10n ** BigInt(precision);
  return {
    element: { ...physical, ...size, converted_type: 'DECIMAL', logical_type: { type: 'DECIMAL', ...size } },
    getter: (column) => (slot) => unscaled(column.get(slot) as string, precision, scale, limit),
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

function time(
  schema: Schema,
  type: TimestampNode | DurationNode,
  { ticks }: Settings,
  { column, isAll }: Sample,
): LeafType {
  // Parquet's INTERVAL counts months, days and whole milliseconds, and none below zero.
  if (type.kind === 'duration' && !type.time) return SIMPLE.i64!;
  if (type.kind === 'timestamp' && type.date) return DATE;
  if (type.unit !== '100ns') return { element: timeElement(schema, type.kind, type.unit) };
  const first = (column?.values ?? []) as bigint[];
  // More engines read microseconds, but later rows may need the finer unit.
  const choices = isAll ? (['us', 'ns', 'int64'] as const) : TICKS;
  const unit = ticks ?? choices.find((choice) => first.every((count) => FROM_TICKS[choice](count) !== undefined))!;
  if (unit === 'int64') return SIMPLE.i64!;
  return {
    element: timeElement(schema, type.kind, unit),
    getter: stored((count: bigint) => {
      const converted = FROM_TICKS[unit](count);
      if (converted !== undefined) return converted;
      const advice = `Set ticks to '${unit === 'ns' ? 'us' : 'ns'}' if that holds every row, or else to 'int64'.`;
      throw new ByteloomError('range', `${count} units of 100 ns are not a 64-bit count of ${unit}`, { advice });
    }),
  };
}

export function dependsOnData(schema: Schema): boolean {
  const { type } = unwrap(schema);
  return type.kind === 'decimal' || ('unit' in type && type.unit === '100ns');
}

export function leafType(schema: Schema, settings: Settings, sample: Sample): LeafType {
  const { type } = unwrap(schema);
  if (isJson(schema)) return { element: JSON_TEXT, getter: stored((value) => toJsonText(value, settings.maxDepth)) };
  if (type.kind === 'enum') {
    const { format } = textFormOf(type);
    // Marked as text and not as ENUM, which several readers take for bytes.
    return { element: TEXT, getter: stored((value) => check.string(format(value))) };
  }
  if (type.kind === 'decimal') return decimal(schema, sample);
  return 'unit' in type ? time(schema, type, settings, sample) : SIMPLE[type.kind]!;
}
