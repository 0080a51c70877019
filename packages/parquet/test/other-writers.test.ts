import { gzipSync } from 'node:zlib';
import { t, type Schema } from '@byteloom/core';
import type { SchemaElement } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { dictionaryPage, fileOf, int32s, levels, withFooter } from './crafted.js';
import { failure, read, useDuckDb } from './support.js';

const duck = useDuckDb();
const valuesOf = (bytes: Uint8Array) => [...read(bytes).column('v')];

describe('INT96', () => {
  const int96 = (julianDay: number, nanoseconds: number) =>
    fileOf([{ type: 'INT96' }], 1, { entries: 1, body: int32s(nanoseconds, 0, julianDay) });

  it('is a timestamp to the nanosecond', async () => {
    const bytes = int96(2_440_587, 1001);
    expect(valuesOf(bytes)).toEqual([1001n - 86_400n * 10n ** 9n]);
    expect(await duck.query(bytes, 'SELECT v::VARCHAR FROM FILE')).toEqual([['1969-12-31 00:00:00.000001']]);
  });

  it("needs a coarser unit for Spark's year 9999", () => {
    const bytes = int96(5_373_484, 0);
    expect(() => read(bytes)).toThrow(failure('range', { message: expect.stringMatching(/coarser unit/) }));
    expect(parquet.codec(t.struct({ v: t.timestamp() })).decode(bytes)).toEqual({ v: new Date('9999-12-31') });
  });
});

it.each<[string, Partial<SchemaElement>, number[], unknown]>([
  ['a time in milliseconds', { type: 'INT32', converted_type: 'TIME_MILLIS' }, int32s(1500), 1_500_000n],
  ['an ENUM', { type: 'BYTE_ARRAY', converted_type: 'ENUM' }, [...int32s(1), 65], 'A'],
  ['fixed bytes', { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 3 }, [1, 2, 3], Uint8Array.of(1, 2, 3)],
  ['a half', { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 2, logical_type: { type: 'FLOAT16' } }, [0, 0x80], -0],
  [
    'a decimal of any length',
    { type: 'BYTE_ARRAY', converted_type: 'DECIMAL', precision: 50, scale: 1 },
    [...int32s(17), 0xff, ...new Array<number>(16).fill(0)],
    '-34028236692093846346337460743176821145.6',
  ],
])('reads %s', (_, element, body, value) => {
  expect(valuesOf(fileOf([element], 1, { entries: 1, body }))).toEqual([value]);
});

describe('a column of the null type, as pyarrow writes for one that is all None', () => {
  const element = { type: 'INT32', repetition_type: 'OPTIONAL', logical_type: { type: 'NULL' } } as const;
  const valuesAs = (type: Schema, body: number[]) => [
    ...parquet
      .codec(t.struct({ v: t.nullable(type) }))
      .decodeTable(fileOf([element], 2, { entries: 2, body }))
      .column('v'),
  ];

  it.each([t.timestamp(), t.list(t.i8), t.struct({ a: t.i8 }), t.string])('is read as a nullable $kind', (type) => {
    expect(valuesAs(type, levels(0, 0))).toEqual([null, null]);
  });

  it('is damaged if it has a value', () => {
    expect(() => valuesAs(t.i32, [...levels(0, 1), ...int32s(7)])).toThrow(failure('malformed'));
  });
});

describe("the specification's older forms of a list", () => {
  const LIST = { converted_type: 'LIST', num_children: 1 } as const;
  const page = { entries: 3, body: [...levels(0, 1, 0), ...levels(1, 1, 0), ...int32s(7, 8)] };
  const group = (name: string) => ({ name, repetition_type: 'REPEATED', num_children: 1 }) as const;

  it.each<[string, Partial<SchemaElement>[], unknown[]]>([
    ['a repeated field', [{ type: 'INT32', repetition_type: 'REPEATED' }], [7, 8]],
    ['two levels', [LIST, { type: 'INT32', repetition_type: 'REPEATED' }], [7, 8]],
    ['three levels of any name', [LIST, group('bag'), { type: 'INT32' }], [7, 8]],
    ["Avro's records", [LIST, group('array'), { type: 'INT32' }], [{ v: 7 }, { v: 8 }]],
    ["Thrift's records", [LIST, group('v_tuple'), { type: 'INT32' }], [{ v: 7 }, { v: 8 }]],
  ])('are read: %s', (_, elements, first) => {
    expect(valuesOf(fileOf(elements, 2, page))).toEqual([first, []]);
  });
});

