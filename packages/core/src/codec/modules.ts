// What a format offers so that its codecs can be written out as source, ahead of time.
import type { Schema } from '../schema/types.js';
import type { Codec, CodecOptions, UnsharedBytes } from './format.js';
import type { Wire } from './wire.js';

/** The calls of a codec for single values. */
export type ValueCodec<S extends Schema = Schema> = Pick<Codec<S, UnsharedBytes>, 'schema' | 'encode' | 'decode'>;

/** What a wire says about single values. */
export type ValueWire = Pick<Wire, 'byteOrder' | 'prepare' | 'valueDecoder' | 'valueEncoder'>;

/** `createCodec`, or what stands in for it in a generated module. */
export type CreateCodec = <S extends Schema>(schema: S, wire: Wire, options?: CodecOptions) => Codec<S, UnsharedBytes>;

/** As `CreateCodec`, for a module without tables. */
export type CreateValueCodec = <S extends Schema>(schema: S, wire: ValueWire, options?: CodecOptions) => ValueCodec<S>;

/** An entry of a format that generated modules import. It also exports the plain parts, and what code captures. */
export interface RuntimeEntry<Create, Made> {
  /** Changes whenever code that was generated earlier may no longer be right. */
  readonly CODE_VERSION: string;
  /** Makes a codec from wires that it gives to `create`, always in the same order. */
  build(create: Create, schema: Schema, options: never, parts: never): Made;
}

/** A format's support for generated modules. */
export interface ModuleSupport {
  /** The specifier of `values`. That of `tables` has `/tables` added. */
  readonly from: string;
  readonly values: RuntimeEntry<CreateValueCodec, Pick<Codec, keyof ValueCodec>>;
  readonly tables: RuntimeEntry<CreateCodec, Codec>;
  /** All that `build` may need, emitters included. A module imports those that were read and that the entry exports. */
  readonly parts: object;
}
