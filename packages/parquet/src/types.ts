// What each of Parquet's leaf types reads as. The way back is in write/leaves.ts.
import { t, type Schema } from '@byteloom/core';
import { isRecursive, unwrap } from '@byteloom/core/plugin';
import type { ConvertedType, LogicalType, SchemaElement, TimeUnit } from 'hyparquet';
import { malformed } from './errors.js';

/** In a file's metadata: the row type as a saved schema, as Parquet's types say less. */
export const SAVED = 'byteloom:schema';
/** In a file's metadata: each row is the value of the only column. */
export const BOXED = 'byteloom:boxed';

/** Decimals of more digits are not from any engine, and would be slow to print. */
const MAX_DIGITS = 1000;

/** Whether values have no column layout, and so are written as JSON. */
export const isJson = (schema: Schema): boolean => isRecursive(schema) || unwrap(schema).type.kind === 'any';

/** Parquet's rows are records of at least one column, and never null. Any other row becomes one column. */
export function isBoxed(schema: Schema): boolean {
  const { type, nullable } = unwrap(schema);
  return nullable || type.kind !== 'struct' || type.fields.length === 0;
}

const INTERVAL = t.struct({ months: t.u32, days: t.u32, milliseconds: t.u32 }, { name: 'Interval' });

const integer = (bitWidth: number, isSigned: boolean): LogicalType => ({ type: 'INTEGER', bitWidth, isSigned });
const time = (type: 'TIME' | 'TIMESTAMP', unit: TimeUnit): LogicalType => ({ type, unit, isAdjustedToUTC: true });

const LEGACY: Partial<Record<ConvertedType, LogicalType>> = {
  UTF8: { type: 'STRING' },
  ENUM: { type: 'ENUM' },
  JSON: { type: 'JSON' },
  DATE: { type: 'DATE' },
  INTERVAL: { type: 'INTERVAL' },
  TIME_MILLIS: time('TIME', 'MILLIS'),
  TIME_MICROS: time('TIME', 'MICROS'),
  TIMESTAMP_MILLIS: time('TIMESTAMP', 'MILLIS'),
  TIMESTAMP_MICROS: time('TIMESTAMP', 'MICROS'),
  INT_8: integer(8, true),
  INT_16: integer(16, true),
  UINT_8: integer(8, false),
  UINT_16: integer(16, false),
  UINT_32: integer(32, false),
  UINT_64: integer(64, false),
};

/** A leaf's annotation, from either of the two places that may hold it. */
export function logicalTypeOf(element: SchemaElement): LogicalType | undefined {
  const { logical_type, converted_type, precision, scale = 0 } = element;
  // DuckDB marks an interval as of the unknown type too.
  if (logical_type?.type && converted_type !== 'INTERVAL') return logical_type;
  if (converted_type === 'DECIMAL') return { type: 'DECIMAL', precision: precision!, scale };
  return converted_type && LEGACY[converted_type];
}

const PHYSICAL = {
  BOOLEAN: { width: 1, schema: t.bool },
  INT32: { width: 4, schema: t.i32 },
  INT64: { width: 8, schema: t.i64 },
  INT96: { width: 12, schema: t.timestamp('ns') },
  FLOAT: { width: 4, schema: t.f32 },
  DOUBLE: { width: 8, schema: t.f64 },
  BYTE_ARRAY: { width: 0, schema: t.bytes },
  FIXED_LEN_BYTE_ARRAY: { width: 0, schema: t.bytes },
};

/** The bytes of one value, or 0 where each has its own length. A boolean takes a byte here. */
export function widthOf({ type, type_length: length }: SchemaElement): number {
  if (type !== 'FIXED_LEN_BYTE_ARRAY') return PHYSICAL[type!].width;
  if (Number.isInteger(length) && length! > 0) return length!;
  throw malformed(`a fixed-length column has a length of ${String(length)}`);
}

/** The type for an annotation, or nothing if the annotation cannot stand on that physical type. */
function annotated(logical: LogicalType | undefined, element: SchemaElement): Schema | false {
  const { type } = element;
  const isFixed = (width: number) => type === 'FIXED_LEN_BYTE_ARRAY' && element.type_length === width;
  switch (logical?.type) {
    case 'STRING':
    case 'ENUM':
    case 'JSON':
      return type!.endsWith('BYTE_ARRAY') && t.string;
    case 'UUID':
      return isFixed(16) && t.uuid;
    case 'FLOAT16':
      return isFixed(2) && t.f16;
    case 'INTERVAL':
      return isFixed(12) && INTERVAL;
    case 'DATE':
      return type === 'INT32' && t.date;
    case 'TIME':
      return type === (logical.unit === 'MILLIS' ? 'INT32' : 'INT64') && t.time(logical.unit === 'NANOS' ? 'ns' : 'us');
    case 'TIMESTAMP': {
      const utc = logical.unit === 'MILLIS' ? t.timestamp() : t.timestamp(logical.unit === 'NANOS' ? 'ns' : 'us');
      return type === 'INT64' && (logical.isAdjustedToUTC ? utc : t.hint(utc, { parquet: { timezone: null } }));
    }
    case 'INTEGER': {
      const { bitWidth, isSigned } = logical;
      const fits = type === 'INT32' ? [8, 16, 32].includes(bitWidth) : type === 'INT64' && bitWidth === 64;
      return fits && t[`${isSigned ? 'i' : 'u'}${bitWidth as 8}`];
    }
    case 'DECIMAL': {
      const { precision, scale } = logical;
      const sized = [precision, scale].every(Number.isInteger) && scale >= 0 && scale <= precision;
      const fits = sized && precision > 0 && precision <= MAX_DIGITS && /^INT(?:32|64)|BYTE_ARRAY$/.test(type!);
      return fits && t.hint(t.decimal, { parquet: { precision, scale } });
    }
    default:
      return PHYSICAL[type!].schema;
  }
}

/** What a leaf reads as by its Parquet type alone. */
export function leafSchema(element: SchemaElement): Schema {
  const logical = logicalTypeOf(element);
  widthOf(element);
  const schema = annotated(logical, element);
  if (schema) return schema;
  throw malformed(`a column of ${element.type} is marked as a ${logical!.type} that it cannot hold`);
}
