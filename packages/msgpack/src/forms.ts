import type { Schema, StructNode } from '@byteloom/core';
import { ByteloomError, describe, hintsOf, isIntegerKind, unwrap, within } from '@byteloom/core/runtime';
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
const MAX_INDEX = 0xffff;

const ENUM_FORMS = ['number', 'name'] as const;

const refuse = (problem: string) => new ByteloomError('schema', problem);

export function formOf(schema: Schema, dialect: Dialect): Form {
  const hints = hintsOf(schema, 'msgpack');
  function hinted(name: string, fallback: Form, choices: readonly Form[]): Form {
    const form = hints[name] ?? fallback;
    if (choices.includes(form as Form)) return form as Form;
    throw refuse(`the msgpack hint ${name} must be ${choices.map(describe).join(' or ')}, found ${describe(form)}`);
  }
  const { type } = unwrap(schema);
  switch (type.kind) {
    case 'struct':
      return type.union ? 'union' : hinted('layout', dialect.recordLayout, ['map', 'array']);
    case 'vector':
      return hinted('as', dialect.vectorLayout, ['array', 'bin']);
    case 'enum':
      return hinted('as', dialect.enumLayout ?? hinted('layout', 'number', ENUM_FORMS), ENUM_FORMS);
    case 'uuid':
    case 'decimal':
      return hinted('as', dialect.native[type.kind] ? 'native' : 'text', ['text', 'native']);
    case 'timestamp':
      if (type.date) return hinted('as', 'timestamp', ['timestamp', 'day-number']);
      return hinted('as', dialect.native.timestamp ? 'native' : 'timestamp', [
        'timestamp',
        'datetime-offset',
        'native',
      ]);
    default:
      return isIntegerKind(type.kind) ? hinted('as', 'number', ['number', 'fixed']) : undefined;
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
  const keys = new Set<unknown>();
  let index = -1;
  const fields = struct.fields.flatMap(({ name, type }, position) => {
    if (form !== 'union' && hintsOf(type, 'msgpack').omit) return [];
    const key = hintsOf(type, 'msgpack').key ?? (form === 'union' ? index + 1 : name);
    if (typeof key === 'string' ? !key.isWellFormed() : typeof key !== 'number' || (key | 0) !== key) {
      throw within(refuse(`a msgpack key is well-formed text or a 32-bit integer, found ${describe(key)}`), name);
    }
    if (keys.has(key)) throw within(refuse(`the msgpack key ${describe(key)} is used twice`), name);
    keys.add(key);
    index = typeof key === 'number' ? key : index + 1;
    return { name, type, position, key: key as string | number, index };
  });
  if (form !== 'array' || hasIndexes(fields)) return fields;
  throw refuse(`${struct.name ?? 'a record'} is an array, so each field needs its own index from 0 to ${MAX_INDEX}`);
}
