import { gzipSync } from 'node:zlib';
import { ByteloomError, t } from '@byteloom/core';
import fc from 'fast-check';
import type { FileMetaData } from 'hyparquet';
import { expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { dictionaryPage, fileOf, int32s, levels, withFooter, type Page } from './crafted.js';
import { failure, read, useDuckDb } from './support.js';

const duck = useDuckDb();
const sound = parquet.codec(t.struct({ v: t.i32 })).encodeTable([{ v: 1 }, { v: 2 }]);

it('calls a file that is cut anywhere truncated', () => {
  for (let length = 0; length < sound.length; length++) {
    expect(() => read(sound.subarray(0, length))).toThrow(failure('truncated'));
  }
});

it('says what is not Parquet, and what is encrypted', () => {
  expect(() => read(Buffer.from('a,b\n1,2\n'))).toThrow(/not a Parquet file/);
  expect(() => read(Buffer.from('PARE\0\0\0\0PARE'))).toThrow(failure('unsupported'));
});

const chunk = (metadata: FileMetaData) => metadata.row_groups[0]!.columns[0]!.meta_data!;

it.each<[string, (metadata: FileMetaData) => unknown]>([
  ['more rows than its row groups', (metadata) => (metadata.num_rows = 3n)],
  ['more rows than its columns', (metadata) => (metadata.num_rows = metadata.row_groups[0]!.num_rows = 2n ** 30n)],
  ['a column outside the file', (metadata) => (chunk(metadata).total_compressed_size = 2n ** 40n)],
  ['a column of another type', (metadata) => (chunk(metadata).type = 'FLOAT')],
  ['an annotation of another type', (metadata) => (metadata.schema[1]!.converted_type = 'TIMESTAMP_MICROS')],
])('refuses a footer with %s', (_, change) => {
  expect(() => read(withFooter(sound, change))).toThrow(failure('malformed'));
});

it('allocates nothing for the lists that a footer only claims', () => {
  const footer = [0x19, ...new Array<number[]>(25).fill([0xf9, 0xff, 0xff, 0xff, 0x0e]).flat()];
  const bytes = Buffer.concat([
    Buffer.from('PAR1'),
    Buffer.from([...footer, ...int32s(footer.length)]),
    Buffer.from('PAR1'),
  ]);
  expect(() => read(bytes)).toThrow(failure('malformed'));
});

const expands = (size: number) => ({ uncompressed_page_size: size });
const wrongChecksum = gzipSync(Uint8Array.from(int32s(1, 2))).map(
  (byte, at, { length }) => byte ^ Number(at === length - 8),
);

it.each<[string, Omit<Page, 'entries'>, string?]>([
  ['too few bytes', { body: int32s(1) }],
  ['a wrong checksum', { body: int32s(1, 2), header: { crc: 1 } }],
  ['no dictionary', { body: [1, 4, 0], encoding: 'RLE_DICTIONARY' }],
  ['endless deltas', { body: [128, 1, 4, 2, 0, ...new Array<number>(1e5).fill(255)], encoding: 'DELTA_BINARY_PACKED' }],
  [
    'a Snappy literal of negative length',
    { body: [8, 0xfc, 0xfa, 255, 255, 255, 0], codec: 'SNAPPY', header: expands(8) },
  ],
  ['too little gzip data', { body: gzipSync(Uint8Array.of(1)), codec: 'GZIP', header: expands(8) }],
  ['too much gzip data', { body: gzipSync(new Uint8Array(1e6)), codec: 'GZIP', header: expands(8) }],
  ['a wrong gzip checksum', { body: wrongChecksum, codec: 'GZIP', header: expands(8) }],
  ['too little zstd data', { body: [0x28, 0xb5, 0x2f, 0xfd, 0x20, 8, 9, 0, 0, 1], codec: 'ZSTD', header: expands(8) }],
  ['a size over the limit', { body: [0], codec: 'GZIP', header: expands(2 ** 30 + 1) }, 'limit'],
])('refuses a page with %s', (_, page, code = 'malformed') => {
  expect(() => read(fileOf([{ type: 'INT32' }], 2, { entries: 2, ...page }))).toThrow(failure(code, { path: 'v' }));
});

it("takes a page's checksum to be that of gzip", () => {
  const body = Uint8Array.from(int32s(1));
  const crc = gzipSync(body).subarray(-8).readInt32LE();
  expect(read(fileOf([{ type: 'INT32' }], 1, { entries: 1, body, header: { crc } })).toRows()).toEqual([{ v: 1 }]);
});

it.each([
  ['a run longer than the page', [...levels(0, 1), ...int32s(6), 0xfe, 0xff, 0xff, 0xff, 0x0f, 1]],
  ['too few levels', [...levels(0, 1), ...levels(1), ...int32s(1, 2)]],
  ['a level too high', [...levels(0, 1), ...levels(1, 2), ...int32s(1, 2)]],
  ['an item of an empty list', [...levels(0, 1), ...levels(0, 1), ...int32s(1)]],
  ['a row too many', [...levels(0, 0), ...levels(1, 1), ...int32s(1, 2)]],
])('refuses levels with %s', (_, body) => {
  const bytes = fileOf([{ type: 'INT32', repetition_type: 'REPEATED' }], 1, { entries: 2, body });
  expect(() => read(bytes)).toThrow(failure('malformed'));
});

it('refuses invalid text, and an integer beyond its annotation', () => {
  const text = fileOf([{ type: 'BYTE_ARRAY', converted_type: 'UTF8' }], 1, { entries: 1, body: [...int32s(1), 255] });
  const wide = fileOf([{ type: 'INT32', converted_type: 'INT_8' }], 1, { entries: 1, body: int32s(128) });
  for (const bytes of [text, wide]) expect(() => read(bytes)).toThrow(failure('malformed', { path: 'rows[0].v' }));
});

it('holds what runs and dictionaries expand to within the limit', async () => {
  for (const select of ["repeat('x', 1000) AS v FROM range(2000)", 'NULL::INT AS v FROM range(500000)']) {
    const bytes = await duck.write(`SELECT ${select}`);
    const codec = parquet.codec(parquet.infer(bytes), { maxDecompressedBytes: 1e6 });
    expect(bytes.length).toBeLessThan(5000);
    expect(() => codec.decodeTable(bytes)).toThrow(failure('limit'));
  }
});

it('refuses an index outside its dictionary', () => {
  const pages = [dictionaryPage(7), { entries: 1, encoding: 'RLE_DICTIONARY', body: [1, 2, 1] }];
  expect(() => read(fileOf([{ type: 'INT32' }], 1, pages))).toThrow(/outside its dictionary/);
});

it('counts the arrays of nested values against the limit', async () => {
  const bytes = await duck.write('SELECT list([[[1]]]) AS v FROM range(2000)');
  const decode = (limit: number) =>
    parquet.codec(parquet.infer(bytes), { maxDecompressedBytes: limit }).decodeTable(bytes);
  expect(() => decode(1e6)).toThrow(failure('limit'));
  expect(decode(1e7).length).toBe(1);
});

it('names the row of a wrong value within lists', async () => {
  const bytes = await duck.write('FROM (VALUES ([[1], NULL, [2, 3]]), (NULL), ([]), ([[], [4, 300]]), ([[5]])) r(v)');
  const codec = parquet.codec(t.struct({ v: t.nullable(t.list(t.nullable(t.list(t.u8)))) }));
  expect(() => codec.decodeTable(bytes)).toThrow(failure('range', { path: 'rows[3].v' }));
});

it('holds nesting within maxDepth, both ways', () => {
  const Deep = t.struct({ v: t.list(t.list(t.i32)) });
  const bytes = parquet.codec(Deep, { maxDepth: 3 }).encodeTable([]);
  expect(parquet.infer(bytes, { maxDepth: 3 })).toEqual(Deep);
  expect(() => parquet.infer(bytes, { maxDepth: 2 })).toThrow(failure('limit'));
  expect(() => parquet.codec(Deep, { maxDepth: 2 }).encodeTable([])).toThrow(failure('limit'));
});

it.each(['uncompressed', 'snappy', 'gzip', 'zstd'])(
  'answers any changed bytes in %s with rows or its own error',
  async (codec) => {
    const select = `SELECT i, i / 3 AS x, 'n' || i AS s, [{'k': i % 2}, NULL] AS l, (i / 4)::DECIMAL(20,2) AS d,
    DATE '2024-03-04' + i::INT AS day, MAP {i: i > 5} AS m FROM range(40) r(i)`;
    const bytes = await duck.write(select, `COMPRESSION ${codec}, PARQUET_VERSION V2`);
    const edits = fc.array(fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const errors = fc.sample(edits, { seed: 1, numRuns: Number(process.env.DAMAGE_RUNS ?? 200) }).flatMap((list) => {
      const damaged = bytes.slice();
      for (const [at, byte] of list) damaged[at] = byte;
      try {
        read(damaged).toRows();
        return [];
      } catch (error) {
        return [error];
      }
    });
    expect(errors.length).toBeGreaterThan(50);
    expect(errors.filter((error) => !(error instanceof ByteloomError))).toEqual([]);
  },
);
