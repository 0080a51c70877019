// For a small table of many columns, making the builders and growing their arrays costs more than the decoding.
// So the builders of a finished table wait here for the next one of the same schema.
import type { Schema } from '../../schema/types.js';
import type { ColumnBuilder } from './base.js';

/** The builders for one choice of a schema's columns. */
export interface Builders {
  readonly schema: Schema;
  /** The chosen columns, as JSON. */
  readonly columns: string | undefined;
  /** The schema of the rows that they build. */
  readonly built: Schema;
  readonly root: ColumnBuilder;
}

const MAX_SPARES = 4;

/** Held weakly, so they go when the engine next collects everything. */
let spares: WeakRef<Builders[]> | undefined;

export function takeBuilders(schema: Schema, columns: string | undefined): Builders | undefined {
  const list = spares?.deref() ?? [];
  const index = list.findIndex((spare) => spare.schema === schema && spare.columns === columns);
  return index < 0 ? undefined : list.splice(index, 1)[0];
}

export function giveBuilders(builders: Builders): void {
  if (!builders.root.context.arena.keepsArrays) return;
  builders.root.reset();
  let list = spares?.deref();
  if (!list) spares = new WeakRef((list = []));
  if (list.push(builders) > MAX_SPARES) list.shift();
}
