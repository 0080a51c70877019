// What a module that was generated with tables imports.
import type { Codec, Schema, UnsharedBytes } from '@byteloom/core';
import type { CreateCodec } from '@byteloom/core/runtime';
import { withRows } from './codec/rows.js';
import { wireOf } from './codec/wire.js';
import type { CSharpOptions } from './format.js';
import type { Parts } from './parts.js';

export * from './runtime.js';

/** A codec with all six calls. */
export function build<S extends Schema>(
  create: CreateCodec,
  declared: S,
  options: CSharpOptions,
  parts: Parts,
): Codec<S, UnsharedBytes> {
  const { schema, wire } = wireOf(declared, options, parts);
  return create(schema, withRows(wire), options);
}
