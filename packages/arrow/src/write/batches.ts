import { BitVector, ByteloomError, t, Table, type Column, type Schema, type StructNode } from '@byteloom/core';
import { checkRefined, DecimalSizes, describe, rowColumn, splitDecimal, toJsonText } from '@byteloom/core/plugin';
import { unwrap, within, withinRow } from '@byteloom/core/plugin';
import * as f from '@uwdata/flechette';
import { Type, type DataType, type DecimalType, type ExtractionOptions } from '@uwdata/flechette';
import { childrenOf, type ArrowSchema } from '../arrays.js';
import type { TypeOptions } from '../options.js';
import { arrowSchema, isBoxed, isJson } from '../types.js';
import { dictionaryOf } from './enums.js';

export interface WriteContext {
  readonly maxDepth: number;
  readonly firstRow: number;
  readonly extraction?: ExtractionOptions;
}

/** The cause of a `range` error that writing ticks as integers would avoid. */
export const TICKS_OVERFLOW = 'ticks';

/** A bitmap that starts at bit 0 and ends in zeros. Only a slice needs a copy for that. */
function bitmapOf({ bytes, offset, length }: BitVector): Uint8Array {
  const [size, spare] = [Math.ceil(length / 8), -length & 7];
  if (offset === 0 && !(bytes[size - 1]! >> (8 - spare))) return bytes.subarray(0, size);
  const copy = new Uint8Array(size);
  for (let i = 0; i < size; i++) copy[i] = (bytes[i]! | (bytes[i + 1]! << 8)) >> offset;
  copy[size - 1]! &= 0xff >> spare;
  return copy;
}

function nanosecondsOf(ticks: bigint): bigint {
  if (BigInt.asIntN(64, ticks * 100n) === ticks * 100n) return ticks * 100n;
  const problem = `${ticks} units of 100 ns do not fit Arrow's nanoseconds, which reach 292 years either way`;
  throw new ByteloomError('range', problem, { advice: "Set ticks to 'int64'.", cause: TICKS_OVERFLOW });
}

function unscaled(text: string, { precision, scale }: DecimalType): bigint {
  const parts = splitDecimal(text);
  const [scaled, divisor] = [parts.coefficient * 10n ** BigInt(scale), 10n ** BigInt(parts.scale)];
  const value = scaled / divisor;
  if (value * divisor === scaled && value < 10n ** BigInt(precision)) return parts.negative ? -value : value;
  const problem = `${describe(text)} does not fit a decimal of ${precision} digits and ${scale} places`;
  throw new ByteloomError('range', problem, {
    advice: 'Give the field a hint { arrow: { precision, scale } } that holds it.',
  });
}

/** flechette does not export the class. */
type DictionaryBatch = f.Batch<unknown> & { setDictionary(names: f.Column<string>): f.Batch<unknown> };

type Locate = (error: unknown, index: number) => unknown;

/** Whether a row reaches a slot. One under a null may hold anything. */
type Reached = (index: number) => boolean;

/** The list that holds an item: the last that starts at or before it. */
function ownerOf(offsets: Int32Array, item: number): number {
  let [low, high] = [0, offsets.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (offsets[middle]! <= item) low = middle;
    else high = middle;
  }
  return low;
}

const DAY = 86_400_000;

function daysOf(column: Column, locate: Locate, reached: Reached): Int32Array {
  const values = column.values as BigInt64Array;
  const days = new Int32Array(values.length);
  let index = 0;
  try {
    for (; index < days.length; index++) {
      const milliseconds = Number(values[index]);
      days[index] = milliseconds / DAY;
      // A task may have written anything to the column. Reading the slot words the error.
      if (days[index]! * DAY !== milliseconds && reached(index)) column.get(index);
    }
  } catch (error) {
    throw locate(error, index);
  }
  return days;
}

