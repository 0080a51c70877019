import type { Schema } from '@byteloom/core';
import { isRecursive, typeName, unwrap } from '@byteloom/core/plugin';
import { count } from '../messages.js';

/** A schema of up to this many lines is shown whole. */
const SCREEN = 40;
/** A longer one is folded to this many, which leaves room for the values. */
const FOLDED = 24;

interface Entry {
  readonly name: string;
  readonly type: Schema;
  /** Set once it is unfolded. */
  inner?: Entry[];
}

/** The fields of the record that a type is or holds. */
function fieldsIn(schema: Schema, isRoot = false): readonly Entry[] {
  if (!isRoot && isRecursive(schema)) return [];
  const { type } = unwrap(schema);
  if ('item' in type) return fieldsIn(type.item);
  if (type.kind === 'map') return fieldsIn(type.value);
  return type.kind === 'struct' ? type.fields : [];
}

/** Unfolds records, the outer ones first, for as long as they fit. */
function unfold(fields: readonly Entry[], room: number): { top: Entry[]; isWhole: boolean } {
  const top = fields.slice(0, room).map((field) => ({ ...field }));
  const queue = [...top];
  let isWhole = top.length === fields.length;
  for (const entry of queue) {
    const inner = fieldsIn(entry.type);
    if (queue.length + inner.length > room) isWhole = false;
    else for (const field of (entry.inner = inner.map((each) => ({ ...each })))) queue.push(field);
  }
  return { top, isWhole };
}

const rowsOf = (entries: readonly Entry[], indent: string): string[][] =>
  entries.flatMap(({ name, type, inner }) => [
    [indent + name, typeName(type) + (inner ? '' : ` … ${count(fieldsIn(type).length, 'field')}`)],
    ...rowsOf(inner ?? [], `${indent}  `),
  ]);

/** A name and a type for each field, and under it those of the records it holds. `shown` counts the outermost. */
export function outline(schema: Schema, full: boolean): { rows: string[][]; shown: number; isWhole: boolean } {
  const fields = unwrap(schema).type.kind === 'struct' ? fieldsIn(schema, true) : [{ name: 'value', type: schema }];
  const whole = unfold(fields, full ? Infinity : SCREEN);
  const { top, isWhole } = whole.isWhole ? whole : unfold(fields, FOLDED);
  const rest = top.length < fields.length ? [[`  … ${count(fields.length - top.length, 'more field')}`, '']] : [];
  return { rows: [...rowsOf(top, '  '), ...rest], shown: top.length, isWhole };
}
