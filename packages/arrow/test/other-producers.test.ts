// @module-tag needs-eval
import { cut, rowsOf } from '@byteloom/contract';
import { concatBytes, t } from '@byteloom/core';
import * as f from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { arrow } from '../src/index.js';
import { fault, read } from './support.js';

const fromApache = (values: unknown[], type: apache.DataType, format: 'file' | 'stream' = 'file') =>
  apache.tableToIPC(new apache.Table({ x: apache.vectorFromArray(values, type) }), format);
const fromFlechette = (values: unknown[], type: f.DataType, options = {}) =>
  f.tableToIPC(f.tableFromColumns({ x: f.columnFromArray(values, type) }), options)!;
const fromBatch = (type: f.DataType, parts: object) => {
  const batch = { type, nullCount: 0, validity: new Uint8Array(), ...parts } as f.Batch<unknown>;
  return f.tableToIPC(f.tableFromColumns({ x: new f.Column([batch]) }), {})!;
};
const valuesIn = (bytes: Uint8Array) => read(bytes).column('x').toArray();
const texts = ['short', null, 'é'.repeat(20), '', 'short'];
const field = (name: string, type: apache.DataType) => new apache.Field(name, type, true);

describe('what other producers write', () => {
  it.each<[apache.DataType, unknown[], unknown[]?]>([
    [new apache.Dictionary(new apache.Utf8(), new apache.Int8()), texts],
    [new apache.Dictionary(new apache.Float64(), new apache.Uint16()), [1.5, null, 1.5, 2]],
    [new apache.LargeUtf8(), texts],
    [new apache.Utf8View(), texts],
    [new apache.Null(), [null, null]],
    [new apache.Float16(), [0.5, null]],
    [new apache.FixedSizeBinary(2), [Uint8Array.of(1, 2), null]],
    [new apache.DateDay(), [new Date('1969-07-20'), null]],
    [new apache.DateMillisecond(), [new Date('2020-02-29')]],
    [new apache.TimestampSecond('Asia/Tokyo'), [-5000], [new Date(-5000)]],
    [new apache.TimestampMicrosecond(), [7], [7000n]],
    [new apache.TimeSecond(), [3600], [3_600_000_000n]],
    [new apache.DurationMillisecond(), [-2n], [-2000n]],
    [
      new apache.Decimal(3, 20, 128),
      [Int32Array.of(-1500, -1, -1, -1), Uint32Array.of(0, 1, 0, 0)],
      ['-1.500', '4294967.296'],
    ],
    [
      new apache.List(field('item', new apache.Dictionary(new apache.Utf8(), new apache.Int32()))),
      [['a', null], null, ['a']],
    ],
    [new apache.Struct([field('a', new apache.Bool())]), [{ a: true }, null, { a: null }]],
  ])('reads %s from apache-arrow', async (type, values, expected = values) => {
    for (const format of ['file', 'stream'] as const) {
      const bytes = fromApache(values, type, format);
      expect(valuesIn(bytes)).toEqual(expected);
      const codec = arrow.codec(await arrow.inferStream(cut(bytes, [5])));
      for (const batches of [codec.decodeStream(cut(bytes, [5])), codec.decodeStream(new Blob([bytes.slice()]))]) {
        expect(await rowsOf(batches)).toEqual(expected.map((x) => ({ x })));
      }
    }
  });

  it('reads runs, large lists and list views that overlap', () => {
    const runs = ['a', 'a', null, 'b'];
    expect(valuesIn(fromFlechette(runs, f.runEndEncoded(f.int32(), f.utf8())))).toEqual(runs);
    expect(valuesIn(fromFlechette([[1], null, [2, 3]], f.largeList(f.int8())))).toEqual([[1], null, [2, 3]]);
    const children = f.columnFromArray([1, 2, 3], f.int8()).data;
    const views = { length: 2, offsets: Int32Array.of(1, 0), sizes: Int32Array.of(2, 2), children };
    expect(valuesIn(fromBatch(f.listView(f.int8()), views))).toEqual([
      [2, 3],
      [1, 2],
    ]);
  });

  it('follows a dictionary that is extended or replaced in a stream', () => {
    const type = new apache.Dictionary(new apache.Utf8(), new apache.Int32());
    const builder = apache.makeBuilder({ type });
    const extended = ['a', 'b'].map((text) => builder.append(text).append('a').flush());
    const replaced = apache.vectorFromArray(['c'], type).data;
    const bytes = apache.tableToIPC(new apache.Table({ x: apache.makeVector([...extended, ...replaced]) }), 'stream');
    expect(valuesIn(bytes)).toEqual(['a', 'a', 'b', 'a', 'c']);
  });

  it('reads a public file as apache-arrow does', () => {
    const bytes = readFileSync(new URL('../data/flights-200k.arrow', import.meta.resolve('vega-datasets')));
    const [ours, theirs] = [read(bytes), apache.tableFromIPC(bytes)];
    expect(ours.columnNames).toEqual(['delay', 'distance', 'time']);
    expect(
      Buffer.from(ours.column('delay').values as Int16Array).equals(Buffer.from(theirs.getChild('delay')!.toArray())),
    ).toBe(true);
  });

  it('streams a file whose schema has no length in front, as Polars writes it', async () => {
    const file = fromFlechette([1, 2], f.int32(), { format: 'file' });
    const size = Buffer.from(file).readInt32LE(12);
    // The same offsets: the prefix goes, and as much padding follows the schema.
    const bare = concatBytes([
      file.subarray(0, 8),
      file.subarray(16, 16 + size),
      new Uint8Array(8),
      file.subarray(16 + size),
    ]);
    expect(valuesIn(bare)).toEqual([1, 2]);
    const early = arrow.codec(t.struct({ x: t.i32 })).decodeStream([bare.subarray(0, -20)]);
    expect((await early.next()).value?.toRows()).toEqual([{ x: 1 }, { x: 2 }]);
  });

  it('reads a Blob one batch at a time, though apache-arrow puts the schema last', async () => {
    const batch = apache.vectorFromArray(Array(100).fill(1), new apache.Int32()).data[0]!;
    const file = apache.tableToIPC(new apache.Table({ x: apache.makeVector(Array(10).fill(batch)) }), 'file');
    const blob = new Blob([file.slice()]);
    const codec = arrow.codec(await arrow.inferStream(blob), { maxValueBytes: 1000 });
    expect(await rowsOf(codec.decodeStream(blob))).toEqual(Array(1000).fill({ x: 1 }));
    await expect(rowsOf(codec.decodeStream(cut(file, [100])))).rejects.toEqual(fault('limit'));
  });

  it('reads LZ4, and refuses it where Zstandard is announced', () => {
    // By the LZ4 specification: one literal, a match of 94 bytes at distance 1, and five more literals.
    const block = [0x1f, 7, 1, 0, 75, 0x50, 7, 7, 7, 7, 7];
    const frame = Uint8Array.of(4, 0x22, 0x4d, 0x18, 0x60, 0x40, 0x82, block.length, 0, 0, 0, ...block, 0, 0, 0, 0);
    const sevens = Array(100).fill(7);
    const [lz4, zstd] = [f.CompressionType.LZ4_FRAME, f.CompressionType.ZSTD].map((codec) => {
      f.setCompressionCodec(codec, { encode: () => frame, decode: (bytes) => bytes });
      const bytes = fromFlechette(sevens, f.uint8(), { codec });
      f.setCompressionCodec(codec, null as never);
      return bytes;
    });
    expect(valuesIn(lz4!)).toEqual(sevens);
    expect(() => arrow.codec(arrow.infer(lz4!), { maxDecompressedBytes: 99 }).decodeTable(lz4!)).toThrow(
      fault('limit'),
    );
    expect(() => read(zstd!)).toThrow(fault('malformed', /compressed buffer/));
  });

  it('names a type it cannot read, and reads the other columns', () => {
    const columns = {
      gap: f.columnFromArray([1], f.interval(f.IntervalUnit.YEAR_MONTH)),
      n: f.columnFromArray([2], f.int8()),
    };
    const bytes = f.tableToIPC(f.tableFromColumns(columns), {})!;
    expect(() => arrow.infer(bytes)).toThrow(fault('unsupported', /^gap: .*Interval/));
    expect(arrow.codec(t.struct({ n: t.i8 })).decode(bytes)).toEqual({ n: 2 });
  });

  it('converts to the schema asked for, or names the value that does not fit', () => {
    const as = (type: Parameters<typeof t.list>[0], bytes: Uint8Array) =>
      arrow
        .codec(t.struct({ x: type, absent: t.nullable(t.u8) }))
        .decodeTable(bytes)
        .column('x')
        .toArray();
    const longs = fromApache([1n, 2n ** 53n + 1n], new apache.Int64());
    expect(as(t.decimal, longs)).toEqual(['1', '9007199254740993']);
    for (const type of [t.i32, t.f64]) expect(() => as(type, longs)).toThrow(fault('range', /^rows\[1\]\.x/));
    expect(as(t.timestamp('ns'), fromApache([2], new apache.TimestampMillisecond()))).toEqual([2_000_000n]);
    expect(as(t.enum({ On: 4 }), fromApache(['On'], new apache.Utf8()))).toEqual([4]);
    expect(() => as(t.string, fromApache(texts, new apache.Utf8()))).toThrow(
      fault('mismatch', /^rows\[1\]\.x.*nullable/),
    );
    expect(() => arrow.codec(t.struct({ y: t.i64 })).decodeTable(longs)).toThrow(fault('mismatch', /no column "y"/));
  });

  it('ignores its own metadata on a column that another tool has changed', () => {
    const ours = f.tableFromIPC(arrow.codec(t.struct({ x: t.enum({ On: 1 }) })).encode({ x: 1 }));
    const fields = [{ ...ours.schema.fields[0]!, type: f.utf8() }];
    expect(valuesIn(f.tableToIPC(new f.Table({ fields }, [f.columnFromArray(['On'], f.utf8())]), {})!)).toEqual(['On']);
  });
});
