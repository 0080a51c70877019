import { collect, comparable, recordSchemas, valuesOf } from '@byteloom/contract';
import { concatBytes, schemaToJSON, t, Table, type Schema } from '@byteloom/core';
import * as apache from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arrow } from '../src/index.js';
import { fault, read } from './support.js';

const typesOf = (bytes: Uint8Array) => apache.tableFromIPC(bytes).schema.fields.map(({ type }) => String(type));

describe('what is written', () => {
  it.each(['file', 'stream'] as const)('is read by apache-arrow as a %s of slices', async (framing) => {
    const Row = t.struct({
      id: t.u64,
      on: t.nullable(t.bool),
      name: t.nullable(t.string),
      tags: t.list(t.string),
      at: t.struct({ x: t.f32 }),
      counts: t.map(t.string, t.i8),
    });
    const plain = Array.from({ length: 30 }, (_, i) => ({
      id: 2n ** 64n - 1n - BigInt(i),
      on: i % 3 ? i % 2 === 0 : null,
      name: i % 4 ? `é${i}` : null,
      tags: Array.from({ length: i % 3 }, (_, k) => `${i}.${k}`),
      at: { x: i / 2 },
      counts: { [`k${i}`]: i - 9 },
    }));
    const table = Table.fromRows(
      Row,
      plain.map((row) => ({ ...row, counts: new Map(Object.entries(row.counts)) })),
    );
    const slices = [table.slice(0, 3), table.slice(3, 21), table.slice(21)];
    const theirs = apache.tableFromIPC(concatBytes(await collect(arrow.codec(Row, { framing }).encodeStream(slices))));
    expect(theirs.batches.map(({ numRows }) => numRows)).toEqual([3, 18, 9]);
    const rows = [...theirs].map((row) => ({
      ...row.toJSON(),
      tags: [...row.tags],
      at: row.at.toJSON(),
      counts: row.counts.toJSON(),
    }));
    expect(rows).toEqual(plain);
  });

  it('gives any schema back without being told it, and opens in apache-arrow', () => {
    const cases = recordSchemas().chain((schema) =>
      fc.tuple(fc.constant(schema), fc.array(valuesOf(schema), { maxLength: 3 })),
    );
    const property = fc.property(cases, ([schema, rows]) => {
      const bytes = arrow.codec(schema).encodeTable(rows);
      expect(schemaToJSON(arrow.infer(bytes))).toBe(schemaToJSON(schema));
      expect(apache.tableFromIPC(bytes).numRows).toBe(rows.length);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('writes ticks as nanoseconds, or as integers when they reach further', async () => {
    const Row = t.struct({ at: t.timestamp('100ns') });
    const [near, year1] = [[{ at: 12_345n }], [{ at: -621_355_968_000_000_000n }]];
    const bytes = arrow.codec(Row).encodeTable(near);
    expect(typesOf(bytes)).toEqual(['Timestamp<NANOSECOND, UTC>']);
    expect(apache.tableFromIPC(bytes).getChild('at')!.data[0]!.values[0]).toBe(1_234_500n);
    expect(typesOf(arrow.codec(Row).encodeTable(year1))).toEqual(['Int64']);
    expect(read(arrow.codec(Row).encodeTable(year1)).toRows()).toEqual(year1);
    await expect(collect(arrow.codec(Row).encodeStream([near, year1]))).rejects.toEqual(
      fault('range', /rows\[1\]\.at.*int64/),
    );
  });

  it('writes a decimal128 when a hint fixes the scale, and refuses to round', () => {
    const codec = arrow.codec(t.struct({ price: t.hint(t.decimal, { arrow: { precision: 5, scale: 2 } }) }));
    const bytes = codec.encodeTable([{ price: '-1.5' }]);
    expect([...apache.tableFromIPC(bytes).getChild('price')!.data[0]!.values]).toEqual([
      2 ** 32 - 150,
      ...Array(3).fill(2 ** 32 - 1),
    ]);
    expect(codec.decodeTable(bytes).toRows()).toEqual([{ price: '-1.50' }]);
    for (const price of ['1.234', '1000']) expect(() => codec.encode({ price })).toThrow(fault('range'));
  });

  it('keeps what JSON lacks in a column of any type', () => {
    const values = [2n ** 70n, NaN, -0, new Date(5), Uint8Array.of(1), Float32Array.of(Infinity), new Map([[1, [2n]]])];
    const rows = [...values, { $bigint: '1' }, JSON.parse('{"__proto__":1}'), { a: [1, 'b'] }].map((value) => ({
      value,
    }));
    const codec = arrow.codec(t.struct({ value: t.any }));
    expect(comparable(read(codec.encodeTable(rows)).toRows())).toEqual(comparable(rows));
    expect(apache.tableFromIPC(codec.encodeTable(rows)).getChild('value')!.get(9)).toBe('{"a":[1,"b"]}');
    expect(() => codec.encodeTable([rows[0]!, { value: new Set() }])).toThrow(fault('mismatch', /rows\[1\].*Set/));
  });

  it('holds rows that are not plain records', () => {
    const Tree: Schema = t.struct({ kids: t.list(t.lazy(() => Tree)) });
    const cases: [Schema, unknown[]][] = [
      [t.f64, [1, 2]],
      [t.any, [1, null, 'a']],
      [t.list(t.u8), [[1], []]],
      [t.struct({}), [{}, {}]],
      [t.nullable(t.struct({ a: t.u8 })), [{ a: 1 }, null]],
      [t.lazy(() => Tree), [{ kids: [{ kids: [] }] }]],
      [t.nullable(t.lazy(() => Tree)), [null, { kids: [] }]],
    ];
    for (const [schema, rows] of cases) expect(read(arrow.codec(schema).encodeTable(rows)).toRows()).toEqual(rows);
  });

  it('counts rows from the start of a stream in an error', async () => {
    const stream = arrow.codec(t.struct({ n: t.u8 })).encodeStream([[{ n: 1 }], [{ n: 2 }, { n: 256 }]]);
    await expect(collect(stream)).rejects.toEqual(fault('range', /^rows\[2\]\.n/));
  });

  it('cuts a large table into batches that a stream can hold', () => {
    const Row = t.struct({ x: t.f64 });
    const bytes = arrow.codec(Row).encodeTable(Table.fromColumns(Row, { x: new Float64Array(2 ** 23 + 2) }));
    expect(apache.tableFromIPC(bytes).batches.map(({ numRows }) => numRows)).toEqual([2 ** 22 + 1, 2 ** 22 + 1]);
  });
});
