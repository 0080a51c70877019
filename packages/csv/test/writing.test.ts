import { t, Table, type Schema } from '@byteloom/core';
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { csv, tsv, type CsvOptions } from '../src/index.js';
import { read, textOf } from './support.js';

/** The text for the rows, which must be the same from columns and read back unchanged. */
async function written(schema: Schema, rows: unknown[], options?: CsvOptions): Promise<string> {
  const bytes = csv.codec(schema, { ...options, generate: false }).encodeTable(rows);
  expect(csv.codec(schema, options).encodeTable(Table.fromRows(schema, rows))).toEqual(bytes);
  expect(await read(bytes, schema, options)).toEqual(rows);
  return textOf(bytes);
}

const text = t.nullable(t.string);

it('keeps text that a spreadsheet would run as text', async () => {
  const rows = ['=1+1', '+1', '-1', '@a', "'=x", "'x", 'a;=1'].map((v) => ({ '=h': v, n: -1 }));
  expect(await written(t.struct({ '=h': t.string, n: t.i32 }), rows)).toBe(
    `'=h,n\n'=1+1,-1\n'+1,-1\n'-1,-1\n'@a,-1\n''=x,-1\n'x,-1\n"a;=1",-1\n`,
  );
});

it('tells null from the empty string, and writes no blank row', async () => {
  const pairs = [null, '', "'"].flatMap((a) => [null, ''].map((b) => ({ a, b })));
  expect(await written(t.struct({ a: text, b: text }), pairs)).toBe(`a,b\n"",\n,""\n',\n"",""\n"'",\n"'",""\n`);
  expect(await written(t.struct({ v: t.nullable(t.i32) }), [{ v: null }, { v: 0 }, { v: null }])).toBe(
    'v\n""\n0\n""\n',
  );
  expect(await read(await written(t.struct({ v: text }), [{ v: 'x' }, { v: null }]))).toEqual([
    { v: 'x' },
    { v: null },
  ]);
});

it('writes nested values as JSON text with exact integers', async () => {
  const schema = t.struct({ v: t.map(t.i32, t.list(t.u64)) });
  const rows = [
    {
      v: new Map([
        [2, [2n ** 64n - 1n]],
        [1, []],
      ]),
    },
  ];
  expect(await written(schema, rows)).toBe('v\n"{""2"":[18446744073709551615],""1"":[]}"\n');
});

it('keeps the type of each value in a mixed column', async () => {
  const rows = ['Up', 1776, '1776', -1, true, 'null', 2n ** 63n, NaN, [1, 'a']].map((v) => ({ v }));
  expect(await written(t.struct({ v: t.any }), rows)).toBe(
    'v\nUp\n1776\n"""1776"""\n-1\ntrue\n"""null"""\n9223372036854775808\nNaN\n"[1,""a""]"\n',
  );
});

it('puts rows that are not records in one column', async () => {
  expect(await written(t.f64, [1.5])).toBe('value\n1.5\n');
  expect(await written(t.nullable(t.struct({ a: t.i32 })), [null, { a: 1 }])).toBe('value\n""\n"{""a"":1}"\n');
});

it('writes the dialect that is asked for', async () => {
  const [schema, rows] = [t.struct({ a: t.f64, b: t.string }), [{ a: 1.234, b: 'é' }]];
  expect(await written(schema, rows, { delimiter: ';', newline: 'crlf' })).toBe('a;b\r\n1,234;é\r\n');
  expect(await written(schema, rows, { decimal: ',', header: false })).toBe('"1,234",é\n');
  expect(await written(schema, rows, { encoding: 'windows-1252' })).toBe('\ufeffa,b\n1.234,é\n');
  expect(textOf(tsv.codec(schema).encodeTable(rows))).toBe('a\tb\n1.234\té\n');
});

it('reads what papaparse writes, and writes what it reads', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab1 ,;"\'\n\r\té=') });
  const codec = csv.codec(t.struct({ id: t.string, a: t.string, b: t.string }), { escapeFormulas: false });
  const property = fc.property(
    fc.array(fc.record({ id: fc.constant('x'), a: cell, b: cell }), { minLength: 1 }),
    (rows) => {
      expect(codec.decodeTable(Buffer.from(Papa.unparse(rows))).toRows()).toEqual(rows);
      const config = { header: true, delimiter: ',', newline: '\n', skipEmptyLines: true } as const;
      expect(Papa.parse(textOf(codec.encodeTable(rows)), config).data).toEqual(rows);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
