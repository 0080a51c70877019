import { t, Table, type MemoryOptions, type Schema } from '@byteloom/core';
import { getField, unwrap, type Row } from '@byteloom/core/plugin';
import { listed, refuse } from './messages.js';

export interface NestedList {
  /** The names of fields. Any but the last may be a record, or a list of them. */
  readonly path: string[];
  readonly item: Schema;
}

/** Types that reuse one another have more paths than anyone would read. */
const MAX_VISITED = 5000;

/** The record that a type is, or is a list of. */
function recordIn(schema: Schema) {
  let { type } = unwrap(schema);
  for (const met = new Set(); 'item' in type && met.size < met.add(type).size;) type = unwrap(type.item).type;
  return type.kind === 'struct' ? type : undefined;
}

/** The lists in a record, and those in their items: the shallowest first. */
export function listsIn(schema: Schema): NestedList[] {
  const lists: NestedList[] = [];
  const queue = [{ schema, path: [] as string[], within: [] as unknown[] }];
  for (const { schema, path, within } of queue) {
    const { type } = unwrap(schema);
    if ('item' in type && path.length > 0) lists.push({ path, item: type.item });
    const fields = recordIn(schema)?.fields;
    if (!fields || within.includes(fields) || queue.length > MAX_VISITED) continue;
    for (const field of fields)
      queue.push({ schema: field.type, path: [...path, field.name], within: [...within, fields] });
  }
  return lists;
}

/** A field's name may have dots, so the path is matched and never split. */
export function findList(schema: Schema, dotted: string): NestedList | undefined {
  for (const { name, type: field } of recordIn(schema)?.fields ?? []) {
    const { type } = unwrap(field);
    if (name === dotted && 'item' in type) return { path: [name], item: type.item };
    const inner = dotted.startsWith(`${name}.`) && findList(field, dotted.slice(name.length + 1));
    if (inner) return { ...inner, path: [name, ...inner.path] };
  }
  return undefined;
}

export function requireList(schema: Schema, dotted: string): NestedList {
  const list = findList(schema, dotted);
  if (list) return list;
  const known = listsIn(schema).map(({ path }) => path.join('.'));
  const near = known.filter((path) => path.endsWith(dotted.split('.').at(-1)!));
  const advice = `The lists are ${listed([...new Set([...near, ...known])])}.`;
  throw refuse(
    `--rows names no list: ${JSON.stringify(dotted)}`,
    known.length > 0 ? advice : 'The data has no nested list.',
  );
}

/** The schema of a message that has rows of `item` at a path. */
export const around = (item: Schema, dotted: string): Schema =>
  dotted.split('.').reduceRight<Schema>((inner, name) => t.struct([[name, inner]]), t.list(item));

/** Adds each list at the path to `lists`. A null on the way holds none. */
function findLists(value: unknown, path: readonly string[], depth: number, lists: Iterable<unknown>[]): void {
  if (value == null) return;
  if (depth === path.length) lists.push(value as Iterable<unknown>);
  else if (Array.isArray(value)) for (const item of value) findLists(item, path, depth, lists);
  else findLists(getField(value as Row, path[depth]!), path, depth + 1, lists);
}

/** The paths of a message's lists of records that are not empty, the longest first. */
export function longestLists(schema: Schema, message: unknown): string[] {
  const sized = listsIn(schema).flatMap(({ path, item }) => {
    const lists: unknown[][] = [];
    if (unwrap(item).type.kind === 'struct') findLists(message, path, 0, lists);
    const size = lists.reduce((sum, { length }) => sum + length, 0);
    return size > 0 ? { path: path.join('.'), size } : [];
  });
  return sized.sort((a, b) => b.size - a.size).map(({ path }) => path);
}

/** The items of each message's lists, as tables. */
export async function* nestedRows(
  { path, item }: NestedList,
  messages: AsyncIterable<Iterable<unknown>> | Iterable<Iterable<unknown>>,
  batchRows: number,
  memory?: MemoryOptions,
): AsyncGenerator<Table> {
  for await (const batch of messages) {
    let rows: unknown[] = [];
    for (const message of batch) {
      const lists: Iterable<unknown>[] = [];
      findLists(message, path, 0, lists);
      for (const list of lists) {
        for (const row of list) {
          if (rows.push(row) < batchRows) continue;
          yield Table.fromRows(item, rows, memory);
          rows = [];
        }
      }
    }
    if (rows.length > 0) yield Table.fromRows(item, rows, memory);
  }
}
