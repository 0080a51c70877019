import { ByteloomError, t, Table, type Limits, type Schema } from '@byteloom/core';
import { refinedKind, rowColumn, TableBuilder, tableFromBuffers, unwrap } from '@byteloom/core/plugin';
import type { Budget, Path } from '../errors.js';
import { columnReader, fieldsReader, type ColumnReader } from './columns.js';
import { contextOf } from './context.js';
import type { Footer, RowGroup } from './footer.js';
import type { Range } from './source.js';
import type { Node } from './tree.js';

/** Reads a column of the row, in parts if it is large. */
function topReader(schema: Schema, node: Node, path: Path): ColumnReader {
  const { leaves, read } = columnReader(schema, node, path);
  const [name] = path;
  return {
    leaves,
    read(context) {
      const parts = context.split(leaves);
      if (!parts) return read(context);
      // In a record, so that core's errors name the column.
      const row = name === undefined ? schema : t.struct([[name, schema]]);
      const tables = Array.from(parts, (part) => {
        const buffers = name === undefined ? read(part) : { length: part.rows, children: [read(part)] };
        return tableFromBuffers(row, buffers, part.firstRow);
      });
      const column = rowColumn(Table.concat(tables));
      return name === undefined ? column : column.children[0]!;
    },
  };
}

function rowsReader(schema: Schema, { root, isBoxed }: Footer): ColumnReader {
  const { type } = unwrap(schema);
  if (type.kind === 'struct' && !isBoxed) {
    const { leaves, read } = fieldsReader(type, root, [], topReader);
    return { leaves, read: (context) => ({ length: context.rows, children: read(context, context.rows) }) };
  }
  if (root.children.length === 1) return topReader(schema, root.children[0]!, []);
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
      const context = contextOf(group, { budget, maxDepth }, (leaf) => ({
        bytes: ranges[positions.get(leaf)!]!,
        info: footer.chunkOf(group, leaf),
      }));
      const table = tableFromBuffers(model.schema, reader.read(context), firstRow);
      return model.schema === empty.schema ? table : table.select(empty.columnNames);
    },
  };
}
