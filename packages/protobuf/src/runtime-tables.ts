// What generated modules with tables import.
import type { Codec, Schema, UnsharedBytes } from '@byteloom/core';
import { frameEncoder, frameReading, type Wire, type WireReader } from '@byteloom/core/plugin';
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

/** Generated modules reach the model through `message`. */
const wholeDecoder = (message: Message, { emitters }: Parts) => ({
  ...messageDecoder(message, 'whole'),
  message,
  emit: emitters?.decodeEmitter(message, 'whole'),
});

const wrappedDecoder = (message: Message, { emitters }: Parts, rows: RowsField) => ({
  name: message.name,
  message,
  read: (reader: WireReader) => readWrappedRow(reader, message, rows),
  emit: emitters?.wrappedRowEmitter(message, rows.number),
});

function tableWire(schema: Schema, options: ProtobufOptions, parts: Parts): Wire {
  const { framing = 'repeated', fieldNumber } = options;
  const values = valueWire(schema, options, parts);
  // Columns have no place for unknown fields, so this model keeps none.
  const modelFor = (columns: ReadonlySet<string> | undefined) => project(modelOf(schema, parts), columns);
  const decoderFor: Wire['rowDecoder'] = (columns) => wholeDecoder(modelFor(columns), parts);
  const messages = { ...values, messageDecoder: decoderFor };
  if (framing !== 'repeated') {
    const rowEncoder = () => frameEncoder(framing, values.valueEncoder());
    return { ...messages, ...frameReading(framing, decoderFor, !options.emptyRows), rowEncoder };
  }
  const rows = { number: fieldNumber ?? 1, chosen: fieldNumber !== undefined };
  return {
    ...messages,
    rowDecoder: (columns) => wrappedDecoder(modelFor(columns), parts, rows),
    rowEncoder: () => rootEncoder(values.model(), parts, 'sized', tagBytes(rows.number, SIZED)),
    sections(reader) {
      openTable(reader, rows);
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
