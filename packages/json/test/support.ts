import { cut, rowsOf } from '@byteloom/contract';
import type { Schema } from '@byteloom/core';
import { expect } from 'vitest';
import { json } from '../src/index.js';

export const textOf = (bytes: Uint8Array) => Buffer.from(bytes).toString();

/** The rows, which must be the same on both paths and from a stream of single bytes. */
export async function read(input: string | Uint8Array, given?: Schema, format = json): Promise<unknown[]> {
  const bytes = typeof input === 'string' ? Buffer.from(input) : input;
  const schema = given ?? format.infer(bytes);
  if (!given) expect(await format.inferStream(cut(bytes, [1]))).toEqual(schema);
  const rows = format.codec(schema).decodeTable(bytes).toRows();
  expect(format.codec(schema, { generate: false }).decodeTable(bytes).toRows()).toEqual(rows);
  expect(await rowsOf(format.codec(schema).decodeStream(cut(bytes, [1])))).toEqual(rows);
  return rows;
}
