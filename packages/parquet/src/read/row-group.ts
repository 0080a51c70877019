import { ByteloomError, type Limits, type Schema, type Table } from '@byteloom/core';
import { refinedKind, rowColumn, TableBuilder, tableFromBuffers, unwrap } from '@byteloom/core/plugin';
import type { Budget } from '../errors.js';
import { readChunk, type Chunk } from './chunk.js';
import { columnReader, fieldsReader, type ColumnReader } from './columns.js';
import type { Footer, RowGroup } from './footer.js';
import type { Range } from './source.js';
import type { Leaf } from './tree.js';

function rowsReader(schema: Schema, { root, isBoxed }: Footer): ColumnReader {
  const { type } = unwrap(schema);
  if (type.kind === 'struct' && !isBoxed) {
    const { leaves, read } = fieldsReader(type, root, []);
    return { leaves, read: (context) => ({ length: context.rows, children: read(context, context.rows) }) };
  }
  if (root.children.length === 1) return columnReader(schema, root.children[0]!, []);
  const problem = `expected one column, as a row is not a record, found ${root.children.length}`;
  throw new ByteloomError('mismatch', problem, { advice: 'Describe a row with t.struct.' });
}

/** Reads row groups as tables like `empty`, which has some or all of the columns of `whole`. */
export function rowGroupReader(footer: Footer, whole: Schema, empty: Table, { maxDepth }: Limits) {
  // Every member of a union bears on which one is set.
  const isUnion = refinedKind(unwrap(whole).type) === 'union';
  const model = isUnion ? new TableBuilder(whole).finish() : empty;
  const reader = rowsReader(rowColumn(model).schema, footer);
  const positions = new Map(reader.leaves.map((leaf, k) => [leaf, k]));

  return {
    /** The bytes that `read` needs. */
    rangesOf: (group: RowGroup): Range[] =>
      reader.leaves.map((leaf) => {
        const { start, end } = footer.chunkOf(group, leaf);
        return [start, end];
      }),

    read(group: RowGroup, ranges: readonly Uint8Array[], budget: Budget): Table {
      const { rows, firstRow } = group;
      // Rows without columns take no bytes, so only the budget stands between a damaged count and an endless table.
      if (ranges.length === 0) budget.spend(rows);
      // A type is placed by its first leaf and then read from it, so only the last chunk is asked for again.
      let last: { leaf: Leaf; chunk: Chunk } | undefined;
      function chunk(leaf: Leaf): Chunk {
        if (last?.leaf === leaf) return last.chunk;
        const bytes = ranges[positions.get(leaf)!]!;
        last = { leaf, chunk: readChunk(bytes, leaf, footer.chunkOf(group, leaf), rows, budget) };
        return last.chunk;
      }
      const table = tableFromBuffers(model.schema, reader.read({ rows, firstRow, budget, maxDepth, chunk }), firstRow);
      return model.schema === empty.schema ? table : table.select(empty.columnNames);
    },
  };
}
