import { BitVector, t, Table, toBytes, type Column, type Schema, type StructNode } from '@byteloom/core';
import { fromJsonText, NUMBERS, storageOf, tableFromBuffers, take, unwrap, within } from '@byteloom/core/plugin';
import type { ColumnBuffers } from '@byteloom/core/plugin';
import { DateUnit, Type, UnionMode, type DataType, type Field, type IntType, type UnionType } from '@uwdata/flechette';
import { childrenOf, type ArrowArray, type Budget } from '../arrays.js';
import { malformed } from '../ipc/flatbuffer.js';
import { isJson, plainSchema } from '../types.js';
import { ARROW_UNITS, bitsOf, decimalsOf, integersOf, itemsOf, offsetsFor, positionsOf } from './values.js';
import { rescale, unfoldViews, type ArrayClass } from './values.js';

export interface Context {
  readonly budget: Budget;
  readonly maxDepth: number;
}

/** Arrays that are about to be picked from, checked and joined. */
function checked(field: Field, arrays: readonly ArrowArray[], context: Context): Column {
  const schema = plainSchema({ ...field, nullable: true });
  const row = t.struct({ [field.name]: schema });
  const tables = arrays.map((array) =>
    tableFromBuffers(row, { length: array.length, children: [buffersOf(schema, field, array, context)] }),
  );
  return (tables.length === 1 ? tables[0]! : Table.concat(tables)).column(field.name as never);
}

/** A Union as a record of nullable members, each unfolded to the full length. */
function unionOf(type: UnionType, array: ArrowArray, context: Context): ColumnBuffers {
  const { length } = array;
  const ids = itemsOf(array.typeIds, Int8Array, length) as Int8Array;
  const offsets = type.mode === UnionMode.Dense ? positionsOf(array.offsets, type, length) : undefined;
  // Only before version 5 of the metadata has a Union a bitmap.
  const marked = array.nullCount > 0 && array.validity?.length ? bitsOf(array.validity, length) : undefined;
  const isKnown = new Set(type.typeIds);
  const stray = ids.findIndex((id, i) => !isKnown.has(id) && marked?.get(i) !== false);
  if (stray >= 0) throw malformed(`value ${stray} has the type id ${ids[stray]}, which no member of the Union has`);

  const [indices, present] = [new Int32Array(length), new Uint8Array(Math.ceil(length / 8))];
  const children = type.children.map((field, k) => {
    const [values, id] = [checked(field, [array.children![k]!], context), type.typeIds[k]];
    for (let i = 0; i < length; i++) {
      const isSet = ids[i] === id && marked?.get(i) !== false;
      const index = (indices[i] = isSet ? (offsets ? offsets[i]! : i) : -1);
      if (isSet && !(index >= 0 && index < values.length)) throw malformed(`value ${i} points outside its member`);
    }
    const member = take(values, indices, context.budget.spend);
    member.validity!.bytes.forEach((byte, at) => (present[at]! |= byte));
    return member;
  });
  return { length, validity: BitVector.view(present, length), children };
}

const dictionaries = /* @__PURE__ */ new WeakMap<object, { type: DataType; column: Column }>();

/** An Arrow array in the layout of `schema`, which is what its field reads as. Core checks what is passed on. */
export function buffersOf(schema: Schema, field: Field, array: ArrowArray, context: Context): ColumnBuffers {
  const { budget, maxDepth } = context;
  if (isJson(schema)) {
    const texts = checked(field, [array], context);
    const values = texts.toArray().map((text) => (text ? fromJsonText(text as string, maxDepth) : null));
    return { length: array.length, validity: texts.validity, values };
  }
  const [{ type }, { length }, ours] = [field, array, unwrap(schema).type];
  if (type.typeId === Type.Union) return unionOf(type, array, context);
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
      const indices = new Int32Array(runs[length]!);
      for (let i = 0, at = 0; i < length; i++) for (let from = starts[i]!; at < runs[i + 1]!;) indices[at++] = from++;
      return of({ offsets: runs, children: [take(items, indices, budget.spend)] });
    }
    case Type.RunEndEncoded: {
      const values = checked(second, [array.children![1]!], context);
      const ends = integersOf(array.children![0]!, first.type as IntType);
      const indices = new Int32Array(length);
      for (let run = 0, at = 0; at < length; at = Number(ends[run++])) {
        if (run >= values.length || !(ends[run]! > at)) throw malformed('the runs do not cover the column');
        indices.fill(run, at, Number(ends[run]));
      }
      return take(values, indices, budget.spend);
    }
    case Type.Dictionary: {
      const { dictionary = { data: [] } } = array;
      const keys = integersOf(array, type.indices);
      if (dictionaries.get(dictionary)?.type !== type.dictionary) {
        const inner = { ...field, type: type.dictionary };
        const empty = () =>
          Table.fromRows(t.struct({ empty: plainSchema({ ...inner, nullable: true }) }), []).column('empty');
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
      return take(column, indices, budget.spend);
    }
    default:
      return of({ values: itemsOf(array.values, NUMBERS[storageOf(ours)!].array, length) });
  }
}
