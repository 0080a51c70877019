import { t, type Schema } from '@byteloom/core';
import { describe, expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { failure, read, useDuckDb } from './support.js';

const duck = useDuckDb();
const column = (type: Schema, values: unknown[], options = {}) =>
  parquet.codec(t.struct({ v: type }), options).encodeTable(values.map((v) => ({ v })));
const texts = async (bytes: Uint8Array, expression = 'v') =>
  (await duck.query(bytes, `SELECT (${expression})::VARCHAR FROM FILE`)).flat();

const UUID = 'f0112233-4455-6677-8899-aabbccddeeff';
const local = (type: Schema) => t.hint(type, { parquet: { timezone: null } });

describe('DuckDB reads', () => {
  it.each<[string, Schema, unknown[], string[]]>([
    ['BOOLEAN', t.bool, [true, false], ['true', 'false']],
    ['TINYINT', t.i8, [-128, 127], ['-128', '127']],
    ['UTINYINT', t.u8, [255], ['255']],
    ['SMALLINT', t.i16, [-32768], ['-32768']],
    ['USMALLINT', t.u16, [65535], ['65535']],
    ['UINTEGER', t.u32, [4294967295, 1], ['4294967295', '1']],
    ['BIGINT', t.i64, [-(2n ** 63n)], ['-9223372036854775808']],
    ['UBIGINT', t.u64, [2n ** 64n - 1n, 0n], ['18446744073709551615', '0']],
    ['FLOAT', t.f16, [1.5, -65504], ['1.5', '-65504.0']],
    ['DOUBLE', t.f64, [0, -0, 0, -0, NaN, 0, 0], ['0.0', '-0.0', '0.0', '-0.0', 'nan', '0.0', '0.0']],
    ['VARCHAR', t.string, ['a\ufeff', '', '😀'], ['a\ufeff', '', '😀']],
    ['BLOB', t.bytes, [Uint8Array.of(0, 255)], ['\\x00\\xFF']],
    ['UUID', t.uuid, [UUID], [UUID]],
    ['DATE', t.date, [new Date('1969-12-31'), new Date('2024-03-04')], ['1969-12-31', '2024-03-04']],
    ['TIME', t.time('us'), [34_200_000_001n], ['09:30:00.000001']],
    ['TIME_NS', t.time('100ns'), [342_000_000_001n], ['09:30:00.0000001']],
    ['TIMESTAMP', local(t.timestamp()), [new Date(-1)], ['1969-12-31 23:59:59.999']],
    ['TIMESTAMP', t.hint(t.timestamp('us'), { arrow: { timezone: null } }), [1n], ['1970-01-01 00:00:00.000001']],
    ['TIMESTAMP_NS', local(t.timestamp('ns')), [1n], ['1970-01-01 00:00:00.000000001']],
    ['TIMESTAMP', local(t.timestamp('100ns')), [-621_355_968_000_000_000n], ['0001-01-01 00:00:00']],
    ['DECIMAL(18,3)', t.decimal, ['1.5', '-0.125', '1200'], ['1.500', '-0.125', '1200.000']],
    ['DECIMAL(38,1)', t.decimal, ['-79228162514264337593543950335.5'], ['-79228162514264337593543950335.5']],
    ['DECIMAL(5,2)', t.hint(t.decimal, { parquet: { precision: 5, scale: 2 } }), ['-1.500'], ['-1.50']],
    ['VARCHAR', t.decimal, [`1${'0'.repeat(30)}`, '0.0000000001'], [`1${'0'.repeat(30)}`, '0.0000000001']],
    ['VARCHAR', t.enum({ Off: 0, On: 1 }, t.u8), [1, 0, 7], ['On', 'Off', '7']],
    ['JSON', t.any, [{ a: [1] }], ['{"a":[1]}']],
    ['INTEGER[][]', t.list(t.nullable(t.vector(t.i32))), [[[1, 2], null, []], []], ['[[1, 2], NULL, []]', '[]']],
    ['MAP(VARCHAR, INTEGER)', t.map(t.string, t.nullable(t.i32)), [new Map([['a', null]])], ['{a=NULL}']],
    ['STRUCT(A INTEGER, B VARCHAR)', t.union({ A: t.i32, B: t.string }), [{ B: 'x' }], ["{'A': NULL, 'B': x}"]],
  ])('%s, with a null beside it (case %#)', async (name, type, values, expected) => {
    const bytes = column(t.nullable(type), [...values, null]);
    expect(await duck.types(bytes)).toEqual({ v: name });
    expect(await texts(bytes)).toEqual([...expected, null]);
    expect(parquet.infer(bytes)).toEqual(t.struct({ v: t.nullable(type) }));
  });

  it('a timestamp as an instant', async () => {
    const bytes = column(t.timestamp(), [new Date(1234)]);
    expect(await duck.types(bytes)).toEqual({ v: 'TIMESTAMP WITH TIME ZONE' });
    expect(await texts(bytes, 'epoch_us(v)')).toEqual(['1234000']);
  });

  it('a record with a field called __proto__', async () => {
    const type = t.struct([['__proto__', t.nullable(t.i32)]]);
    const bytes = column(type, JSON.parse('[{ "__proto__": 1 }, { "__proto__": null }]') as unknown[]);
    expect(await texts(bytes, 'v.__proto__')).toEqual(['1', null]);
  });

  it('a file without rows', async () => {
    expect(await duck.query(column(t.decimal, []), 'SELECT count(v) FROM FILE')).toEqual([[0n]]);
  });

  it.each(['snappy', 'gzip', 'none'])('many pages and row groups, with compression %s', async (compression) => {
    const lists = Array.from({ length: 3000 }, (_, i) => [`${i}`.padEnd(900, '.'), 'x']);
    const bytes = column(t.list(t.string), lists, { compression, rowGroupRows: 2500 });
    expect((await duck.query(bytes, 'FROM FILE')).flat()).toEqual(lists);
    expect([...read(bytes).column('v')]).toEqual(lists);
  });

  it.each<[Schema, unknown[], string]>([
    [t.u32, [1, 4294967295], 'v > 4000000000'],
    [t.u64, [1n, 2n ** 63n], 'v > 5'],
    [t.f64, [1, NaN], 'v > 5'],
    [t.f16, [1, NaN], 'v > 5'],
    [t.f16, [-2, 1.5, 300], 'v < 0'],
    [t.bool, [true, false], 'NOT v'],
    [t.string, ['\uffff', '😀', 'a'], "v = '😀'"],
    [t.string, ['a', 'z'.repeat(300)], "v > 'b'"],
    [t.bytes, [Uint8Array.of(1), new Uint8Array(100).fill(255)], "v > 'a'::BLOB"],
    [t.any, ['a', 5], "v::VARCHAR = '5'"],
    [t.date, [new Date('1969-12-31'), new Date('2024-03-04')], "v < DATE '1970-01-01'"],
    [t.time('us'), [1n, 34_200_000_001n], "v > TIME '09:00:00'"],
    [t.struct({ x: t.f32 }), [{ x: 1 }, { x: NaN }], 'v.x > 5'],
    [t.string, ['z', 'é'.repeat(50)], `v = '${'é'.repeat(50)}'`],
    [t.decimal, ['1', `-${'9'.repeat(30)}`, '3'], 'v < 0'],
    [t.uuid, [UUID, '00000000-0000-0000-0000-000000000001'], `v = '${UUID}'`],
    [t.enum({ Z: 0, A: 1 }), [0, 1], "v = 'A'"],
  ])('statistics that skip no row of a filter (case %#)', async (type, values, filter) => {
    expect(await duck.query(column(type, values), `SELECT count(*) FROM FILE WHERE ${filter}`)).toEqual([[1n]]);
  });

  it.each([4, 9, 18, 38])('the bounds of a decimal of %i digits', async (precision) => {
    const bytes = column(t.hint(t.decimal, { parquet: { precision, scale: 2 } }), ['0.25', '99.99', '1.5']);
    const sql = 'SELECT stats_min_value, stats_max_value FROM parquet_metadata(FILE)';
    expect(await duck.query(bytes, sql)).toEqual([['0.25', '99.99']]);
    expect(await duck.query(bytes, 'SELECT count(*) FROM FILE WHERE v < 2')).toEqual([[2n]]);
  });

  it("each row group's bounds and nulls", async () => {
    const bytes = column(t.nullable(t.i16), [5, -3, null, 9], { rowGroupRows: 3 });
    const sql = 'SELECT stats_min_value, stats_max_value, stats_null_count FROM parquet_metadata(FILE)';
    expect(await duck.query(bytes, sql)).toEqual([
      ['-3', '5', 1n],
      ['9', '9', 0n],
    ]);
  });

  it.each<[string, Schema, unknown, unknown[]]>([
    ['no bounds for f16, which Polars misreads', t.f16, 1.5, [null, null]],
    ['the bounds of a date', t.date, new Date('1969-12-31'), ['1969-12-31', '1969-12-31']],
  ])('%s', async (_, type, value, bounds) => {
    const sql = 'SELECT stats_min_value, stats_max_value FROM parquet_metadata(FILE)';
    expect(await duck.query(column(type, [value]), sql)).toEqual([bounds]);
  });

  it.each([1, 50])('text that comes %i times, with bounds in the order of UTF-8', async (times) => {
    const values = new Array<string[]>(times).fill(['\uffff', '😀', '\ufeffa', 'é']).flat();
    const bytes = column(t.string, values);
    const sql = 'SELECT stats_min_value, stats_max_value FROM parquet_metadata(FILE)';
    expect(await duck.query(bytes, sql)).toEqual([['é', '😀']]);
    expect(await texts(bytes, "'-' || v")).toEqual(values.map((value) => `-${value}`));
  });

  it('the scale of all rows of a table, whichever row group needs it', async () => {
    expect(await texts(column(t.decimal, ['1', '2', '0.25'], { rowGroupRows: 1 }))).toEqual(['1.00', '2.00', '0.25']);
  });
});

it('never rounds a decimal to fit its hint', () => {
  const type = t.list(t.hint(t.decimal, { parquet: { precision: 4, scale: 2 } }));
  for (const text of ['1.005', '100']) {
    expect(() => column(type, [['1', '2'], [], [text]])).toThrow(failure('range', { path: 'rows[2].v' }));
  }
});