it.each([
  ['DELTA_BYTE_ARRAY', 'STRING', ['', 'abc', null, 'abd', 'ab', 'é']],
  ['DELTA_LENGTH_BYTE_ARRAY', 'STRING', ['', 'abc', null, 'é']],
  ['BYTE_STREAM_SPLIT', 'DOUBLE', [1.5, null, -0, NaN]],
  ['RLE', 'BOOLEAN', [true, null, false, ...new Array<boolean>(20).fill(true)]],
] as const)("reads hyparquet-writer's version 2 pages in %s", (encoding, type, data) => {
  const buffer = parquetWriteBuffer({ columnData: [{ name: 'v', data: [...data], type, encoding }], pageSize: 8 });
  expect(valuesOf(new Uint8Array(buffer))).toEqual(data);
});

it('reads rows that go on in the next page, wherever it starts', () => {
  const list = { repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 } as const;
  const wrapper = { name: 'list', repetition_type: 'REPEATED', num_children: 1 } as const;
  const elements = [list, wrapper, list, wrapper, { type: 'INT32', repetition_type: 'OPTIONAL' } as const];
  const repetitions = [0, 2, 2, 1, 1, 1, 2, 0, 0, 0, 1];
  const definitions = [5, 4, 5, 2, 3, 5, 5, 0, 1, 2, 5];
  const page = (from: number, to: number) => {
    const own = definitions.slice(from, to);
    const values = own.flatMap((level, k) => (level === 5 ? [from + k] : []));
    return {
      entries: to - from,
      body: [...levels(...repetitions.slice(from, to)), ...levels(...own), ...int32s(...values)],
    };
  };
  for (let cut = 0; cut < 11; cut++) {
    const bytes = fileOf(elements, 4, [page(0, cut), page(cut, cut + 1), page(cut + 1, 11)]);
    expect(valuesOf(bytes)).toEqual([[[0, null, 2], null, [], [5, 6]], null, [], [null, [10]]]);
  }
});

it('reads a column that leaves its dictionary, and a page of nulls without indices', () => {
  const encoding = 'RLE_DICTIONARY';
  const pages = [
    dictionaryPage(7, 8),
    { entries: 2, encoding, body: [...levels(1, 1), 1, 4, 1] },
    { entries: 1, encoding, body: levels(0) },
    { entries: 1, encoding, body: [...levels(1), 0] },
    { entries: 1, body: [...levels(1), ...int32s(9)] },
  ];
  expect(valuesOf(fileOf([{ type: 'INT32', repetition_type: 'OPTIONAL' }], 5, pages))).toEqual([8, 8, null, 7, 9]);
});

it('reads a gzip page of several members', () => {
  const body = Buffer.concat([1, 2].map((value) => gzipSync(Uint8Array.from(int32s(value)))));
  const page = { entries: 2, body, codec: 'GZIP', header: { uncompressed_page_size: 8 } };
  expect(valuesOf(fileOf([{ type: 'INT32' }], 2, page))).toEqual([1, 2]);
});

describe('the saved schema', () => {
  const Row = t.struct({ wait: t.duration('us'), state: t.enum({ Off: 0, On: 1 }) });
  const bytes = parquet.codec(Row).encode({ wait: 5n, state: 1 });

  it('gives a plain count its unit, and an enum is matched by name', () => {
    const Later = t.struct({ wait: t.duration('ns'), state: t.enum({ On: 7 }) });
    expect(parquet.codec(Later).decode(bytes)).toEqual({ wait: 5000n, state: 7 });
  });

  it('is dropped for a column that another tool has changed, and kept for the rest', () => {
    const changed = withFooter(bytes, ({ schema }) => (schema[1]!.converted_type = 'UINT_64'));
    expect(parquet.infer(changed)).toEqual(t.struct({ wait: t.u64, state: t.enum({ Off: 0, On: 1 }) }));
  });

  it('is passed over if it cannot be read', () => {
    const newer = withFooter(bytes, (metadata) => (metadata.key_value_metadata![0]!.value = '{"version":99}'));
    expect(read(newer).toRows()).toEqual([{ wait: 5n, state: 'On' }]);
  });
});
