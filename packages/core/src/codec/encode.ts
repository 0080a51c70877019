import { withinRow } from '../errors.js';
import { recover } from '../generate/compile.js';
import { generateRowsWriter, generateValueWriter } from '../generate/encode.js';
import { viewColumn } from '../generate/column-source.js';
import { asLimit, limited } from '../limits.js';
import { rowsOf } from '../table/assemble.js';
import { checkAttached } from '../table/column.js';
import { rootSchema } from '../table/layout.js';
import { isTableOf } from '../table/table-builder.js';
import { checkedEncoder } from '../values/refinements.js';
import { STRIDE, type Plan } from './decode.js';
import type { EncodeOptions } from './format.js';
import { once } from './once.js';
import { MAX_POOLED, pooledCopy } from './pooled.js';
import { WireWriter, type WireSettings } from './wire-io.js';

/** A writer up to this size is kept for the next call. A larger one is kept only until memory is needed. */
const KEPT_BYTES = 1 << 20;

let idle: WireWriter | undefined;
let idleLarge: WeakRef<WireWriter> | undefined;

function takeWriter(settings: WireSettings): WireWriter {
  const writer = idle ?? idleLarge?.deref() ?? new WireWriter(settings);
  idle = idleLarge = undefined;
  return writer.reset(settings);
}

function finish(writer: WireWriter, options?: EncodeOptions): Uint8Array {
  const bytes = options?.pooled === true && writer.position <= MAX_POOLED ? pooledCopy(writer) : writer.toBytes();
  if (writer.data.length <= KEPT_BYTES) idle = writer;
  else idleLarge = new WeakRef(writer);
  return bytes;
}

export function valueWriter({ schema, wire, settings, generate }: Plan) {
  const encoder = checkedEncoder(wire.valueEncoder(), schema);
  const fast = generate ? generateValueWriter(encoder, schema, settings) : undefined;

  return (value: unknown, options?: EncodeOptions): Uint8Array => {
    const writer = takeWriter(settings);
    if (fast) {
      try {
        writer.position = fast(writer, 0, 0, value);
        return finish(writer, options);
      } catch (error) {
        recover(error);
        writer.reset(settings);
      }
    }
    try {
      encoder.write(writer, value);
      return finish(writer, options);
    } catch (error) {
      throw asLimit(error);
    }
  };
}

/** How far a stream has come. */
export interface Progress {
  batches: number;
  rows: number;
  state?: unknown;
}

export function rowsWriter({ schema, wire, settings, generate }: Plan) {
  const encoder = checkedEncoder(wire.rowEncoder(), schema);
  const fastFor = (columns: boolean) =>
    once(() => (generate ? generateRowsWriter(encoder, rootSchema(schema), settings, columns) : undefined));
  const [fastRows, fastColumns] = [fastFor(false), fastFor(true)];

  function open(data: unknown) {
    if (isTableOf(schema, data)) {
      const root = checkAttached(data.root);
      return { length: root.length, rowAt: root.read, fast: fastColumns(), source: viewColumn(root) };
    }
    const rows = rowsOf(data);
    return { length: rows.length, rowAt: (index: number) => rows[index], fast: fastRows(), source: rows };
  }

  return (data: unknown, stream?: Progress): Uint8Array => {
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
    return size === writer.data.length && size === writer.position ? writer.data : finish(writer);
  };
}
