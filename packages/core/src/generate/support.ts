// What generated code calls. It stands apart from the generator, which a generated module does not carry.
import type { WireReader, WireWriter } from '../codec/wire-io.js';
import type { Decoder, Encoder } from '../codec/wire.js';
import { ByteloomError } from '../errors.js';
import { isExhausted } from '../limits.js';

/** Passes over what bad input makes generated code throw, so that the plain path can try. A bug still surfaces. */
export function recover(error: unknown): void {
  if (!(error instanceof ByteloomError) && !isExhausted(error)) throw error;
}

/** Reads one value on the plain path. */
export function readPlain(decoder: Decoder, reader: WireReader, position: number, depth: number): unknown {
  reader.position = position;
  reader.depth = depth;
  return decoder.read(reader);
}

/** Writes one value on the plain path, and returns where it ends. */
export function writePlain(
  encoder: Encoder,
  writer: WireWriter,
  position: number,
  depth: number,
  value: unknown,
): number {
  writer.position = position;
  writer.depth = depth;
  encoder.write(writer, value);
  return writer.position;
}

const cell = /* @__PURE__ */ new ArrayBuffer(8);

/** One cell seen three ways: the engine turns a store and a load into moves, where shifts would allocate bigints. */
export const cellWords = /* @__PURE__ */ new Int32Array(cell);
/** See `cellWords`. */
export const cellSigned = /* @__PURE__ */ new BigInt64Array(cell);
/** See `cellWords`. */
export const cellUnsigned = /* @__PURE__ */ new BigUint64Array(cell);
