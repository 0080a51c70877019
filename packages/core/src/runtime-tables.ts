// What a module that was generated with tables imports.
import type { Codec, UnsharedBytes } from './codec/format.js';
import { tableCodec } from './codec/table-codec.js';
import { assemble, type GeneratedCodec } from './modules/load.js';
import type { Schema } from './schema/types.js';

export * from './runtime.js';

/** The codec of a generated module, with all six calls. */
export const load = <S extends Schema>(schema: S, generated: GeneratedCodec): Codec<S, UnsharedBytes> =>
  assemble(schema, generated, tableCodec) as Codec<S, UnsharedBytes>;
