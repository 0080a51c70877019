import { cut, rowsOf } from '@byteloom/contract';
import type { Schema } from '@byteloom/core';
import { typeName } from '@byteloom/core/plugin';
import { expect } from 'vitest';
import { csv, type CsvOptions } from '../src/index.js';

export const bytesOf = (input: string | Uint8Array) => (typeof input === 'string' ? Buffer.from(input) : input);
export const textOf = (bytes: Uint8Array) => Buffer.from(bytes).toString();

/** The rows, which must be the same on both paths and from a stream of single bytes. */
export async function read(input: string | Uint8Array, given?: Schema, options?: CsvOptions): Promise<unknown[]> {
  const bytes = bytesOf(input);
  const schema = given ?? csv.infer(bytes, options);
  if (!given) expect(await csv.inferStream(cut(bytes, [1]), options)).toEqual(schema);
  const codec = csv.codec(schema, options);
  const rows = codec.decodeTable(bytes).toRows();
  expect(
    csv
      .codec(schema, { ...options, generate: false })
      .decodeTable(bytes)
      .toRows(),
  ).toEqual(rows);
  expect(await rowsOf(codec.decodeStream(cut(bytes, [1])))).toEqual(rows);
  return rows;
}

/** The inferred type and the values of a column with these cells. */
export async function column(cells: string[], delimiter = ',') {
  const text = `v${delimiter}k\n${cells.map((cell) => `${cell}${delimiter}x\n`).join('')}`;
  const schema = csv.infer(bytesOf(text));
  const rows = (await read(text)) as { v: unknown }[];
  return [schema.kind === 'struct' && typeName(schema.fields[0]!.type), rows.map(({ v }) => v)];
}
