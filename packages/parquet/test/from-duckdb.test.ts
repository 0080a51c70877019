import { readFileSync } from 'node:fs';
import { t, type Schema } from '@byteloom/core';
import { NUMBERS, typeName } from '@byteloom/core/plugin';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { failure, read, useDuckDb } from './support.js';

const duck = useDuckDb();
const as = (type: Schema, bytes: Uint8Array) => [
  ...parquet
    .codec(t.struct({ v: type }))
    .decodeTable(bytes)
    .column('v'),
];
const UUID = 'f0112233-4455-6677-8899-aabbccddeeff';

describe("DuckDB's files", () => {
  it.each<[string, string, unknown]>([
    ['true', 'bool', true],
    ['(-128)::TINYINT', 'i8', -128],
    ['65535::USMALLINT', 'u16', 65535],
    ['4294967295::UINTEGER', 'u32', 4294967295],
    ['18446744073709551615::UBIGINT', 'u64', 2n ** 64n - 1n],
    ['9007199254740993', 'i64', 2n ** 53n + 1n],
    ["'-0'::DOUBLE", 'f64', -0],
    ["'nan'::FLOAT", 'f32', NaN],
    ["chr(65279) || 'a'", 'string', '\ufeffa'],
    ["'\\xFF'::BLOB", 'bytes', Uint8Array.of(255)],
    [`'${UUID}'::UUID`, 'uuid', UUID],
    ["'b'::ENUM('a', 'b')", 'string', 'b'],
    ['-0.5::DECIMAL(4,2)', 'decimal', '-0.50'],
    ["'9007199254740993.01'::DECIMAL(18,2)", 'decimal', '9007199254740993.01'],
    [`'-${'9'.repeat(28)}.0000000001'::DECIMAL(38,10)`, 'decimal', `-${'9'.repeat(28)}.0000000001`],
    ["DATE '0001-01-01'", 'date', new Date('0001-01-01')],
    ["TIME '09:30:00.000001'", 'time<us>', 34_200_000_001n],
    ["'1969-12-31 23:59:59.999'::TIMESTAMP_MS", 'timestamp', new Date(-1)],
    ["'1970-01-01 00:00:00.000001+00'::TIMESTAMPTZ", 'timestamp<us>', 1n],
    ["'2024-01-01 00:00:00.123456789'::TIMESTAMP_NS", 'timestamp<ns>', 1_704_067_200_123_456_789n],
    ["INTERVAL '14 months 3 days 5 seconds'", 'Interval', { months: 14, days: 3, milliseconds: 5000 }],
    ['[[1, NULL], NULL, []]', 'list<list<i32?>?>', [[1, null], null, []]],
    ["MAP {1: ['a']}", 'map<i32, list<string?>?>', new Map([[1, ['a']]])],
    ["[{'a': 1, 'b': [{'c': NULL::INT}]}, NULL]", 'list<struct?>', [{ a: 1, b: [{ c: null }] }, null]],
  ])('give %s as %s', async (literal, name, value) => {
    for (const version of ['V1', 'V2']) {
      const select = `SELECT CASE WHEN i <> 1 THEN ${literal} END AS v FROM range(3) r(i)`;
      const column = read(await duck.write(select, `PARQUET_VERSION ${version}`)).column('v');
      expect([typeName(column.schema), ...column]).toEqual([`${name}?`, value, null, value]);
    }
  });

  it('keep a local time local, and a decimal its size, when they are written again', async () => {
    const table = read(await duck.write("SELECT TIMESTAMP '2024-03-04 10:00:00' AS a, 1::DECIMAL(7,3) AS b"));
    const bytes = parquet.codec(table.schema).encodeTable(table);
    expect(await duck.types(bytes)).toEqual({ a: 'TIMESTAMP', b: 'DECIMAL(7,3)' });
  });

  const MANY = `SELECT i::INT AS n, i * 1000003 AS wide, i / 7 AS x, 'row ' || i AS text, (i % 5)::VARCHAR AS few,
    CASE WHEN i % 3 > 0 THEN i % 2 = 0 END AS flag, range(i % 4) AS list FROM range(5000) r(i)`;
  it.each(['uncompressed', 'snappy', 'gzip', 'zstd', 'lz4_raw'])('are read with compression %s', async (codec) => {
    const expected = await duck.run(MANY);
    for (const version of ['V1', 'V2']) {
      const bytes = await duck.write(MANY, `COMPRESSION ${codec}, PARQUET_VERSION ${version}, ROW_GROUP_SIZE 2048`);
      expect(
        JSON.stringify(
          read(bytes)
            .toRows()
            .map(Object.values as never),
          text,
        ),
      ).toBe(JSON.stringify(expected, text));
    }
  });
  const text = (_: string, value: unknown) => (typeof value === 'bigint' ? `${value}n` : value);

  it.each(['i8', 'u16', 'i32', 'u32', 'i64', 'u64'] as const)('give any deltas of %s exactly', async (kind) => {
    const [min, max] = [BigInt(NUMBERS[kind].min), BigInt(NUMBERS[kind].max)];
    const lists = fc.uniqueArray(fc.bigInt(min, max), { minLength: 1, maxLength: 200, size: 'max' });
    const property = fc.asyncProperty(lists, async (list) => {
      const ours = parquet.codec(t.struct({ v: t[kind] })).encodeTable(list.map((v) => ({ v })) as never);
      const theirs = await duck.rewrite(ours, 'PARQUET_VERSION V2, DICTIONARY_SIZE_LIMIT 0');
      expect(await duck.query(theirs, 'SELECT encodings FROM parquet_metadata(FILE)')).toEqual([
        ['DELTA_BINARY_PACKED'],
      ]);
      expect(as(t[kind], theirs).map((v) => BigInt(v as number))).toEqual(list);
    });
    await fc.assert(property, { numRuns: 15, seed: 1 });
  });

  it('are refused by name for a codec that is not read', async () => {
    const bytes = await duck.write('SELECT 1 AS v', 'COMPRESSION brotli');
    expect(() => read(bytes)).toThrow(failure('unsupported', { path: 'v', message: expect.stringMatching(/BROTLI/) }));
  });

  it('give a UNION as a union', async () => {
    const bytes = await duck.write("SELECT union_value(B := 'x')::UNION(A INT, B VARCHAR) AS v");
    expect(as(t.union({ A: t.i32, B: t.string }), bytes)).toEqual([{ A: null, B: 'x' }]);
    expect(() => as(t.union({ A: t.i32 }), bytes)).toThrow(failure('mismatch', { path: 'rows[0].v' }));
  });

  it('keep any column name', async () => {
    const table = read(await duck.write('SELECT 1 AS "__proto__", 2 AS "\ufeffa.b"'));
    expect(Object.entries(table.get(0) as object)).toEqual([
      ['__proto__', 1],
      ['\ufeffa.b', 2],
    ]);
  });

  it.each<[string, Schema, unknown]>([
    ['7::BIGINT', t.u8, 7],
    ['7', t.decimal, '7'],
    ['1.25::DECIMAL(5,2)', t.f64, 1.25],
    ["'On'", t.enum({ Off: 0, On: 5 }), 5],
    ["DATE '1970-01-02'", t.timestamp('us'), 86_400_000_000n],
    ["DATE 'infinity'", t.i32, 2 ** 31 - 1],
    ['[1, 2]', t.vector(t.i32, 2), Int32Array.of(1, 2)],
    ["{'a': 1, 'b': 2}", t.struct({ b: t.i32, c: t.nullable(t.string) }), { b: 2, c: null }],
    ["{'a': [1]}", t.any, { a: [1] }],
    [`'{"a":1.5}'::JSON`, t.any, { a: 1.5 }],
  ])('give %s as another type that holds it', async (literal, type, value) => {
    expect(as(type, await duck.write(`SELECT ${literal} AS v`))).toEqual([value]);
  });

  it.each<[string, Schema, string]>([
    ['300', t.u8, 'range'],
    ['9007199254740993', t.f64, 'range'],
    ["'0.1234567890123456789012'::DECIMAL(30,22)", t.f64, 'range'],
    ['NULL::INT', t.i32, 'mismatch'],
    ["'Dim'", t.enum({ Off: 0 }), 'mismatch'],
    ["'1970-01-01 00:00:00.000000001'::TIMESTAMP_NS", t.timestamp('us'), 'range'],
    ["TIMESTAMP '2024-03-04 10:00:00'", t.date, 'range'],
    ["DATE 'infinity'", t.date, 'range'],
    ["'\\xFF'::BLOB", t.string, 'malformed'],
    ['[1, 2, 3]', t.list(t.i32, 2), 'mismatch'],
    ["'[9007199254740993]'::JSON", t.any, 'range'],
  ])('refuse %s as a type that would change it', async (literal, type, code) => {
    const bytes = await duck.write(`SELECT ${literal} AS v`);
    expect(() => as(type, bytes)).toThrow(failure(code, { path: 'rows[0].v' }));
  });

  it('refuse a bare count as a time, and a column that is not there', async () => {
    const bytes = await duck.write('SELECT 5::BIGINT AS v');
    expect(() => as(t.timestamp('us'), bytes)).toThrow(failure('mismatch', { path: 'v' }));
    expect(() => parquet.codec(t.struct({ w: t.i64 })).decodeTable(bytes)).toThrow(/no column "w".*"v"/);
  });
});

