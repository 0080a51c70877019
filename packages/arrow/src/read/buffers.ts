import { BitVector, ByteloomError, reinterpret, t, Table, toBytes } from '@byteloom/core';
import type { Column, Schema, StructNode, TypedArray } from '@byteloom/core';
import {
  joinDecimal,
  NANOSECONDS,
  NUMBERS,
  storageOf,
  tableFromBuffers,
  unwrap,
  viewOf,
  within,
} from '@byteloom/core/plugin';
import type { ColumnBuffers } from '@byteloom/core/plugin';
import { DateUnit, Type, type DataType, type DecimalType, type Field, type IntType } from '@uwdata/flechette';
import { childrenOf, type ArrowArray, type Budget } from '../arrays.js';
import { malformed } from '../ipc/flatbuffer.js';
import { fromJsonText } from '../json-text.js';
import { isJson, plainSchema } from '../types.js';
import { offsetsFor, spread, take } from './take.js';

export interface Context {
  readonly budget: Budget;
  readonly maxDepth: number;
}

type ArrayClass = (typeof NUMBERS)[keyof typeof NUMBERS]['array'];

/** The first `count` items of a buffer. */
function itemsOf(buffer: TypedArray | null | undefined, type: ArrayClass, count: number): TypedArray {
  const [bytes, size] = [toBytes(buffer ?? new Uint8Array()), count * type.BYTES_PER_ELEMENT];
  if (bytes.length < size) throw malformed(`expected a buffer of ${size} bytes, found ${bytes.length}`);
  return reinterpret<TypedArray>(bytes.subarray(0, size), type);
}

const bitsOf = (buffer: TypedArray | null | undefined, length: number) =>
  BitVector.view(itemsOf(buffer, Uint8Array, Math.ceil(length / 8)), length);

/** Offsets or sizes in 32 bits. One that needs more becomes -1, which no check lets through. */
function positionsOf(buffer: TypedArray | undefined, type: DataType, count: number): Int32Array {
  if (!('offsets' in type) || type.offsets !== BigInt64Array) return itemsOf(buffer, Int32Array, count) as Int32Array;
  const words = itemsOf(buffer, Int32Array, 2 * count) as Int32Array;
  const narrow = new Int32Array(count);
  for (let i = 0; i < count; i++) narrow[i] = words[2 * i + 1] === 0 ? words[2 * i]! : -1;
  return narrow;
}

const integersOf = ({ values, length }: ArrowArray, { signed, bitWidth }: IntType) =>
  itemsOf(values, NUMBERS[`${signed ? 'i' : 'u'}${bitWidth}`].array, length);

/** Arrays that are about to be picked from, checked and joined. */
function checked(field: Field, arrays: readonly ArrowArray[], context: Context): Column {
  const schema = plainSchema({ ...field, nullable: true });
  const row = t.struct({ [field.name]: schema });
  const tables = arrays.map((array) =>
    tableFromBuffers(row, { length: array.length, children: [buffersOf(schema, field, array, context)] }),
  );
  return (tables.length === 1 ? tables[0]! : Table.concat(tables)).column(field.name as never);
}

const dictionaries = /* @__PURE__ */ new WeakMap<object, { type: DataType; column: Column }>();

/** Nanoseconds in each of Arrow's units. */
const ARROW_UNITS = [1_000_000_000n, 1_000_000n, 1000n, 1n];

