import { toBytes } from '../bytes/input.js';
import { allocateOrdinary } from '../bytes/memory.js';
import { reinterpret, type TypedArray } from '../bytes/reinterpret.js';
import { checkUtf8, readUtf8 } from '../bytes/utf8.js';
import { ByteloomError, within, withinRow } from '../errors.js';
import { NUMBERS, storageOf } from '../schema/numbers.js';
import type { BareNode, Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { normalize } from '../values/containers.js';
import { check, mismatch } from '../values/scalars.js';
import { BitVector } from './bit-vector.js';
import { checkRefined } from './check-refined.js';
import { Column, type ColumnParts } from './column.js';
import { childFields, columnLayout, rootSchema, slotWidth } from './layout.js';
import { Table } from './table.js';

/** Memory in Arrow's layout, which may be longer than `length` needs. A Column is one. */
export interface ColumnBuffers extends Omit<ColumnParts, 'children'> {
  readonly children?: readonly ColumnBuffers[];
}

/** What a column knows of its parents. */
interface Context {
  /** Whether a row reaches the slot. What lies under a null, or between lists, may be anything. */
  reached(index: number): boolean;
  /** Gives an error the path of the slot. */
  locate(error: unknown, index: number): unknown;
}

const malformed = (problem: string) => new ByteloomError('malformed', problem);

function needs(what: string, wanted: number, found = 0): void {
  if (found < wanted) throw malformed(`expected ${wanted} ${what}, found ${found}`);
}

function eachNull(validity: BitVector | undefined, visit: (index: number) => void): void {
  if (!validity) return;
  const { bytes, offset, length } = validity;
  for (let at = 0; at < bytes.length; at++) {
    for (let clear = ~bytes[at]! & 0xff; clear !== 0; clear &= clear - 1) {
      const index = 8 * at + 31 - Math.clz32(clear & -clear) - offset;
      if (index >= 0 && index < length) visit(index);
    }
  }
}

/** Whether any null hides something other than zero. A value is `width` units. */
function hidesValues(units: Uint8Array | Int32Array, width: number, { bytes, offset, length }: BitVector): boolean {
  let hidden = 0;
  for (let at = 0; at < bytes.length; at++) {
    for (let clear = ~bytes[at]! & 0xff; clear !== 0; clear &= clear - 1) {
      const index = 8 * at + 31 - Math.clz32(clear & -clear) - offset;
      if (index >= 0 && index < length) for (let k = 0; k < width; k++) hidden |= units[index * width + k]!;
    }
  }
  return hidden !== 0;
}

/** Fixed-width values in which each null reads as zero. They are copied only if that is not so already. */
export function zeroUnderNulls(values: TypedArray, validity: BitVector, allocate = allocateOrdinary): TypedArray {
  const [given, width] = [toBytes(values), values.byteLength / validity.length];
  const units = (width | given.byteOffset) % 4 === 0 ? reinterpret(given, Int32Array) : given;
  if (!hidesValues(units, width / units.BYTES_PER_ELEMENT, validity)) return values;
  const bytes = allocate(given.length);
  bytes.set(given);
  eachNull(validity, (index) => bytes.fill(0, index * width, (index + 1) * width));
  return reinterpret<TypedArray>(bytes, values.constructor as typeof Int8Array);
}

/** The values as the type's own array. */
function fixedValues(type: BareNode, { length, values, validity }: ColumnBuffers): TypedArray {
  const { array } = NUMBERS[storageOf(type) ?? 'u8'];
  const size = length * slotWidth(type) * array.BYTES_PER_ELEMENT;
  needs('bytes of values', size, (values as TypedArray | undefined)?.byteLength);
  const own = reinterpret<TypedArray>(toBytes((values ?? new Uint8Array()) as TypedArray).subarray(0, size), array);
  return validity ? zeroUnderNulls(own, validity) : own;
}

function checkOffsets({ length, offsets }: ColumnBuffers): Int32Array {
  if (length === 0) return new Int32Array(1);
  needs('offsets', length + 1, offsets?.length);
  for (let index = 0, last = 0; index <= length; last = offsets![index++]!) {
    if (offsets![index]! < last) throw malformed(`offset ${index} is ${offsets![index]}, below ${last}`);
  }
  return offsets!.subarray(0, length + 1);
}

/** Whether all the text is valid and no value starts inside a character, which spares a check of each value. */
function isWholeText(data: Uint8Array, offsets: Int32Array): boolean {
  const end = offsets.at(-1)!;
  try {
    checkUtf8(data, offsets[0]!, end);
  } catch {
    return false;
  }
  for (let i = 0; offsets[i]! < end; i++) if ((data[offsets[i]!]! & 0xc0) === 0x80) return false;
  return true;
}

/** The list that holds an item, or -1. */
function ownerOf(offsets: Int32Array, item: number): number {
  let [low, high] = [0, offsets.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (offsets[middle]! <= item) low = middle + 1;
    else high = middle;
  }
  return low === offsets.length ? -1 : low - 1;
}

function columnOf(schema: Schema, given: ColumnBuffers, length: number, { reached, locate }: Context): Column {
  const { type, nullable } = unwrap(schema);
  const layout = columnLayout(schema);
  needs('values', length, given.length);
  if (given.validity) needs('validity bits', length, given.validity.length);
  const bits = given.validity?.slice(0, length);
  const buffers = { ...given, length, validity: bits };
  const live = (index: number) => index >= 0 && (!bits || bits.get(index)) && reached(index);

  function eachLive(visit: (index: number) => void): void {
    let index = 0;
    try {
      for (; index < length; index++) if (live(index)) visit(index);
    } catch (error) {
      throw locate(error, index);
    }
  }

  function text(): Partial<ColumnParts> {
    const [offsets, data = new Uint8Array()] = [checkOffsets(buffers), given.data];
    needs('bytes of data', offsets[length]!, data.length);
    if (type.kind === 'decimal') eachLive((i) => check.decimal(readUtf8(data, offsets[i], offsets[i + 1])));
    else if (layout === 'text' && !isWholeText(data, offsets)) {
      eachLive((i) => readUtf8(data.subarray(offsets[i], offsets[i + 1])));
    }
    return { offsets, data };
  }

  function nested(): Partial<ColumnParts> {
    const fields = childFields(schema);
    const offsets = layout === 'struct' || 'length' in type ? undefined : checkOffsets(buffers);
    const width = slotWidth(type);
    const owner = (item: number) => (offsets ? ownerOf(offsets, item) : Math.floor(item / width));
    needs('children', fields.length, given.children?.length);
    const children = fields.map(({ name, type: child }, k) => {
      const step = (item: number) =>
        layout === 'struct' ? name : item - (offsets?.[owner(item)] ?? owner(item) * width);
      try {
        return columnOf(child, given.children![k]!, offsets?.[length] ?? length * width, {
          reached: (item) => live(owner(item)),
          locate: (error, item) => locate(within(error, step(item)), owner(item)),
        });
      } catch (error) {
        throw error instanceof ByteloomError && error.path?.startsWith('rows[') ? error : within(error, name);
      }
    });
    return { offsets, children };
  }

  function parts(): Partial<ColumnParts> {
    if (layout === 'numbers' || layout === 'uuid') return { values: fixedValues(type, buffers) };
    if (layout === 'text' || layout === 'bytes') return text();
    if (layout !== 'bits' && layout !== 'objects') return nested();
    needs('values', length, given.values?.length);
    if (layout === 'bits') return { values: (given.values as BitVector).slice(0, length) };
    const values = new Array<unknown>(length).fill(null);
    eachLive((i) => (values[i] = normalize(schema, (given.values as unknown[])[i]) ?? null));
    return { values };
  }

  if (!nullable && type.kind !== 'any') {
    eachNull(bits, (index) => {
      if (reached(index)) throw locate(mismatch(type.kind, null), index);
    });
  }
  const checked = parts();
  const validity = nullable ? (bits ?? new BitVector(length).fill(true)) : undefined;
  return checkRefined(new Column(schema, { ...checked, length, validity }), locate, reached);
}

/**
 * A table on existing memory, after checking its lengths, offsets, nulls, text, dates, times and unions. `rows` is the rows as one
 * column, whose children are a record's fields. Errors count rows from `firstRow`.
 */
export function tableFromBuffers<S extends Schema>(schema: S, rows: ColumnBuffers, firstRow = 0): Table<S> {
  const { length } = rows;
  if (!Number.isInteger(length) || length < 0 || length >= 2 ** 31) throw malformed(`${length} is not a row count`);
  const locate = (error: unknown, index: number) => withinRow(error, firstRow + index);
  return new Table(schema, columnOf(rootSchema(schema), rows, length, { reached: () => true, locate }));
}
