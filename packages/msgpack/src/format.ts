import type { Codec, Schema, SelfDescribingFormat, UnsharedBytes } from '@byteloom/core';
import { checkHintNames, checkOptionNames, createCodec, limited, type CreateCodec } from '@byteloom/core/plugin';
import { PARTS } from './emit/index.js';
import { HINT_NAMES } from './hints.js';
import { infer, inferStream } from './infer.js';
import { checkOptions, OPTION_NAMES, OPTIONS, type MsgpackOptions } from './options.js';
import * as tables from './runtime-tables.js';
import * as values from './runtime.js';

const create: CreateCodec = (schema, wire, options) => {
  // Made now, so that a bad hint is refused before any data comes.
  limited(wire.valueEncoder);
  return createCodec(schema, wire, options);
};

function codec<S extends Schema>(schema: S, options?: MsgpackOptions): Codec<S, UnsharedBytes> {
  checkOptionNames(options, OPTION_NAMES);
  checkOptions(options);
  checkHintNames(schema, 'msgpack', HINT_NAMES);
  return tables.build(create, schema, options, PARTS);
}

/** MessagePack, as any producer writes it. */
export const msgpack: SelfDescribingFormat<MsgpackOptions, UnsharedBytes> = {
  name: 'msgpack',
  extensions: ['.msgpack', '.mpk'],
  options: OPTIONS,
  codec,
  infer,
  inferStream,
  modules: { from: '@byteloom/msgpack/runtime', values, tables, parts: PARTS },
};
