import { Decoder, Encoder } from '@msgpack/msgpack';
import type { Operations } from '../contract.js';

/** Reused instances, which its documentation gives as the fast way. */
export function msgpackJs(): Operations {
  const [decoder, encoder] = [new Decoder(), new Encoder()];
  const read = (bytes: Uint8Array) => decoder.decode(bytes);
  const write = (value: unknown) => encoder.encode(value);
  return { toRows: read, decode: read, fromRows: write, encode: write };
}