function rescale(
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

function decimalsOf({ values, length }: ArrowArray, { bitWidth, scale }: DecimalType): string[] {
  const words = itemsOf(values, Uint32Array, (length * bitWidth) / 32) as Uint32Array;
  return Array.from({ length }, (_, i) => {
    let bits = 0n;
    for (let k = ((i + 1) * bitWidth) / 32; k > (i * bitWidth) / 32;) bits = (bits << 32n) | BigInt(words[--k]!);
    const value = BigInt.asIntN(bitWidth, bits) * 10n ** BigInt(Math.max(-scale, 0));
    return joinDecimal({ negative: value < 0n, coefficient: value < 0n ? -value : value, scale: Math.max(scale, 0) });
  });
}

/** Each view is a length, then up to 12 bytes of the value itself, or else a prefix, a buffer and an offset. */
function unfoldViews({ values, data = [], length }: ArrowArray, isValid: (index: number) => boolean, budget: Budget) {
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

/** An Arrow array in the layout of `schema`, which is what its field reads as. Core checks what is passed on. */
export function buffersOf(schema: Schema, field: Field, array: ArrowArray, context: Context): ColumnBuffers {
  const { budget, maxDepth } = context;
  if (isJson(schema)) {
    const texts = checked(field, [array], context);
    const values = texts.toArray().map((text) => (text ? fromJsonText(text as string, maxDepth) : null));
    return { length: array.length, validity: texts.validity, values };
  }
  const [{ type }, { length }, ours] = [field, array, unwrap(schema).type];
  const unmarked = type.typeId === Type.Null || type.typeId === Type.RunEndEncoded || array.nullCount === 0;
  const validity = unmarked ? undefined : bitsOf(array.validity, length);
  const isValid = (index: number) => !validity || validity.get(index);
  const of = (parts: Partial<ColumnBuffers>): ColumnBuffers => ({ ...parts, length, validity });
  const offsets = () => positionsOf(array.offsets, type, length && length + 1);
  const [first, second] = childrenOf(type) as [Field, Field];

  function child(inner: Schema, innerField: Field, innerArray = array.children![0]!): ColumnBuffers {
    try {
      return buffersOf(inner, innerField, innerArray, context);
    } catch (error) {
      throw within(error, innerField.name);
    }
  }

  // Such values take no bytes, so only the budget stands between a damaged length and an endless table.
  const isHollow = type.typeId === Type.Struct ? !first : 'stride' in type && type.stride === 0;
  if (isHollow || type.typeId === Type.Null || type.typeId === Type.RunEndEncoded) budget.spend(8 * length);

  switch (type.typeId) {
    case Type.Null:
      return { length, validity: new BitVector(length), offsets: new Int32Array(length + 1) };
    case Type.Bool:
      return of({ values: bitsOf(array.values, length) });
    case Type.Date:
    case Type.Time:
    case Type.Timestamp:
    case Type.Duration: {
      const days = type.unit === DateUnit.DAY ? 86_400n * ARROW_UNITS[0]! : ARROW_UNITS[1]!;
      const from = type.typeId === Type.Date ? days : ARROW_UNITS[type.unit]!;
      const counts = itemsOf(array.values, type.values as ArrayClass, length);
      return of({ values: rescale(counts, from, (ours as { unit: 'ms' }).unit, isValid) });
    }
    case Type.Decimal: {
      const texts = Table.fromRows(t.string, decimalsOf(array, type)).column('value');
      return of({ offsets: texts.offsets, data: texts.data });
    }
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary:
      return of({ offsets: offsets(), data: toBytes(array.values!) });
    case Type.Utf8View:
    case Type.BinaryView:
      return of(unfoldViews(array, isValid, budget));
    case Type.FixedSizeBinary: {
      const data = itemsOf(array.values, Uint8Array, length * type.stride) as Uint8Array;
      return of(
        ours.kind === 'uuid' ? { values: data } : { data, offsets: offsetsFor(length, () => type.stride, budget, 0) },
      );
    }
    case Type.List:
    case Type.LargeList:
      return of({ offsets: offsets(), children: [child((ours as { item: Schema }).item, first)] });
    case Type.FixedSizeList:
      return of({ children: [child((ours as { item: Schema }).item, first)] });
    case Type.Struct: {
      const { fields } = ours as StructNode;
      return of({ children: type.children.map((inner, k) => child(fields[k]!.type, inner, array.children![k])) });
    }
    case Type.Map: {
      const { key, value } = ours as { key: Schema; value: Schema };
      return of({ offsets: offsets(), children: child(t.struct({ key, value }), first).children });
    }
    case Type.ListView:
    case Type.LargeListView: {
      const items = checked(first, array.children!, context);
      const [starts, sizes] = [positionsOf(array.offsets, type, length), positionsOf(array.sizes, type, length)];
      const sizeOf = (i: number) => {
        if (!isValid(i)) return 0;
        if (starts[i]! >= 0 && sizes[i]! >= 0 && starts[i]! + sizes[i]! <= items.length) return sizes[i]!;
        throw malformed(`list ${i} points outside its items`);
      };
      const runs = offsetsFor(length, sizeOf, budget, 4);
      return of({
        offsets: runs,
        children: [
          take(
            items,
            spread(runs, (i) => starts[i]!),
            budget,
          ),
        ],
      });
    }
    case Type.RunEndEncoded: {
      const values = checked(second, [array.children![1]!], context);
      const ends = integersOf(array.children![0]!, first.type as IntType);
      const indices = new Int32Array(length);
      for (let run = 0, at = 0; at < length; at = Number(ends[run++])) {
        if (run >= values.length || !(ends[run]! > at)) throw malformed('the runs do not cover the column');
        indices.fill(run, at, Number(ends[run]));
      }
      return take(values, indices, budget);
    }
    case Type.Dictionary: {
      const { dictionary = { data: [] } } = array;
      const keys = integersOf(array, type.indices);
      if (dictionaries.get(dictionary)?.type !== type.dictionary) {
        const inner = { ...field, type: type.dictionary };
        const empty = () => Table.fromRows(t.struct({ empty: plainSchema(inner) }), []).column('empty');
        const column = dictionary.data.length > 0 ? checked(inner, dictionary.data, context) : empty();
        dictionaries.set(dictionary, { type: type.dictionary, column });
      }
      const { column } = dictionaries.get(dictionary)!;
      const indices = new Int32Array(length).fill(-1);
      for (let i = 0; i < length; i++) {
        if (!isValid(i)) continue;
        if (keys[i]! >= 0 && keys[i]! < column.length) indices[i] = Number(keys[i]);
        else throw malformed(`index ${keys[i]} is outside a dictionary of ${column.length} values`);
      }
      return take(column, indices, budget);
    }
    default:
      return of({ values: itemsOf(array.values, NUMBERS[storageOf(ours)!].array, length) });
  }
}
