import { ByteloomError, type Schema, type StructNode } from '@byteloom/core';
import { describe, hintsOf, isIntegerKind, refinedKind, unwrap, within } from '@byteloom/core/plugin';
import type { Dialect } from './dialect.js';
import { fieldsOf, hasIndexes, MAX_INDEX, type Form } from './forms.js';

/** The forms that a hint may ask for. */
const CHOICES: Readonly<Record<string, readonly Form[]>> = {
  struct: ['map', 'array'],
  vector: ['array', 'bin'],
  enum: ['number', 'name'],
  uuid: ['text', 'native'],
  decimal: ['text', 'native'],
  date: ['timestamp', 'day-number'],
  timestamp: ['timestamp', 'datetime-offset', 'native'],
  integer: ['number', 'fixed'],
};

const refuse = (problem: string) => new ByteloomError('schema', problem);

/** Refuses a hint that names no form of this type. */
export function checkForm(schema: Schema, dialect: Dialect): void {
  const kind = refinedKind(unwrap(schema).type);
  const choices = CHOICES[isIntegerKind(kind) ? 'integer' : kind];
  if (!choices) return;
  const hints = hintsOf(schema, 'msgpack');
  const names = kind === 'struct' ? ['layout'] : kind === 'enum' && !dialect.enumLayout ? ['layout', 'as'] : ['as'];
  for (const name of names) {
    const form = hints[name];
    if (form == null || choices.includes(form as Form)) continue;
    throw refuse(`the msgpack hint ${name} must be ${choices.map(describe).join(' or ')}, found ${describe(form)}`);
  }
}

/** Refuses keys that cannot be written, or that do not tell the fields apart. */
export function checkKeys(struct: StructNode, form: Form): void {
  const fields = fieldsOf(struct, form);
  const keys = new Set<unknown>();
  for (const { name, key } of fields) {
    if (typeof key === 'string' ? !key.isWellFormed() : typeof key !== 'number' || (key | 0) !== key) {
      throw within(refuse(`a msgpack key is well-formed text or a 32-bit integer, found ${describe(key)}`), name);
    }
    if (keys.has(key)) throw within(refuse(`the msgpack key ${describe(key)} is used twice`), name);
    keys.add(key);
  }
  if (form !== 'array' || hasIndexes(fields)) return;
  throw refuse(`${struct.name ?? 'a record'} is an array, so each field needs its own index from 0 to ${MAX_INDEX}`);
}
