import { BitVector, type Column, type Schema, type Table } from '@byteloom/core';
import { isRecursive, unwrap } from '@byteloom/core/plugin';
import { summarize } from './kernels.js';
import { emptySummary, type Summary } from './summary.js';

interface Leaf {
  readonly path: string[];
  readonly schema: Schema;
}

/** The columns of a row, with nested records opened. */
export function leavesOf(schema: Schema, path: string[] = []): Leaf[] {
  const { type } = unwrap(schema);
  if (type.kind !== 'struct') return [{ path: path.length > 0 ? path : ['value'], schema }];
  if (path.length > 0 && (isRecursive(schema) || type.fields.length === 0)) return [{ path, schema }];
  return type.fields.flatMap((field) => leavesOf(field.type, [...path, field.name]));
}

/** A leaf's column, and the validity of each column on the way to it that has a null. */
function locate(table: Table, { path: [first, ...rest] }: Leaf): { column: Column; masks: BitVector[] } {
  const columns: Column[] = [table.column(first!)];
  for (const name of rest) columns.push(columns.at(-1)!.child(name));
  return {
    column: columns.at(-1)!,
    masks: columns.flatMap(({ nullCount, validity }) => (nullCount > 0 ? [validity!] : [])),
  };
}

const hasOrder = ({ schema }: Leaf) =>
  !isRecursive(schema) && !['any', 'bytes', 'list', 'vector', 'map', 'struct'].includes(unwrap(schema).type.kind);

/** All there is to say of values without an order. */
function countPresent({ length, values }: Column, masks: BitVector[]): Summary {
  let count = 0;
  for (let i = 0; i < length; i++) {
    if (masks.every((mask) => mask.get(i)) && !(Array.isArray(values) && values[i] === null)) count++;
  }
  return { ...emptySummary(), count };
}

/** A function that gives a summary of each leaf of a table. */
export function summarizer(schema: Schema): (table: Table) => Summary[] {
  const leaves = leavesOf(schema);
  const { type, nullable } = unwrap(schema);
  return (table) => {
    const rows = nullable && type.kind === 'struct' ? [BitVector.from(Array.from(table, (row) => row !== null))] : [];
    return leaves.map((leaf) => {
      const { column, masks } = locate(table, leaf);
      return (hasOrder(leaf) ? summarize : countPresent)(column, [...masks, ...rows]);
    });
  };
}
