import type { Operations } from '../contract.js';

const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];

// Bytes in and bytes out, like every other contender. Node's Buffer converts faster than the web's classes.
const inNode = typeof Buffer === 'function';
export const toText = (bytes: Uint8Array): string =>
  inNode && Buffer.isBuffer(bytes) ? bytes.toString() : decoder.decode(bytes);
export const fromText = (text: string): Uint8Array => (inNode ? Buffer.from(text) : encoder.encode(text));

export const parse = (bytes: Uint8Array): unknown => JSON.parse(toText(bytes));
export const stringify = (value: unknown): Uint8Array => fromText(JSON.stringify(value));

export const builtinJson = (): Operations => ({ toRows: parse, decode: parse, fromRows: stringify, encode: stringify });
