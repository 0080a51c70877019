import { BitVector, type Column, type Schema, type Table } from '@byteloom/core';
import { isRecursive, unwrap } from '@byteloom/core/plugin';
import { createPool } from '@byteloom/tasks';
import { availableParallelism } from 'node:os';
import type { InputFlags } from '../input-schema.js';
import { withInput, type Context } from '../input.js';
import { print } from '../io/output.js';
import type * as kernels from '../stats/kernels.js';
import { statsJson, statsText } from '../stats/report.js';
import { emptySummary, merge, type Summary } from '../stats/summary.js';

interface Leaf {
  readonly path: string[];
  readonly schema: Schema;
}

/** The columns of a row, with nested records opened. */
function leavesOf(schema: Schema, path: string[] = []): Leaf[] {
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

/** All there is to say of values without an order. It needs no worker, and JavaScript values could not reach one. */
function countPresent({ length, values }: Column, masks: BitVector[]): Summary {
  let count = 0;
  for (let i = 0; i < length; i++) {
    if (masks.every((mask) => mask.get(i)) && !(Array.isArray(values) && values[i] === null)) count++;
  }
  return { ...emptySummary(), count };
}

export function stats(
  path: string,
  flags: InputFlags & { json?: boolean; threads?: number },
  context: Context,
): Promise<void> {
  return withInput(path, flags, context, async ({ schema, batches }) => {
    const leaves = leavesOf(schema);
    // One thread decodes, and a few workers keep up with it.
    const { threads = Math.min(Math.max(availableParallelism() - 1, 1), 4) } = flags;
    const pool = createPool<typeof kernels>(new URL('../stats/kernels.js', import.meta.url), { threads });
    let totals = leaves.map(emptySummary);
    let rows = 0;
    // Merged in order, so that a sum of floats does not depend on which worker was first.
    const running: Promise<Summary[]>[] = [];
    const mergeOldest = async () => (totals = (await running.shift()!).map((summary, k) => merge(totals[k]!, summary)));
    try {
      for await (const batch of batches('Reading:', { shared: true })) {
        rows += batch.length;
        const nullRows = unwrap(schema).nullable && unwrap(schema).type.kind === 'struct' ? [rowValidity(batch)] : [];
        const tasks = leaves.map((leaf) => {
          const { column, masks } = locate(batch, leaf);
          masks.push(...nullRows);
          if (!hasOrder(leaf)) return countPresent(column, masks);
          return pool.submit('summarize', [column, ...masks], { in: [column] });
        });
        if (running.push(Promise.all(tasks)) > 2 * threads) await mergeOldest();
      }
      while (running.length > 0) await mergeOldest();
    } finally {
      await pool.close();
    }
    const columns = leaves.map((leaf, k) => ({ name: leaf.path.join('.'), schema: leaf.schema, summary: totals[k]! }));
    await print((flags.json ? statsJson : statsText)(columns, rows));
  });
}

const rowValidity = (table: Table) =>
  BitVector.from(
    Array.from(table, (row) => row !== null),
    { shared: true },
  );
