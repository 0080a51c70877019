// What a generated module imports. It can count on `build`, `CODE_VERSION` and the parts in any release.
import type { Schema } from '@byteloom/core';
import type { CreateValueCodec, ValueCodec } from '@byteloom/core/runtime';
import { wireOf } from './codec/wire.js';
import type { CSharpOptions } from './format.js';
import type { Parts } from './parts.js';

export * from './plain-parts.js';

// What generated code calls.
export { skipperOf } from './codec/coder.js';
export { read7Bit, widenLength } from './codec/prefixed.js';
export { readMember } from './codec/read.js';
export { isAscii } from './leaves/text.js';
export { fromOle, toOle } from './leaves/time.js';

/** Changes whenever code that was generated earlier may no longer be right. */
export const CODE_VERSION = 'b1bfb809';

/** A codec with `encode` and `decode`. */
export function build<S extends Schema>(
  create: CreateValueCodec,
  declared: S,
  options: CSharpOptions,
  parts: Parts,
): ValueCodec<S> {
  const { schema, wire } = wireOf(declared, options, parts);
  return create(schema, wire, options);
}
