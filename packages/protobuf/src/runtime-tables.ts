// What generated modules with tables import.
import type { Codec, Schema, UnsharedBytes } from '@byteloom/core';
import type { Wire } from '@byteloom/core/plugin';
import type { CreateCodec } from '@byteloom/core/runtime';
import { messageDecoder } from './decode/decoder.js';
import { rootEncoder } from './encode/encoder.js';
import { countRows, cuts, openTable, readWrappedRow, splitter, type RowsField } from './framing.js';
import { modelOf, project } from './model/build.js';
import { SIZED, tagBytes, type Message } from './model/types.js';
import type { ProtobufOptions } from './options.js';
import type { Parts } from './parts.js';
import { valueWire } from './value-wire.js';

export { skipToRow } from './framing.js';
export * from './runtime.js';

function rowDecoder(message: Message, { emitters }: Parts, rows: RowsField | undefined) {
  const { name, read } = messageDecoder(message, 'sized');
  if (!rows) return { name, message, read, emit: emitters?.decodeEmitter(message, 'sized') };
  const readRow: typeof read = (reader) => readWrappedRow(reader, message, rows);
  return { name, message, read: readRow, emit: emitters?.wrappedRowEmitter(message, rows.number) };
}

function tableWire(schema: Schema, options: ProtobufOptions, parts: Parts): Wire {
  const { framing, fieldNumber } = options;
  const rows = framing === 'delimited' ? undefined : { number: fieldNumber ?? 1, chosen: fieldNumber !== undefined };
  const values = valueWire(schema, options, parts);
  return {
    ...values,
    // Columns have no place for unknown fields, so this model keeps none.
    rowDecoder: (columns) => rowDecoder(project(modelOf(schema, parts), columns), parts, rows),
    rowEncoder: () => rootEncoder(values.model(), parts, 'sized', rows && tagBytes(rows.number, SIZED)),
    sections(reader) {
      if (rows) openTable(reader, rows);
      return [countRows(reader, rows)];
    },
    splitter: () => splitter(rows),
    cuts: (head) => cuts(head, rows),
  };
}

/** A codec for messages, tables and streams. */
export function build<S extends Schema>(
  create: CreateCodec,
  schema: S,
  options: ProtobufOptions,
  parts: Partial<Parts>,
): Codec<S, UnsharedBytes> {
  return create(schema, tableWire(schema, options, parts as Parts), options);
}
