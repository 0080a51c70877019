// A schema as Parquet's list of elements, and a column as the values that hyparquet-writer takes.
import { ByteloomError, type Column, type Schema } from '@byteloom/core';
import { check, checkRefined, setField, tooDeep, unwrap, within } from '@byteloom/core/plugin';
import type { SchemaElement } from 'hyparquet';
import { inside, type Path } from '../errors.js';
import type { Settings } from '../options.js';
import { isJson } from '../types.js';
import { dependsOnData, leafType, stored, type Getter, type LeafType } from './leaves.js';

export interface ColumnWriter {
  /** Its part of the file's schema, which may depend on what it has surveyed. */
  elements(): SchemaElement[];
  /** Chooses each type that depends on the data, from its first values. With `isAll`, no more rows follow. */
  survey(column: Column, isAll: boolean, isReached: (slot: number) => boolean): void;
  getter(column: Column): Getter;
  /** Whether the library takes a column's TypedArray as it is. */
  isDirect?(): boolean;
}

/** Where a type stands in the row. */
export interface Place {
  readonly path: Path;
  readonly depth: number;
  readonly settings: Settings;
}

type Head = Pick<SchemaElement, 'name' | 'repetition_type'>;

/** A column's children. A slice of lists shares its parent's items, of which only its own are given. */
export const partsOf = ({ offsets, children, length }: Column): readonly Column[] =>
  offsets ? children.map((child) => child.slice(offsets[0], offsets[length])) : children;

function leafWriter(schema: Schema, head: Head, { path, settings }: Place): ColumnWriter {
  let isOpen = dependsOnData(schema);
  let type: LeafType;
  try {
    type = leafType(schema, settings, { isAll: true });
  } catch (error) {
    throw inside(error, path);
  }
  return {
    elements: () => [{ ...head, ...type.element }],
    survey(column, isAll, isReached) {
      for (let slot = 0; isOpen && slot < column.length; slot++) {
        isOpen = !isReached(slot);
        if (!isOpen) type = leafType(schema, settings, { column, isAll });
      }
    },
    getter: (column) => (type.getter ?? stored())(column),
    isDirect: () => !type.getter,
  };
}

function listWriter(parts: Record<string, Schema>, width: number, head: Head, place: Place): ColumnWriter {
  const [mark, wrapper] = parts.key ? (['MAP', 'key_value'] as const) : (['LIST', 'list'] as const);
  const writers = Object.entries(parts).map(([name, part]) => columnWriter(part, name, place, name === 'key'));
  return {
    elements: () => [
      { ...head, num_children: 1, converted_type: mark, logical_type: { type: mark } },
      { name: wrapper, repetition_type: 'REPEATED', num_children: writers.length },
      ...writers.flatMap((writer) => writer.elements()),
    ],
    survey: (column, isAll, isReached) =>
      partsOf(column).forEach((part, k) =>
        writers[k]!.survey(part, isAll, (item) => !width || isReached(Math.floor(item / width))),
      ),
    getter(column) {
      const { offsets } = column;
      const [first, second] = partsOf(column).map((part, k) => writers[k]!.getter(part)) as [Getter, Getter?];
      const startOf = (slot: number) => (offsets ? offsets[slot]! - offsets[0]! : slot * width);
      return (slot) => {
        const items = [];
        for (let at = startOf(slot), end = startOf(slot + 1); at < end; at++) {
          items.push(second ? { key: first(at), value: second(at) } : first(at));
        }
        return items;
      };
    },
  };
}

function recordWriter(fields: readonly { name: string; type: Schema }[], head: Head, place: Place): ColumnWriter {
  const writers = fields.map(({ name, type }) => columnWriter(type, name, { ...place, path: [...place.path, name] }));
  return {
    elements: () => [{ ...head, num_children: writers.length }, ...writers.flatMap((writer) => writer.elements())],
    survey: ({ children }, ...rest) => writers.forEach((writer, k) => writer.survey(children[k]!, ...rest)),
    getter({ children }) {
      const getters = writers.map((writer, k) => writer.getter(children[k]!));
      return (slot) => {
        const record = {};
        let k = 0;
        try {
          for (; k < fields.length; k++) setField(record, fields[k]!.name, getters[k]!(slot));
        } catch (error) {
          throw within(error, fields[k]!.name);
        }
        return record;
      };
    },
  };
}

function bareWriter(schema: Schema, head: Head, place: Place): ColumnWriter {
  const { type } = unwrap(schema);
  const isEmpty = type.kind === 'struct' && type.fields.length === 0;
  if (isJson(schema) || isEmpty || !('item' in type || 'key' in type || 'fields' in type)) {
    return leafWriter(schema, head, place);
  }
  if (place.depth > place.settings.maxDepth) throw tooDeep(place.settings.maxDepth);
  const inner = { ...place, depth: place.depth + 1 };
  if (type.kind === 'struct') return recordWriter(type.fields, head, inner);
  if (type.kind !== 'map') return listWriter({ element: type.item }, type.length ?? 0, head, inner);
  if (!unwrap(type.key).nullable) return listWriter({ key: type.key, value: type.value }, 0, head, inner);
  throw inside(new ByteloomError('schema', 'a Parquet map cannot have null keys'), place.path);
}

export function columnWriter(schema: Schema, name: string, place: Place, isKey = false): ColumnWriter {
  const { type, nullable } = unwrap(schema);
  // A null in `t.any` is a null to an engine too, but for a map's key, which must be there.
  const isAny = type.kind === 'any' && !isKey;
  const head = { name: check.string(name), repetition_type: nullable || isAny ? 'OPTIONAL' : 'REQUIRED' } as const;
  const bare = bareWriter(schema, head, place);
  return {
    ...bare,
    survey: (column, isAll, isReached) =>
      bare.survey(column, isAll, (slot) => column.validity?.get(slot) !== false && isReached(slot)),
    getter(column) {
      const [get, { validity }] = [bare.getter(column), column];
      // A task may have written anything to a date, a time or a union. Reading a wrong one words the error.
      const wrong = new Set<number>();
      checkRefined(column, String, (slot) => !wrong.add(slot));
      const checked: Getter = wrong.size > 0 ? (slot) => (wrong.has(slot) ? column.get(slot) : get(slot)) : get;
      if (isAny) return (slot) => (column.get(slot) == null ? null : get(slot));
      return validity ? (slot) => (validity.get(slot) ? checked(slot) : null) : checked;
    },
  };
}
