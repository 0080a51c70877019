import type { Schema, StructNode } from '@byteloom/core';
import { hintsOf, isIntegerKind, unwrap } from '@byteloom/core/runtime';
import type { Dialect } from './options.js';

/** How a type that can be written in several ways is written. */
export type Form =
  | 'map'
  | 'array'
  | 'union'
  | 'bin'
  | 'text'
  | 'number'
  | 'fixed'
  | 'name'
  | 'timestamp'
  | 'datetime-offset'
  | 'day-number'
  | 'native'
  | undefined;

export interface WireField {
  readonly name: string;
  readonly type: Schema;
  /** Its place among the declared fields. */
  readonly position: number;
  /** Its key in a map. */
  readonly key: string | number;
  /** Its index in an array. */
  readonly index: number;
}

/** Gaps are written as nil, so a mistyped index must not cost gigabytes a record. */
export const MAX_INDEX = 0xffff;

export function formOf(schema: Schema, dialect: Dialect): Form {
  const { layout, as } = hintsOf(schema, 'msgpack') as { layout?: Form; as?: Form };
  const { type } = unwrap(schema);
  switch (type.kind) {
    case 'struct':
      return type.union ? 'union' : (layout ?? dialect.recordLayout);
    case 'vector':
      return as ?? dialect.vectorLayout;
    case 'enum':
      return as ?? dialect.enumLayout ?? layout ?? 'number';
    case 'uuid':
    case 'decimal':
      return as ?? (dialect.native[type.kind] ? 'native' : 'text');
    case 'timestamp':
      return as ?? (dialect.native.timestamp && !type.date ? 'native' : 'timestamp');
    default:
      return isIntegerKind(type.kind) ? (as ?? 'number') : undefined;
  }
}

/** Whether a value of this schema may be written as an array. */
export function mayBeArray(schema: Schema, dialect: Dialect): boolean {
  const form = formOf(schema, dialect) ?? unwrap(schema).type.kind;
  return ['array', 'union', 'datetime-offset', 'list', 'any'].includes(form);
}

/** Whether every field has an index of its own. Integer map keys need not allow that. */
export const hasIndexes = (fields: readonly WireField[]): boolean =>
  fields.every(({ index }) => index >= 0 && index <= MAX_INDEX) &&
  new Set(fields.map(({ index }) => index)).size === fields.length;

/** The fields or members that are on the wire. One without a key follows the one before it, in an array and in a union. */
export function fieldsOf(struct: StructNode, form: Form): WireField[] {
  let index = -1;
  return struct.fields.flatMap(({ name, type }, position) => {
    if (form !== 'union' && hintsOf(type, 'msgpack').omit) return [];
    const key = hintsOf(type, 'msgpack').key ?? (form === 'union' ? index + 1 : name);
    index = typeof key === 'number' ? key : index + 1;
    return { name, type, position, key: key as string | number, index };
  });
}
