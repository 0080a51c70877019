import type { MemoryOptions } from '../bytes/memory.js';
import type { Schema } from '../schema/types.js';
import type { ColumnBuilder } from './builders/base.js';
import { createBuilder } from './builders/create.js';
import { columnsToRead, project, rootSchema, sameLayout } from './layout.js';
import { Table } from './table.js';

export interface TableOptions<Name extends string = string> extends MemoryOptions {
  /** Read only these columns, in this order. */
  columns?: readonly Name[];
}

/** Collects decoded rows into a table. A row's fields outside `columns` are ignored, unless it is a union. */
export class TableBuilder {
  length = 0;
  /** @internal */
  readonly root: ColumnBuilder;
  readonly #schema: Schema;
  /** The chosen members of a union, which is built whole. */
  readonly #members: string[] | undefined;

  constructor(schema: Schema, options?: TableOptions) {
    const columns = options?.columns;
    const chosen = project(schema, columns);
    this.#members = columns && !columnsToRead(schema, columns) ? [...columns] : undefined;
    this.#schema = this.#members ? schema : chosen;
    this.root = createBuilder(rootSchema(this.#schema), options, true);
  }

  /** Says that exactly `count` more rows follow, so that they can go straight into their final memory. */
  expect(count: number): void {
    if (this.root.capacity === 0) this.root.resize(count, true);
    else this.root.reserve(this.length + count);
  }

  /** Checks a row and appends it. A row that is refused leaves the table as it was. */
  push(row: unknown): void {
    this.root.reserve(this.length + 1);
    this.root.set(this.length, row);
    this.length++;
  }

  finish(): Table {
    const table = new Table(this.#schema, this.root.finish(this.length));
    const view = this.#members && table.select(this.#members);
    return view ? new Table(view.schema, view.root, [table.root]) : table;
  }
}

/** Whether this is a table whose columns can be read as they are for `schema`. */
export const isTableOf = (schema: Schema, data: unknown): data is Table =>
  data instanceof Table && sameLayout(rootSchema(schema), data.root.schema);

/** The table itself if it has the schema's layout, otherwise its rows checked and copied into one that has. */
export const toTable = (schema: Schema, data: Iterable<unknown>): Table =>
  isTableOf(schema, data) ? data : Table.fromRows(schema, data);
