import type { MemoryOptions } from '../bytes/memory.js';
import type { Schema } from '../schema/types.js';
import { Arena, type ArenaOptions } from './arena.js';
import type { ColumnBuilder } from './builders/base.js';
import { createBuilder } from './builders/create.js';
import { giveBuilders, takeBuilders, type Builders } from './builders/spare.js';
import { columnsToRead, project, rootSchema, sameLayout } from './layout.js';
import { Table } from './table.js';

/** Which columns of a table to read, and into what memory. */
export interface TableOptions<Name extends string = string> extends MemoryOptions {
  /** Read only these columns, in this order. */
  columns?: readonly Name[];
}

/** Collects decoded rows into a table. A row's fields outside `columns` are ignored, unless it is a union. */
export class TableBuilder {
  length = 0;
  /** @internal */
  readonly root: ColumnBuilder;
  readonly #builders: Builders;
  /** The chosen members of a union, which is built whole. */
  readonly #members: string[] | undefined;

  constructor(schema: Schema, options?: TableOptions) {
    const columns = options?.columns;
    const key = columns === undefined ? undefined : JSON.stringify(columns);
    const spare = (options as ArenaOptions | undefined)?.transit ? undefined : takeBuilders(schema, key);
    const chosen = spare?.built ?? project(schema, columns);
    this.#members = columns && !columnsToRead(schema, columns) ? [...columns] : undefined;
    const built = this.#members ? schema : chosen;
    if (spare) spare.root.context.arena = new Arena(options, spare.root.context.arena.grown);
    this.#builders = spare ?? { schema, columns: key, built, root: createBuilder(rootSchema(built), options, true) };
    this.root = this.#builders.root;
    // Code for chosen columns reaches the root through a stand-in, which cannot say when it is first used.
    if (!spare) this.root.use();
  }

  /** Says that exactly `count` more rows follow, so that they can go straight into their final memory. */
  expect(count: number): void {
    if (this.length === 0) this.root.resize(count, true);
    else this.root.reserve(this.length + count);
  }

  /** Checks a row and appends it. A row that is refused leaves the table as it was. */
  push(row: unknown): void {
    this.root.reserve(this.length + 1);
    this.root.set(this.length, row);
    this.length++;
  }

  finish(): Table {
    const table = new Table(this.#builders.built, this.root.finish(this.length));
    const view = this.#members && table.select(this.#members);
    return view ? new Table(view.schema, view.root, [table.root]) : table;
  }

  /** @internal As `finish`, where this builder is not used again, so that the next one can take over its memory. */
  finishLast(): Table {
    const table = this.finish();
    giveBuilders(this.#builders);
    return table;
  }
}

/** Whether this is a table whose columns can be read as they are for `schema`. */
export const isTableOf = (schema: Schema, data: unknown): data is Table =>
  data instanceof Table && sameLayout(rootSchema(schema), data.root.schema);

/** The table itself if it has the schema's layout, otherwise its rows checked and copied into one that has. */
export const toTable = (schema: Schema, data: Iterable<unknown>): Table =>
  isTableOf(schema, data) ? data : Table.fromRows(schema, data);
