import { t, Table, type MemoryOptions, type Schema } from '@byteloom/core';
import { getField, unwrap, type Row } from '@byteloom/core/plugin';
import { refuse } from './messages.js';

export interface NestedList {
  readonly path: string[];
  readonly item: Schema;
}

/** The lists that can be reached through a record's fields. */
export function listsIn(schema: Schema, path: string[] = [], within: unknown[] = []): NestedList[] {
  const { type } = unwrap(schema);
  if ('item' in type) return path.length > 0 ? [{ path, item: type.item }] : [];
  if (type.kind !== 'struct' || within.includes(type.fields)) return [];
  return type.fields.flatMap((field) => listsIn(field.type, [...path, field.name], [...within, type.fields]));
}

export const findList = (schema: Schema, dotted: string): NestedList | undefined =>
  listsIn(schema).find(({ path }) => path.join('.') === dotted);

export function requireList(schema: Schema, dotted: string): NestedList {
  const list = findList(schema, dotted);
  if (list) return list;
  const known = listsIn(schema).map(({ path }) => path.join('.'));
  const advice = known.length > 0 ? `The lists are ${known.slice(0, 20).join(', ')}.` : 'The data has no nested list.';
  throw refuse(`--rows names no list: ${JSON.stringify(dotted)}`, advice);
}

/** The schema of a message that has rows of `item` at a path. */
export const around = (item: Schema, dotted: string): Schema =>
  dotted.split('.').reduceRight<Schema>((inner, name) => t.struct([[name, inner]]), t.list(item));

/** The items of each message's list, as tables. A null on the way holds no rows. */
export async function* nestedRows(
  { path, item }: NestedList,
  messages: AsyncIterable<Iterable<unknown>> | Iterable<Iterable<unknown>>,
  batchRows: number,
  memory?: MemoryOptions,
): AsyncGenerator<Table> {
  for await (const batch of messages) {
    let rows: unknown[] = [];
    for (const message of batch) {
      const list = path.reduce((value, name) => value && getField(value as Row, name), message);
      for (const row of (list ?? []) as Iterable<unknown>) {
        if (rows.push(row) < batchRows) continue;
        yield Table.fromRows(item, rows, memory);
        rows = [];
      }
    }
    if (rows.length > 0) yield Table.fromRows(item, rows, memory);
  }
}
