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

// Most 64-bit fields hold counts and ids. A bigint is an allocation, but cannot change, so rows share the small ones.
const SMALL = 1 << 16;
let small: (bigint | undefined)[] | undefined;

function bigIntOf(view: BigInt64Array | BigUint64Array, low: number, high: number): bigint {
  if ((high | (low >>> 16)) === 0) return ((small ??= new Array(SMALL))[low & 0xffff] ??= BigInt(low & 0xffff));
  cellWords[0] = low;
  cellWords[1] = high;
  return view[0]!;
}

/** The `i64` with these halves. */
export const toSigned = (low: number, high: number): bigint => bigIntOf(cellSigned, low, high);
/** The `u64` with these halves. */
export const toUnsigned = (low: number, high: number): bigint => bigIntOf(cellUnsigned, low, high);
