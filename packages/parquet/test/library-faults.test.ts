// Each test shows a fault of the libraries beside our result. When a release mends one, its workaround can go.
import { t, type Schema } from '@byteloom/core';
import { parquetMetadata, parquetReadObjects, type SchemaElement } from 'hyparquet';
import { parquetWriteBuffer, type ColumnSource } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { fileOf, int32s, levels } from './crafted.js';
import { failure, read, useDuckDb } from './support.js';

const duck = useDuckDb();

describe('hyparquet-writer', () => {
  function theirs(element: Partial<SchemaElement>, data: ColumnSource['data']): Uint8Array {
    const schema = [
      { name: 'root', num_children: 1 },
      { name: 'v', repetition_type: 'REQUIRED', ...element },
    ];
    return new Uint8Array(parquetWriteBuffer({ columnData: [{ name: 'v', data }], schema: schema as never }));
  }
  const ours = (type: Schema, data: unknown[]) =>
    parquet.codec(t.struct({ v: type })).encodeTable(data.map((v) => ({ v })));
  const count = async (bytes: Uint8Array, filter: string) =>
    (await duck.query(bytes, `SELECT count(*) FROM FILE WHERE ${filter}`))[0]![0];

  it('takes -0 for 0 in a dictionary', async () => {
    const data = [...new Array<number>(20).fill(0), -0];
    expect(await count(theirs({ type: 'DOUBLE' }, data), 'signbit(v)')).toBe(0n);
    expect(await count(ours(t.f64, data), 'signbit(v)')).toBe(1n);
    expect(await count(ours(t.list(t.f32), [data]), 'signbit(v[21])')).toBe(1n);
  });

  it('writes bounds by which DuckDB skips a NaN', async () => {
    expect(await count(theirs({ type: 'DOUBLE' }, [1, NaN]), 'v > 5')).toBe(0n);
    expect(await count(ours(t.f64, [1, NaN]), 'v > 5')).toBe(1n);
  });

  it('refuses the upper half of a Uint32Array', async () => {
    expect(() => theirs({ type: 'INT32', converted_type: 'UINT_32' }, Uint32Array.of(2 ** 31))).toThrow(/int32/);
    expect(await count(ours(t.u32, [2 ** 31]), 'v = 2147483648')).toBe(1n);
  });

  it("gives an integer's newer annotation a type that DuckDB refuses", async () => {
    const logical_type = { type: 'INTEGER', bitWidth: 8, isSigned: true } as const;
    await expect(count(theirs({ type: 'INT32', logical_type }, [1]), 'v = 1')).rejects.toThrow();
    expect(await count(ours(t.i8, [1]), 'v = 1')).toBe(1n);
  });
});

describe('hyparquet', () => {
  const theirs = async (bytes: Uint8Array) =>
    (await parquetReadObjects({ file: bytes.slice().buffer })).map(({ v }) => v as unknown);
  const ours = (bytes: Uint8Array) => [...read(bytes).column('v')];

  it.each<[string, string, unknown]>([
    ['a decimal', "'9007199254740993.01'::DECIMAL(18,2)", '9007199254740993.01'],
    ['a leading U+FEFF', "chr(65279) || 'a'", '\ufeffa'],
    ['a field called __proto__', "{'__proto__': 1}", JSON.parse('{ "__proto__": 1 }')],
    ['names with dots', "{'a.b': 1, 'a': {'b': 2}}", { 'a.b': 1, a: { b: 2 } }],
  ])('loses %s', async (_, literal, value) => {
    const bytes = await duck.write(`SELECT ${literal} AS v`);
    const found = await theirs(bytes).catch(() => []);
    expect(JSON.stringify(found)).not.toBe(JSON.stringify([value]));
    expect(JSON.stringify(ours(bytes))).toBe(JSON.stringify([value]));
  });

  it("makes text of a map's keys, and drops __proto__", async () => {
    const lists = await duck.write('SELECT MAP {[1, 2]: 3} AS v');
    expect([await theirs(lists), ours(lists)]).toEqual([[{ '1,2': 3 }], [new Map([[[1, 2], 3]])]]);
    const proto = await duck.write("SELECT MAP {'__proto__': 1} AS v");
    expect([await theirs(proto), ours(proto)]).toEqual([[{}], [new Map([['__proto__', 1]])]]);
  });

  it("drops a name's leading U+FEFF", async () => {
    const bytes = await duck.write('SELECT 1 AS "\ufeffv"');
    expect(parquetMetadata(bytes.slice().buffer).schema[1]!.name).toBe('v');
    expect(read(bytes).columnNames).toEqual(['\ufeffv']);
  });

  it("drops a bit of DuckDB's unsigned deltas", async () => {
    const bytes = await duck.write('SELECT 4294967295::UINTEGER AS v', 'PARQUET_VERSION V2, DICTIONARY_SIZE_LIMIT 0');
    expect([await theirs(bytes), ours(bytes)]).toEqual([[2 ** 31 - 1], [2 ** 32 - 1]]);
  });

  it('loses the day of an INT96 with negative nanoseconds', async () => {
    const bytes = fileOf([{ type: 'INT96' }], 1, { entries: 1, body: int32s(-1e6, -1, 2_440_588) });
    expect(await theirs(bytes)).not.toEqual([new Date(-1)]);
    expect(ours(bytes)).toEqual([-1_000_000n]);
  });

  it("takes Avro's list of records for a list of their field", async () => {
    const list = { converted_type: 'LIST', num_children: 1 } as const;
    const group = { name: 'array', repetition_type: 'REPEATED', num_children: 1 } as const;
    const page = { entries: 1, body: [...levels(0), ...levels(1), ...int32s(7)] };
    const bytes = fileOf([list, group, { type: 'INT32' }], 1, page);
    expect(await theirs(bytes).catch(() => [])).not.toEqual([[{ v: 7 }]]);
    expect(ours(bytes)).toEqual([[{ v: 7 }]]);
  });

  it.each([
    ['a missing dictionary', { entries: 1, body: [...levels(1), 1, 2, 1], encoding: 'RLE_DICTIONARY' }],
    ['a level that is too high', { entries: 1, body: levels(2) }],
  ])('passes over %s', async (_, page) => {
    const bytes = fileOf([{ type: 'INT32', repetition_type: 'OPTIONAL' }], 1, page);
    expect(await theirs(bytes)).toHaveLength(1);
    expect(() => ours(bytes)).toThrow(failure('malformed'));
  });
});