function batchOf(
  column: Column,
  type: DataType,
  locate: Locate,
  reached: Reached,
  context: WriteContext,
): f.Batch<unknown> {
  const { length, nullCount, values, offsets, data, schema } = column;
  const ours = unwrap(schema).type;
  const [from = 0, to] = [offsets?.[0], offsets?.[length]];
  // A task may have written anything to the column. Dates are checked as they are converted.
  if (type.typeId !== Type.Date) checkRefined(column, locate, reached);

  function each<T>(change: (index: number) => T): T[] {
    return Array.from({ length }, (_, index) => {
      try {
        return change(index);
      } catch (error) {
        throw locate(error, index);
      }
    });
  }

  function children(inner: DataType): f.Batch<unknown>[] {
    const width = 'stride' in type ? type.stride : 1;
    const slotOf = (item: number) => (offsets ? ownerOf(offsets, from + item) : Math.floor(item / width));
    const reachedItem: Reached = (item) => column.validity?.get(slotOf(item)) !== false && reached(slotOf(item));
    return childrenOf(inner).map(({ name, type: childType }, k) => {
      const child = offsets ? column.children[k]!.slice(from, to) : column.children[k]!;
      const place: Locate = (error, item) => {
        const owner = slotOf(item);
        const step = ours.kind === 'struct' ? name : from + item - (offsets?.[owner] ?? owner * width);
        return locate(within(error, step), owner);
      };
      return batchOf(child, childType, place, reachedItem, context);
    });
  }

  function buffers(): object {
    if (isJson(schema)) {
      const texts = each((i) => (column.validity?.get(i) === false ? '' : toJsonText(column.get(i), context.maxDepth)));
      const text = Table.fromRows(t.string, texts).column('value');
      return { offsets: text.offsets, values: text.data };
    }
    if (type.typeId === Type.Decimal) {
      // Under a null record, the text is empty.
      const numbers = each((i) => unscaled((column.get(i) as string | null) || '0', type));
      const words = type.bitWidth / 64;
      const wordAt = (_: unknown, k: number) => numbers[Math.floor(k / words)]! >> BigInt(64 * (k % words));
      return { values: BigUint64Array.from({ length: length * words }, wordAt) };
    }
    if (type.typeId === Type.Dictionary) return { values: dictionaryOf(type, column).codesOf(column, locate, reached) };
    if (type.typeId === Type.Date) return { values: daysOf(column, locate, reached) };
    if ('unit' in ours && ours.unit === '100ns' && type.typeId !== Type.Int) {
      return { values: BigInt64Array.from(each((i) => nanosecondsOf((values as BigInt64Array)[i]!))) };
    }
    if (values) return { values: values instanceof BitVector ? bitmapOf(values) : values };
    const own = from === 0 ? offsets : offsets!.map((offset) => offset - from);
    if (data) return { offsets: own, values: data.subarray(from, to) };
    if (type.typeId !== Type.Map) return { offsets: own, children: children(type) };
    const entries = type.children[0].type;
    return { offsets: own, children: [create(entries, { length: to! - from, children: children(entries) })] };
  }

  function create(of: DataType, parts: object): f.Batch<unknown> {
    const Batch = f.batchType(of, context.extraction) as new (parts: object) => f.Batch<unknown>;
    return new Batch({ type: of, nullCount: 0, validity: new Uint8Array(), ...parts });
  }

  const batch = create(type, {
    length,
    ...(nullCount > 0 && { nullCount, validity: bitmapOf(column.validity!) }),
    ...buffers(),
  });
  if (type.typeId !== Type.Dictionary) return batch;
  return (batch as DictionaryBatch).setDictionary(dictionaryOf(type, column).takeNames(type));
}

function columnsOf(table: Table): Column[] {
  const schema: Schema = table.schema;
  if (!isBoxed(schema)) return (unwrap(schema).type as StructNode).fields.map(({ name }) => table.column(name));
  if (unwrap(schema).type.kind !== 'struct' && !isJson(schema)) return [table.column('value')];
  return [Table.fromColumns(t.struct({ value: schema }), { value: table.toRows() }).column('value')];
}

/** A flechette table on the same memory, but for what Arrow stores differently. */
export function flechetteTable(schema: ArrowSchema, table: Table | undefined, context: WriteContext): f.Table {
  // A row that is a union is spread over the columns.
  if (table && !isBoxed(table.schema))
    checkRefined(rowColumn(table), (error, index) => withinRow(error, context.firstRow + index));
  const columns = table && columnsOf(table);
  const children = schema.fields.map(({ name, type }, k) => {
    const locate: Locate = (error, index) => withinRow(within(error, name), context.firstRow + index);
    return new f.Column(columns ? [batchOf(columns[k]!, type, locate, () => true, context)] : [], type);
  });
  return new f.Table(schema, children, context.extraction?.useProxy);
}

/**
 * Writes the first table, which settles what the options leave open: the sizes of decimals, and whether ticks fit
 * nanoseconds.
 */
export function writeFirst<T>(
  schema: Schema,
  table: Table | undefined,
  options: TypeOptions,
  write: (schema: ArrowSchema) => T,
): T {
  const sizes = options.decimalType === 'decimal' ? new DecimalSizes(schema, 'arrow') : undefined;
  if (table) sizes?.add(table);
  const sized = sizes?.schema ?? schema;
  try {
    return write(arrowSchema(sized, options));
  } catch (error) {
    if (options.ticks || (error as Error).cause !== TICKS_OVERFLOW) throw error;
    return write(arrowSchema(sized, { ...options, ticks: 'int64' }));
  }
}
