import type { Schema } from '@byteloom/core';
import { isRecursive, unwrap, type BareNode } from '@byteloom/core/plugin';

/** Batches of narrow rows stop here, where their text is still small. */
const MAX_ROWS = 16_384;

/** A row takes room in every column, even if its bytes name only one. */
export const MAX_CELLS = 2 ** 21;

/** The type of each column that a table of this schema has, nested ones included. */
export function typesIn(schema: Schema): BareNode[] {
  const { type } = unwrap(schema);
  if (isRecursive(schema)) return [type];
  if (type.kind === 'struct') return type.fields.flatMap((field) => typesIn(field.type));
  return type.kind === 'map' ? [type.key, type.value].flatMap(typesIn) : 'item' in type ? typesIn(type.item) : [type];
}

/** How many rows of so many columns make a batch. */
export const batchRowsFor = (columns: number): number =>
  Math.max(1, Math.min(MAX_ROWS, Math.floor(MAX_CELLS / columns)));
