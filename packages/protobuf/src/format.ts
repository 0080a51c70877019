import type { Format, UnsharedBytes } from '@byteloom/core';
import { createCodec } from '@byteloom/core/plugin';
import type { CreateCodec } from '@byteloom/core/runtime';
import { checkGivenSchema } from './check-schema.js';
import { checkOptions, FRAMINGS, type ProtobufOptions } from './options.js';
import { PARTS } from './parts.js';
import { printProto } from './print/print.js';
import * as tables from './runtime-tables.js';
import * as values from './runtime.js';

const createChecked: CreateCodec = (schema, wire, options) => {
  // This builds the model, so that a schema which protobuf cannot carry is refused now and not on first use.
  wire.valueDecoder();
  return createCodec(schema, wire, options);
};

/** Protocol Buffers. It leaves `importers` out, so that decoding does not bring the .proto parser into a bundle. */
export const protobuf: Format<ProtobufOptions, UnsharedBytes> = {
  name: 'protobuf',
  extensions: ['.pb', '.binpb', '.protobuf'],
  options: {
    framing: {
      type: 'string',
      choices: FRAMINGS,
      description: 'rows as a repeated field of a wrapper message, or each after its length',
    },
    emptyRows: { type: 'boolean', description: 'read delimited rows even if the empty ones look like other frames' },
    fieldNumber: { type: 'number', description: "the wrapper's field that holds the rows (default 1)" },
  },
  exporters: { proto: printProto },
  modules: { from: '@byteloom/protobuf/runtime', values, tables, parts: PARTS },
  codec(schema, options = {}) {
    checkOptions(options);
    return tables.build(createChecked, checkGivenSchema(schema), { ...options }, PARTS);
  },
};