it('agrees with DuckDB on three million flights from another writer', async () => {
  const bytes = readFileSync(new URL('../../../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url));
  const table = parquet.codec(parquet.infer(bytes)).decodeTable(bytes, { columns: ['delay'] });
  const sum = (table.column('delay').values as BigInt64Array).reduce((total, delay) => total + delay);
  expect([[BigInt(table.length), sum]]).toEqual(await duck.query(bytes, 'SELECT count(*), sum(delay) FROM FILE'));
});

/** A type, with its values as Byteloom takes them and as DuckDB's client gives them. */
type Case = { type: Schema; values: fc.Arbitrary<[ours: unknown, theirs: unknown]> };
const leaf = (type: Schema, values: fc.Arbitrary<unknown>): Case => ({ type, values: values.map((v) => [v, v]) });
const sides = (pairs: [unknown, unknown][]) => [0, 1].map((side) => pairs.map((pair) => pair[side]));

const { cases } = fc.letrec<{ cases: Case }>((tie) => ({
  cases: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    fc.constantFrom(
      leaf(t.bool, fc.boolean()),
      leaf(t.i16, fc.integer({ min: -3, max: 3 })),
      leaf(t.u64, fc.bigInt(0n, 2n ** 64n - 1n)),
      leaf(t.f32, fc.float({ noNaN: true, min: 1 })),
      leaf(t.string, fc.string()),
      leaf(t.uuid, fc.uuid()),
    ),
    tie('cases').map(({ type, values }): Case => ({
      type: t.nullable(type),
      values: fc.oneof(values, fc.constant<[null, null]>([null, null])),
    })),
    tie('cases').map(({ type, values }): Case => ({
      type: t.list(type),
      values: fc.array(values, { maxLength: 3 }).map(sides) as never,
    })),
    tie('cases').map(({ type, values }): Case => ({
      type: t.map(t.i32, type),
      values: fc.array(values, { maxLength: 3 }).map((pairs) => {
        const [ours, theirs] = sides(pairs);
        return [new Map(ours!.entries()), theirs!.map((value, key) => ({ key, value }))];
      }),
    })),
    fc.tuple(tie('cases'), tie('cases')).map(([a, b]): Case => ({
      type: t.struct({ a: a.type, b: b.type }),
      values: fc.tuple(a.values, b.values).map((pairs) => sides(pairs).map(([a, b]) => ({ a, b }))) as never,
    })),
  ),
}));

it('exchanges any nesting of nulls, lists, maps and records with DuckDB, both ways', async () => {
  const tables = cases.chain(({ type, values }) => fc.tuple(fc.constant(type), fc.array(values, { maxLength: 20 })));
  const property = fc.asyncProperty(tables, fc.constantFrom('V1', 'V2'), async ([type, pairs], version) => {
    const [ours, theirs] = sides(pairs);
    const bytes = parquet.codec(t.struct({ v: type }), { rowGroupRows: 8 }).encodeTable(ours!.map((v) => ({ v })));
    expect((await duck.query(bytes, 'FROM FILE')).map(([value]) => value)).toEqual(theirs);
    expect(as(type, await duck.rewrite(bytes, `PARQUET_VERSION ${version}`))).toEqual(ours);
  });
  await fc.assert(property, { numRuns: 100, seed: 1 });
});
