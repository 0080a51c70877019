import { fromHex, toHex, type Codec, type Schema } from '@byteloom/core';
import { expect } from 'vitest';
import { msgpack, type MsgpackOptions } from '../src/index.js';

export const hex = (text: string): Uint8Array => fromHex(text.replace(/[\s-]/g, ''));

/** The generated path, then the plain one. */
export const bothPaths = <S extends Schema>(schema: S, options?: MsgpackOptions): Codec<S>[] =>
  [true, false].map((generate) => msgpack.codec(schema, { ...options, generate }));

const bytesOf = (input: string | Uint8Array) => (typeof input === 'string' ? hex(input) : input);

export function reads(schema: Schema, input: string | Uint8Array, value: unknown, options?: MsgpackOptions): void {
  for (const codec of bothPaths(schema, options)) expect(codec.decode(bytesOf(input))).toEqual(value);
}

export function writes(schema: Schema, value: unknown, bytes: string, options?: MsgpackOptions): void {
  for (const codec of bothPaths(schema, options)) expect(toHex(codec.encode(value))).toBe(toHex(hex(bytes)));
}

export function roundTrips(schema: Schema, bytes: string, value: unknown, options?: MsgpackOptions): void {
  reads(schema, bytes, value, options);
  writes(schema, value, bytes, options);
}

export const error = (details: object): Error => expect.objectContaining({ name: 'ByteloomError', ...details });

export function refuses(schema: Schema, input: string | Uint8Array, details: object, options?: MsgpackOptions): void {
  for (const codec of bothPaths(schema, options)) expect(() => codec.decode(bytesOf(input))).toThrow(error(details));
}

/** The same rows whole and as a stream of single bytes, on both paths. */
export async function readsTable(
  schema: Schema,
  input: string | Uint8Array,
  rows: unknown[],
  options?: MsgpackOptions,
) {
  const bytes = bytesOf(input);
  for (const codec of bothPaths(schema, options)) {
    expect(codec.decodeTable(bytes).toRows()).toEqual(rows);
    for (const chunks of [[bytes], Array.from(bytes, (byte) => Uint8Array.of(byte))]) {
      const streamed = [];
      for await (const batch of codec.decodeStream(chunks)) streamed.push(...batch.toRows());
      expect(streamed).toEqual(rows);
    }
  }
}
