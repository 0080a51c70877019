import { fromHex, toHex } from '@byteloom/core';
import { inspect } from 'node:util';
import { expect } from 'vitest';
import { csharp, layoutOf, parseCSharp } from '../src/index.js';

/** The type called S in some source. */
export const parse = (source, options?) => parseCSharp(source, options).S;

/** A layout as `name@offset` for each field, then the size. */
export function offsets(schema, options?) {
  const { fields, size } = layoutOf(schema, options);
  return [...fields.map(({ name, offset }) => `${name}@${offset}`), `=${size}`].join(' ');
}

export const bytesOf = (hex) => fromHex(hex.replaceAll(' ', ''));

export const codecs = (schema, options?) =>
  [true, false].map((generate) => csharp.codec(schema, { ...options, generate }));

/** Checks that a value and its bytes stand for each other, as a row and in a table, on both paths. */
export function expectBytes(schema, options, value, hex) {
  const bytes = bytesOf(hex);
  for (const codec of codecs(schema, options)) {
    expect(codec.decode(bytes)).toEqual(value);
    expect(toHex(codec.encode(value))).toBe(toHex(bytes));
    const table = codec.decodeTable(bytesOf(hex + hex));
    expect(table.toRows()).toEqual([value, value]);
    expect(toHex(codec.encodeTable(table))).toBe(toHex(bytes).repeat(2));
  }
}

export const error = (code, message) =>
  expect.objectContaining({ name: 'ByteloomError', code, message: expect.stringMatching(message) });

/** A value as JSON can hold it, exactly. */
export function plain(value) {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0) ? value : inspect(value);
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== 'object' || value === null) return value;
  if (Symbol.iterator in value) return Array.from(value, plain);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plain(field)]));
}
