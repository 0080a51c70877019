import { runInThisContext } from 'node:vm';
import type { Codec, CodecOptions, Format, Schema } from '@byteloom/core';
import { generateCodec } from '@byteloom/core/generate';
import * as core from '@byteloom/core/runtime/tables';
import { load } from '@byteloom/core/runtime';

/** Runs the source of a codec as a module would. `overrides` replaces exports of core's entry. */
export function loadGenerated<Options extends CodecOptions>(
  format: Format<Options>,
  schema: Schema,
  { options, tables, overrides }: { options?: Options | undefined; tables?: boolean; overrides?: object } = {},
): Codec {
  const { imports, source } = generateCodec(format, schema, { reference: 'Root', options, tables });
  const run = runInThisContext(`(Root, ${Object.keys(imports).join(', ')}) => { 'use strict'; return ${source}; }`);
  const entry = { ...core, ...(!tables && { load }), ...overrides };
  return run(schema, entry, format.modules![tables ? 'tables' : 'values']);
}

const tablesCodecs = new WeakMap<Codec, Codec>();

/** Single values go through a module without tables, and the rest through one with them. */
export function generatedCodec<Options extends CodecOptions>(
  format: Format<Options>,
  schema: Schema,
  options: Options | undefined,
): Codec {
  const tables = loadGenerated(format, schema, { options, tables: true });
  const codec = { ...tables, ...loadGenerated(format, schema, { options }) };
  tablesCodecs.set(codec, tables);
  return codec;
}

/** Of a `generatedCodec`, the module with tables alone, as messages reach its code through `encode` and `decode`. */
export const tablesCodecOf = (codec: Codec): Codec => tablesCodecs.get(codec) ?? codec;
