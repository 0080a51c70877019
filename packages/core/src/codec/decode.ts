import { toBytes, type ByteInput } from '../bytes/input.js';
import { atOffset, ByteloomError, withinRow } from '../errors.js';
import { recover } from '../generate/compile.js';
import { generateRowsReader, generateValueReader } from '../generate/decode.js';
import { asLimit } from '../limits.js';
import type { Schema } from '../schema/types.js';
import { project, rootSchema } from '../table/layout.js';
import type { TableBuilder } from '../table/table-builder.js';
import { checkedDecoder } from '../values/refinements.js';
import type { DecodeOptions } from './format.js';
import { WireReader, type WireSettings } from './wire-io.js';
import type { Wire } from './wire.js';

/** What every operation of one codec needs. */
export interface Plan {
  readonly schema: Schema;
  readonly wire: Wire;
  readonly settings: WireSettings;
  readonly generate: boolean;
}

/** Generated loops run this many rows a call, so that the engine optimises them whole and not mid-loop. */
export const STRIDE = 2048;

/** Up to this size, copying input into a reader that is kept costs less than making a DataView on it. */
const SMALL_INPUT = 1024;

export function checkEnd({ position, remaining }: WireReader): void {
  if (remaining === 0) return;
  const problem = `expected the end of the input, found ${remaining} trailing byte${remaining === 1 ? '' : 's'}`;
  const advice = 'Check the schema, or use decodeTable or decodeStream for a series of records.';
  throw new ByteloomError('malformed', problem, { offset: position, advice });
}

export function valueReader({ schema, wire, settings, generate }: Plan) {
  const decoder = checkedDecoder(wire.valueDecoder(), schema);
  const fast = generate ? generateValueReader(decoder, schema, settings) : undefined;
  // Taken while in use, because a custom extension may call the same codec.
  let idle: WireReader | undefined;

  function read(reader: WireReader): unknown {
    if (fast) {
      const { end } = reader;
      try {
        const value = fast(reader, 0, 0);
        if (reader.position === end) return value;
      } catch (error) {
        recover(error);
      }
      // The plain path words the error, with its whole path.
      Object.assign(reader, { position: 0, end, depth: 0, state: undefined });
    }
    try {
      const value = decoder.read(reader);
      checkEnd(reader);
      return value;
    } catch (error) {
      throw atOffset(asLimit(error), reader.position);
    }
  }

  return (input: ByteInput, options?: DecodeOptions): unknown => {
    let bytes = input instanceof Uint8Array && input.length > 0 ? input : toBytes(input);
    if (wire.prepare) bytes = wire.prepare(bytes, 'value');
    const copy = options?.copy !== false;
    if (bytes.length > SMALL_INPUT || !copy) {
      const reader = new WireReader(bytes, settings);
      reader.copy = copy;
      return read(reader);
    }
    const reader = idle ?? new WireReader(new Uint8Array(SMALL_INPUT), settings);
    idle = undefined;
    reader.data.set(bytes);
    reader.end = bytes.length;
    reader.position = reader.depth = reader.window.end = 0;
    reader.state = undefined;
    const value = read(reader);
    idle = reader;
    return value;
  };
}

/** Appends `count` rows, or all that remain. `firstRow` is the table's place in a stream, for errors. */
export type RowsReader = (reader: WireReader, table: TableBuilder, count: number | undefined, firstRow: number) => void;

export function rowsReader({ schema, wire, settings, generate }: Plan, columns?: readonly string[]): RowsReader {
  const target = rootSchema(project(schema, columns));
  const decoder = checkedDecoder(wire.rowDecoder(columns && new Set(columns)), target);
  const fast = generate ? generateRowsReader(decoder, target, settings) : undefined;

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
