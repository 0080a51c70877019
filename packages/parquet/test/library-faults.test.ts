// Each test shows a fault of the libraries beside our result. When a release mends one, its workaround can go.
import { t, type Schema } from '@byteloom/core';
import type { SchemaElement } from 'hyparquet';
import { parquetWriteBuffer, type ColumnSource } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { useDuckDb } from './support.js';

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
