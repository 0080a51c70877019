import { ByteloomError, type Schema, type StructNode } from '@byteloom/core';
import { describe, hintsOf, unwrap, within } from '@byteloom/core/plugin';
import type { Dialect } from './options.js';

/** How a type that can be written in two ways is written. */
export type Form = 'map' | 'array' | 'bin' | 'timestamp' | 'datetime-offset' | undefined;

export interface WireField {
  readonly name: string;
  readonly type: Schema;
  /** Its key in a map. */
  readonly key: string | number;
  /** Its index in an array. */
  readonly index: number;
}

/** Gaps are written as nil, so a mistyped index must not cost gigabytes a record. */
const MAX_INDEX = 0xffff;

const refuse = (problem: string) => new ByteloomError('schema', problem);

export function formOf(schema: Schema, dialect: Dialect): Form {
  function hinted(name: string, fallback: Form, choices: readonly Form[]): Form {
    const form = hintsOf(schema, 'msgpack')[name] ?? fallback;
    if (choices.includes(form as Form)) return form as Form;
    throw refuse(`the msgpack hint ${name} must be ${choices.map(describe).join(' or ')}, found ${describe(form)}`);
  }
  const { kind } = unwrap(schema).type;
  if (kind === 'struct') return hinted('layout', dialect.recordLayout, ['map', 'array']);
  if (kind === 'vector') return hinted('as', dialect.vectorLayout, ['array', 'bin']);
  return kind === 'timestamp' ? hinted('as', 'timestamp', ['timestamp', 'datetime-offset']) : undefined;
}

/** Whether a value of this schema may be written as an array. */
export function mayBeArray(schema: Schema, dialect: Dialect): boolean {
  const form = formOf(schema, dialect) ?? unwrap(schema).type.kind;
  return ['array', 'datetime-offset', 'list', 'any'].includes(form);
}

/** Whether every field has an index of its own. Integer map keys need not allow that. */
export const hasIndexes = (fields: readonly WireField[]): boolean =>
  fields.every(({ index }) => index >= 0 && index <= MAX_INDEX) &&
  new Set(fields.map(({ index }) => index)).size === fields.length;

/** A record's fields. One without an integer key follows the field before it in an array. */
export function fieldsOf(struct: StructNode, form: Form): WireField[] {
  const keys = new Set<unknown>();
  let index = -1;
  const fields = struct.fields.map(({ name, type }) => {
    const key = hintsOf(type, 'msgpack').key ?? name;
    if (typeof key === 'string' ? !key.isWellFormed() : typeof key !== 'number' || (key | 0) !== key) {
      throw within(refuse(`a msgpack key is well-formed text or a 32-bit integer, found ${describe(key)}`), name);
    }
    if (keys.has(key)) throw within(refuse(`the msgpack key ${describe(key)} is used twice`), name);
    keys.add(key);
    index = typeof key === 'number' ? key : index + 1;
    return { name, type, key: key as string | number, index };
  });
  if (form !== 'array' || hasIndexes(fields)) return fields;
  throw refuse(`${struct.name ?? 'a record'} is an array, so each field needs its own index from 0 to ${MAX_INDEX}`);
}
