// A low limit makes small columns take the way of large ones, which are read in parts.
import { t } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { fileOf, int32s, levels } from './crafted.js';
import { failure, useDuckDb } from './support.js';

const duck = useDuckDb();
const decode = (bytes: Uint8Array, maxDecompressedBytes: number, schema = parquet.infer(bytes)) =>
  parquet.codec(schema, { maxDecompressedBytes }).decodeTable(bytes).toRows();

it.each(['V1', 'V2'])('reads a row group of %s pages whose lists would not fit the limit at once', async (version) => {
  const item = "{'n': nullif(i % 5, 0)::INT, 's': 'é' || i, 'm': MAP {'k': [[i::INT], [], NULL]}}";
  const select = `SELECT CASE i % 4 WHEN 0 THEN NULL WHEN 1 THEN [] ELSE [${item}, NULL] END AS v FROM range(2000) r(i)`;
  const rows = Array.from({ length: 2000 }, (_, i) => {
    const first = { n: i % 5 || null, s: `é${i}`, m: new Map([['k', [[i], [], null]]]) };
    return { v: i % 4 === 0 ? null : i % 4 === 1 ? [] : [first, null] };
  });
  expect(decode(await duck.write(select, `PARQUET_VERSION ${version}`), 1.5e6)).toEqual(rows);
});

const LIST = [{ type: 'INT32', repetition_type: 'REPEATED' }] as const;

/** Pages of `size` entries, which may end within a row. */
function pagesOf(lists: number[][], size: number) {
  const entries = lists.flatMap((list) =>
    list.length > 0
      ? list.map((value, k) => ({ repeated: Math.sign(k), values: [value] }))
      : [{ repeated: 0, values: [] }],
  );
  return Array.from({ length: Math.ceil(entries.length / size) }, (_, k) => {
    const own = entries.slice(k * size, (k + 1) * size);
    const [repeated, defined] = [own.map((entry) => entry.repeated), own.map(({ values }) => values.length)];
    const body = [...levels(...repeated), ...levels(...defined), ...int32s(...own.flatMap(({ values }) => values))];
    return { entries: own.length, body };
  });
}

it('gives the same rows wherever pages and parts end', () => {
  const lists = fc.array(fc.array(fc.integer(), { maxLength: 6 }), { minLength: 100, maxLength: 300 });
  const property = fc.property(
    lists,
    fc.integer({ min: 1, max: 40 }),
    fc.integer({ min: 3e4, max: 6e5 }),
    (rows, size, limit) => {
      expect(decode(fileOf([...LIST], rows.length, pagesOf(rows, size)), limit)).toEqual(rows.map((v) => ({ v })));
    },
  );
  fc.assert(property, { seed: 18, numRuns: 40 });
});

it.each([499, 501])('refuses 500 lists in a row group of %i rows', (rows) => {
  const pages = pagesOf(new Array<number[]>(500).fill([1, 2]), 20);
  expect(() => decode(fileOf([...LIST], rows, pages), 1e5)).toThrow(failure('malformed'));
});

it('counts rows from the start of the file in errors', () => {
  const bytes = fileOf(
    [...LIST],
    500,
    pagesOf(
      Array.from({ length: 500 }, (_, i) => [0, i]),
      20,
    ),
  );
  expect(() => decode(bytes, 1e5, t.struct({ v: t.list(t.u8) }))).toThrow(failure('range', { path: 'rows[256].v' }));
});

it('reads rows that are not records, and unions', () => {
  const lists = Array.from({ length: 1000 }, (_, i) => [[i], []]);
  expect(decode(parquet.codec(t.list(t.list(t.i32))).encodeTable(lists), 4e5)).toEqual(lists);
  const members = lists.map((a, i) => (i % 3 ? { a, b: null } : { a: null, b: i }));
  const Row = t.union({ a: t.list(t.list(t.i32)), b: t.i32 });
  expect(decode(parquet.codec(Row).encodeTable(members), 4e5)).toEqual(members);
});
