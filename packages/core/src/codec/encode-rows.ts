import { withinRow } from '../errors.js';
import { asLimit, limited } from '../limits.js';
import { rowsOf } from '../table/assemble.js';
import { checkAttached } from '../table/column.js';
import { rootSchema } from '../table/layout.js';
import { isTableOf } from '../table/table-builder.js';
import { checkedEncoder } from '../values/refinements.js';
import { viewColumn } from './column-views.js';
import { finish, takeWriter } from './encode.js';
import { once } from './once.js';
import { STRIDE, type Plan } from './plan.js';
import { WireWriter } from './wire-io.js';

/** How far a stream has come. */
export interface Progress {
  batches: number;
  rows: number;
  state?: unknown;
}

export function rowsWriter({ schema, wire, settings, generated }: Plan) {
  const own = wire.rowEncoder();
  const encoder = checkedEncoder(own, schema);
  const fastRows = once(() => generated('writeRows', own, rootSchema(schema)));
  const fastColumns = once(() => generated('writeColumns', own, rootSchema(schema)));

  function open(data: unknown) {
    if (isTableOf(schema, data)) {
      const root = checkAttached(data.root);
      return { length: root.length, rowAt: root.read, fast: fastColumns(), source: viewColumn(root) };
    }
    const rows = rowsOf(data);
    return { length: rows.length, rowAt: (index: number) => rows[index], fast: fastRows(), source: rows };
  }

  return (data: unknown, stream?: Progress): Uint8Array<ArrayBuffer> => {
    const { length, rowAt, fast, source } = limited(() => open(data));
    const size = wire.rowSize === undefined ? undefined : wire.rowSize * length;
    let writer: WireWriter;
    let index = -1;
    try {
      writer =
        size === undefined ? takeWriter(settings) : new WireWriter(settings).reset(settings, new Uint8Array(size));
      writer.state = stream?.state;
      wire.writeHeader?.(writer, length, stream?.batches);
      for (index = 0; index < length;) {
        if (fast) {
          const stop = Math.min(length, index + STRIDE);
          if ((index = fast(writer, source, index, stop)) === stop) continue;
        }
        writer.depth = 0;
        encoder.write(writer, rowAt(index));
        index++;
      }
    } catch (error) {
      throw index < 0 ? asLimit(error) : withinRow(asLimit(error), (stream?.rows ?? 0) + index);
    }
    if (stream) Object.assign(stream, { batches: stream.batches + 1, rows: stream.rows + length, state: writer.state });
    return size === writer.data.length && size === writer.position
      ? (writer.data as Uint8Array<ArrayBuffer>)
      : finish(writer);
  };
}
