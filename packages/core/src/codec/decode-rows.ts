import { toBytes } from '../bytes/input.js';
import { atOffset, withinRow } from '../errors.js';
import { asLimit } from '../limits.js';
import { unwrap } from '../schema/walk.js';
import { columnsToRead, project, rootSchema } from '../table/layout.js';
import type { TableBuilder } from '../table/table-builder.js';
import { checkedDecoder } from '../values/refinements.js';
import { chooseColumns } from './column-views.js';
import { checkEnd } from './decode.js';
import { STRIDE, type Functions, type Plan } from './plan.js';
import type { WireReader } from './wire-io.js';

/** Appends `count` rows, or all that remain. `firstRow` is the table's place in a stream, for errors. */
export type RowsReader = (reader: WireReader, table: TableBuilder, count: number | undefined, firstRow: number) => void;

/** The loop that serves every choice of columns, for where none can be compiled for this one. */
function chosenLoop({ schema, wire, generated }: Plan, columns: readonly string[]): Functions['readRows'] | undefined {
  const { type } = unwrap(schema);
  if (type.kind !== 'struct') return generated('readRows', wire.rowDecoder(undefined), rootSchema(schema));
  const loop = generated('readChosen', wire.rowDecoder(undefined), rootSchema(schema));
  const viewOf = loop && chooseColumns(type, columns);
  return loop && ((reader, root, from, to) => loop(reader, viewOf!(root), from, to));
}

export function rowsReader(plan: Plan, chosen?: readonly string[]): RowsReader {
  const columns = columnsToRead(plan.schema, chosen);
  const target = rootSchema(project(plan.schema, columns));
  const own = plan.wire.rowDecoder(columns && new Set(columns));
  const decoder = checkedDecoder(own, target);
  const fast = columns
    ? (plan.generated('readProjection', own, target) ?? (plan.chooses ? chosenLoop(plan, columns) : undefined))
    : plan.generated('readRows', own, target);

  return (reader, table, count, firstRow) => {
    const { root, length: first } = table;
    const { position: start, end } = reader;
    const last = first + (count ?? Infinity);
    if (count !== undefined) table.expect(count);
    // Making room may have grown an unshared WebAssembly memory that also holds the input.
    if (reader.data.length === 0) toBytes(reader.data);
    const more = () => (count === undefined ? reader.position < end : table.length < last);

    while (more()) {
      if (table.length === root.capacity) {
        // Rows so far predict the rest. The cap keeps a few tiny rows from claiming gigabytes.
        const done = table.length - first;
        const predicted = done ? (1.05 * done * (end - reader.position)) / (reader.position - start) : 0;
        root.reserve(table.length + Math.ceil(Math.min(predicted, 64 * done)) + 1);
      }
      if (fast) {
        const stop = Math.min(last, root.capacity, table.length + STRIDE);
        table.length = fast(reader, root, table.length, stop);
        reader.end = end;
        if (table.length === stop || !more()) continue;
      }
      const rowStart = reader.position;
      try {
        reader.depth = 0;
        table.push(decoder.read(reader));
        if (count === undefined && reader.position === rowStart) checkEnd(reader);
      } catch (error) {
        reader.position = rowStart;
        throw withinRow(atOffset(asLimit(error), rowStart), firstRow + table.length);
      }
    }
    reader.depth = 0;
  };
}
