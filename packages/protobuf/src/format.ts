import { ByteloomError, type CodecOptions, type Format } from '@byteloom/core';
import { checkChoice, checkCount, createCodec, type Wire } from '@byteloom/core/plugin';
import { decoderOf } from './decode/decoder.js';
import { rootEncoder } from './encode/encoder.js';
import { countRows, cuts, openTable, splitter, wrappedRowDecoder, type RowsField } from './framing.js';
import { checkOneSchema } from './mistakes.js';
import { modelOf, project } from './model/build.js';
import { MAX_FIELD_NUMBER, SIZED, tagBytes } from './model/types.js';
import { printProto } from './print/print.js';

const FRAMINGS = ['repeated', 'delimited'] as const;

export interface ProtobufOptions extends CodecOptions {
  /** A table is a `'repeated'` field of a wrapper message (the default), or `'delimited'`: each row after its length. */
  framing?: 'repeated' | 'delimited';
  /** The wrapper's field that holds the rows. Default 1. */
  fieldNumber?: number;
  /** `false` drops fields that the schema does not declare. By default a row keeps them, and writes them back. */
  keepUnknown?: boolean;
  /** `true` lets a row leave out lists, maps and scalars that read as zero when absent. By default that is an error. */
  partial?: boolean;
}

function rowsFieldOf({ framing = 'repeated', fieldNumber }: ProtobufOptions): RowsField | undefined {
  const chosen = fieldNumber !== undefined;
  if (checkChoice('framing', framing, FRAMINGS) === 'repeated') {
    return { number: chosen ? checkCount('fieldNumber', fieldNumber, 1, MAX_FIELD_NUMBER) : 1, chosen };
  }
  if (chosen) throw new ByteloomError('argument', "fieldNumber needs a wrapper, and framing: 'delimited' has none");
  return undefined;
}

/** Protocol Buffers. It leaves `importers` out, so that decoding does not bring the .proto parser into a bundle. */
export const protobuf: Format<ProtobufOptions> = {
  name: 'protobuf',
  extensions: ['.pb', '.binpb', '.protobuf'],
  options: {
    framing: {
      type: 'string',
      choices: FRAMINGS,
      description: 'rows as a repeated field of a wrapper message, or each after its length',
    },
    fieldNumber: { type: 'number', description: "the wrapper's field that holds the rows (default 1)" },
  },
  exporters: { proto: printProto },
  codec(schema, options = {}) {
    const rows = rowsFieldOf(options);
    const keepUnknown = checkChoice('keepUnknown', options.keepUnknown ?? true, [true, false]);
    const partial = checkChoice('partial', options.partial ?? false, [true, false]);
    const message = modelOf(checkOneSchema(schema), { keepUnknown, partial });
    const wire: Wire = {
      valueDecoder: () => decoderOf(message, 'whole'),
      valueEncoder: () => rootEncoder(message, 'whole'),
      rowDecoder(columns) {
        // Columns have no place for unknown fields.
        const row = project(modelOf(schema), columns);
        return rows ? wrappedRowDecoder(row, rows) : decoderOf(row, 'sized');
      },
      rowEncoder: () => rootEncoder(message, 'sized', rows && tagBytes(rows.number, SIZED)),
      sections(reader) {
        if (rows) openTable(reader, rows);
        return [countRows(reader, rows)];
      },
      splitter: () => splitter(rows),
      cuts: (head) => cuts(head, rows),
    };
    return createCodec(schema, wire, options);
  },
};
