import { limited } from '../limits.js';
import type { Schema } from '../schema/types.js';
import { Arena } from './arena.js';
import { ColumnJoiner } from './joiner.js';
import { Table } from './table.js';

/** Makes one table in shared memory out of parts with the same columns, which need not be kept until the end. */
export class TableJoiner {
  #first: { schema: Schema; joiner: ColumnJoiner } | undefined;

  /** Copies a part. `growth` is how many times the rows so far are expected in all, for room that is never moved. */
  append(part: Table, growth: number): void {
    const { schema, root } = part;
    this.#first ??= { schema, joiner: new ColumnJoiner(root.schema, new Arena({ shared: true })) };
    limited(() => this.#first!.joiner.append([root], growth));
  }

  /** The table, or nothing if there was no part. */
  finish(): Table | undefined {
    return this.#first && new Table(this.#first.schema, this.#first.joiner.finish());
  }
}
