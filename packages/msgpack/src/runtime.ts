// What generated modules import. They can count on `build` and the parts in any release.
import type { Schema } from '@byteloom/core';
import type { CreateValueCodec, ValueCodec } from '@byteloom/core/runtime';
import { decoderFor, encoderFor, type Parts } from './coders.js';
import { withDefaults } from './dialect.js';
import type { MsgpackOptions } from './options.js';
import { valueReading } from './value-wire.js';

export * from './parts.js';

// What generated code calls, only under this version.
export { longLength } from './decode/head.js';
export { exactNumber } from './decode/numbers.js';
export { skip } from './decode/skip.js';
export { readKey } from './decode/struct.js';
export { splitNative, splitTime, timeParts } from './decode/time.js';
export { readDecimal } from './dotnet.js';
export { closeText, putArrayHead, putBinaryHead, putInteger, putMapHead } from './encode/put.js';
export { putTextHead, putWords, textHeadSize } from './encode/put.js';
export { putCount } from './encode/scalars.js';
export { isCompressed } from './lz4.js';
export { FAMILIES, HEADS, numberAt, SIZES } from './tags.js';

/** Changes whenever code that was generated earlier may no longer be right. A test works it out. */
export const CODE_VERSION = 'e8f46e0e';

/** A codec for single values. */
export function build(create: CreateValueCodec, schema: Schema, options: MsgpackOptions, parts: Parts): ValueCodec {
  const dialect = withDefaults(options);
  const reading = valueReading(() => decoderFor(schema, dialect, parts), dialect, options);
  return create(schema, { ...reading, valueEncoder: () => encoderFor(schema, dialect, parts) }, options);
}
