import { flatten, Table, type Schema } from '@byteloom/core';
import { unwrap } from '@byteloom/core/plugin';
import { listed, refuse } from './messages.js';
import type { NestedList } from './nested-rows.js';

export interface ReshapeFlags {
  /** A path, or `true` for none. */
  flatten?: string | boolean;
  columns?: string;
}

/** What `--rows`, `--flatten` and `--columns` do to rows, in that order. */
export interface Reshaping {
  readonly schema: Schema;
  /** The fields of an input row that it needs, if only some. */
  readonly needs: string[] | undefined;
  /** Whether it leaves the rows as they are. */
  readonly isIdle: boolean;
  /** These two take the rows as `--rows` gives them. */
  table(rows: Table): Table;
  batches(rows: AsyncIterable<Table> | Iterable<Table>, batchRows: number): AsyncGenerator<Table>;
}

export const pathOf = ({ flatten }: ReshapeFlags): string | undefined =>
  typeof flatten === 'string' ? flatten : undefined;

/** Whether `inner` is `name`, or a field somewhere inside it. */
export const isWithin = (inner: string, name: string): boolean => inner === name || inner.startsWith(`${name}.`);

/** The columns that a name means: itself, those of a flattened record, or the only one that ends with it. */
function columnsNamed(name: string, known: string[], isFlat: boolean): string[] {
  if (known.includes(name)) return [name];
  const inside = known.filter((column) => isWithin(column, name));
  if (inside.length > 0) return inside;
  const ending = known.filter((column) => column.endsWith(`.${name}`));
  if (ending.length === 1) return ending;
  const quoted = JSON.stringify(name);
  if (ending.length > 1) throw refuse(`--columns: ${quoted} could mean several`, `Write one of ${listed(ending)}.`);
  const outer = known.find((column) => isWithin(name, column));
  const flag = isFlat ? `--flatten ${outer}, if that is a list` : '--flatten';
  const alike = known.filter((column) => column.toLowerCase().includes(name.split('.').at(-1)!.toLowerCase()));
  const advice = `The columns are ${listed([...new Set([...alike, ...known])])}.`;
  throw refuse(`--columns: there is no column ${quoted}`, outer ? `To reach inside ${outer}, pass ${flag}.` : advice);
}

function chosenColumns(given: string, known: string[], isFlat: boolean): string[] {
  const names = known.includes(given)
    ? [given]
    : given.split(',').map((name) => (known.includes(name) ? name : name.trim()));
  return [...new Set(names.flatMap((name) => columnsNamed(name, known, isFlat)))];
}

/** Throws at once for a path or a column that the rows do not have. */
export function reshaping(row: Schema, list: NestedList | undefined, flags: ReshapeFlags): Reshaping {
  const path = pathOf(flags);
  const flat = (table: Table): Table => (flags.flatten === undefined ? table : flatten(table, path));
  const isIdle = flags.flatten === undefined && flags.columns === undefined;
  const item = list?.item ?? row;
  const empty = isIdle ? undefined : flat(Table.fromRows(item, []));
  const columns =
    flags.columns === undefined ? undefined : chosenColumns(flags.columns, empty!.columnNames, !!flags.flatten);
  const table = (rows: Table): Table => (columns ? flat(rows).select(columns) : flat(rows));

  const { type } = unwrap(row);
  const used = list ? [list.path[0]!] : columns && [...columns, ...(path === undefined ? [] : [path])];
  const fields = type.kind === 'struct' && !type.union ? type.fields.map(({ name }) => name) : undefined;
  return {
    schema: empty ? (columns ? empty.select(columns) : empty).schema : item,
    needs: used && fields?.filter((name) => used.some((column) => isWithin(column, name))),
    isIdle: isIdle && !list,
    table,
    async *batches(rows, batchRows) {
      for await (const batch of rows) {
        const result = table(batch);
        if (result.length <= batchRows) yield result;
        else for (let at = 0; at < result.length; at += batchRows) yield result.slice(at, at + batchRows);
      }
    },
  };
}
