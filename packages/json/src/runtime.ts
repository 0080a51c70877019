// What a generated module imports. It can count on `build`, `CODE_VERSION` and the parts in any release.
import type { Schema } from '@byteloom/core';
import type { CreateValueCodec, ValueCodec } from '@byteloom/core/runtime';
import type { JsonOptions } from './options.js';
import type { Parts } from './parts.js';
import { framingOf, textDecoder, valueWire } from './values.js';

export * from './plain-parts.js';

// What generated code calls.
export { skipValue } from './read-any.js';
export { quickNumber, quickString } from './read-leaf.js';
export { nextItem, peek, takeWord } from './tokens.js';
export { needsEscapes } from './write-leaf.js';

/** The part that makes a codec one for NDJSON. */
export const lines = 'lines';

/** Changes whenever code that was generated earlier may no longer be right. */
export const CODE_VERSION = '32b1cd52';

/** A codec with `encode` and `decode`. */
export function build<S extends Schema>(
  create: CreateValueCodec,
  schema: S,
  options: JsonOptions,
  parts: Parts,
): ValueCodec<S> {
  const framing = framingOf(parts);
  const codec = create(schema, valueWire(framing, schema, options, parts), options);
  return { ...codec, decode: textDecoder(framing, codec) };
}
