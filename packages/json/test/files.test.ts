import { cut, rowsOf } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { readdirSync, readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect, it } from 'vitest';
import { json, ndjson } from '../src/index.js';
import { read } from './support.js';

const ROWS = [{ a: 'é😀\\"],' }, { a: '' }];
const ARRAY = JSON.stringify(ROWS, null, 2);
const LINES = ROWS.map((row) => `${JSON.stringify(row)}\n`).join('');
const codec = json.codec(t.struct({ a: t.string }));

it.each(
  Object.entries<(text: string) => string | Uint8Array>({
    'nothing special': (text) => text,
    'a byte-order mark': (text) => `\ufeff${text}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'big-endian UTF-16': (text) => Buffer.from(text, 'utf16le').swap16(),
    'CRLF and blank lines': (text) => `\n${text}\n`.replaceAll('\n', '\r\n \r\n'),
    'no last line end': (text) => text.trimEnd(),
  }),
)('reads a file with %s', async (_, save) => {
  expect(await read(save(ARRAY))).toEqual(ROWS);
  expect(await read(save(LINES))).toEqual(ROWS);
  expect(await read(save(LINES), undefined, ndjson)).toEqual(ROWS);
  expect(codec.decode(Buffer.from(save(JSON.stringify(ROWS[0]))))).toEqual(ROWS[0]);
});

it('calls an array that is cut anywhere truncated', async () => {
  const bytes = Buffer.from(ARRAY);
  for (let length = 0; length < bytes.length; length++) {
    const part = bytes.subarray(0, length);
    expect(() => codec.decodeTable(part)).toThrow(expect.objectContaining({ code: 'truncated' }));
    await expect(rowsOf(codec.decodeStream(cut(part, [3])))).rejects.toMatchObject({ code: 'truncated' });
  }
});

it('yields rows from inside an array that never ends', async () => {
  function* source() {
    yield Buffer.from('[   ');
    for (;;) yield Buffer.from('{"a":"x"},');
  }
  const batches = codec.decodeStream(source());
  expect((await batches.next()).value?.toRows()).toEqual([{ a: 'x' }]);
  await batches.return();
});

it.each([
  ['[1,]', /comma after the last item/],
  ['// note\n[1]', /no comments/],
  ['[007]', /leading zeros/],
  ['[1]\n[2]\n', /ndjson/],
  [Buffer.from('["é"]', 'latin1'), /UTF-8/],
])('names the cause in %j', async (input, message) => {
  await expect(read(input)).rejects.toThrow(message);
});

const folder = new URL('../../../node_modules/vega-datasets/data/', import.meta.url);

/** Inference makes a missing key null, and a wide integer a bigint. */
const levelled = (value: unknown): unknown =>
  JSON.parse(
    JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? Number(item) : (item ?? undefined))),
  );

// The smaller flights files hold the same kinds of values.
const names = readdirSync(folder).filter((name) => name.endsWith('.json') && name !== 'flights-200k.json');

it.each(names)('reads %s as JSON.parse does', (name) => {
  const bytes = readFileSync(new URL(name, folder));
  const parsed: unknown = JSON.parse(bytes.toString());
  const rows = json.codec(json.infer(bytes)).decodeTable(bytes).toRows();
  expect(isDeepStrictEqual(levelled(rows), levelled(Array.isArray(parsed) ? parsed : [parsed]))).toBe(true);
});
