import { loadGenerated } from '@byteloom/contract';
import { fromHex, toHex, type Schema } from '@byteloom/core';
import { expect } from 'vitest';
import { parseProto, protobuf, type ParseProtoOptions, type ProtobufOptions } from '../src/index.js';

export const bytes = (hex: string) => fromHex(hex.replaceAll(' ', ''));
export const hexOf = (data: Uint8Array) => toHex(data).replace(/..(?!$)/g, '$& ');

/** Code that is compiled at run time, the plain path, and a generated module. */
export const codecsOf = (schema: Schema, options?: ProtobufOptions) => [
  ...[true, false].map((generate) => protobuf.codec(schema, { ...options, generate })),
  loadGenerated(protobuf, schema, { options, tables: true }),
];

/** The message M with this body, after any other declarations. */
export const message = (body: string, head = 'syntax = "proto3";', options?: ParseProtoOptions) =>
  parseProto(`${head} message M { ${body} }`, options).M!;

export const PROTO2 = 'syntax = "proto2";';

const delimited = (hex: string) => Uint8Array.of(bytes(hex).length, ...bytes(hex));

/** Checks every path, as a row and as a table. */
export function expectReads(schema: Schema, hex: string, value: unknown): void {
  for (const codec of codecsOf(schema, { framing: 'delimited', keepUnknown: false })) {
    expect(codec.decode(bytes(hex))).toEqual(value);
    expect(codec.decodeTable(delimited(hex)).toRows()).toEqual([value]);
  }
}

export function expectBothWays(schema: Schema, hex: string, value: unknown): void {
  expectReads(schema, hex, value);
  for (const codec of codecsOf(schema, { framing: 'delimited' })) {
    expect(hexOf(codec.encode(value))).toBe(hex);
    expect(codec.encodeTable(codec.decodeTable(delimited(hex)))).toEqual(delimited(hex));
  }
}

export const fault = (code: string, text: string | RegExp = '', more = {}) =>
  expect.objectContaining({
    code,
    message: typeof text === 'string' ? expect.stringContaining(text) : expect.stringMatching(text),
    ...more,
  });

export function expectRefused(schema: Schema, hex: string, error: unknown): void {
  for (const codec of codecsOf(schema)) expect(() => codec.decode(bytes(hex))).toThrow(error);
}
