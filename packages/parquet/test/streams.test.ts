import { concatBytes, t, Table, type Schema } from '@byteloom/core';
import { DecimalSizes } from '@byteloom/core/plugin';
import { parquetMetadata } from 'hyparquet';
import { describe, expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { collect, failure, read } from './support.js';

const Row = t.struct({ id: t.i32, note: t.string });
const rows = Array.from({ length: 300 }, (_, id) => ({ id, note: `note ${id}` }));
const codec = parquet.codec(Row, { rowGroupRows: 100 });
const bytes = codec.encodeTable(rows);
const groupsOf = (file: Uint8Array) => parquetMetadata(file.slice().buffer).row_groups;

describe('reading by ranges', () => {
  function watched() {
    const ranges: number[][] = [];
    const slice = (start: number, end: number) => {
      ranges.push([start, end]);
      return { arrayBuffer: async () => bytes.slice(start, end) };
    };
    return { ranges, file: { size: bytes.length, slice } };
  }
  const rangeOf = (group: number, column: number) => {
    const { data_page_offset: start, total_compressed_size: size } =
      groupsOf(bytes)[group]!.columns[column]!.meta_data!;
    return [Number(start), Number(start + size)];
  };

  it('fetches only the chosen columns, and a row group only when it is asked for', async () => {
    const { ranges, file } = watched();
    const batches = codec.decodeStream(file, { columns: ['id'] });
    await batches.next();
    expect(ranges.slice(3)).toEqual([rangeOf(0, 0)]);
    await collect(batches);
    expect(ranges.slice(3)).toEqual([0, 1, 2].map((group) => rangeOf(group, 0)));
  });

  it('fetches neighbouring columns at once, and for the schema only the footer', async () => {
    const { ranges, file } = watched();
    expect(await parquet.inferStream(file)).toEqual(Row);
    expect(ranges.splice(0).at(-1)).toEqual([rangeOf(2, 1)[1], bytes.length]);
    await codec.decodeStream(file).next();
    expect(ranges.slice(3)).toEqual([[4, rangeOf(0, 1)[1]]]);
  });

  it('reads a Blob that is over the limit for chunks, in batches that can be released', async () => {
    const limited = parquet.codec(Row, { maxValueBytes: 1500 });
    await expect(collect(limited.decodeStream([bytes]))).rejects.toThrow(/limit of 1500 bytes.*Blob/);
    const seen = [];
    for await (const batch of limited.decodeStream(new Blob([bytes]), { batchRows: 70, shared: true })) {
      seen.push(...batch);
      batch.release();
    }
    expect(seen).toEqual(rows);
  });

  it('refuses a source that ignores the range', async () => {
    const file = { size: bytes.length, slice: () => ({ arrayBuffer: async () => bytes }) };
    await expect(parquet.inferStream(file)).rejects.toThrow(failure('io'));
  });

  it('decodes no column that is left out, and gives the row groups before a damaged one', async () => {
    const damaged = bytes.slice().fill(255, ...rangeOf(1, 1));
    expect(codec.decodeTable(damaged, { columns: ['id'] }).length).toBe(300);
    const batches = codec.decodeStream(new Blob([damaged]));
    expect((await batches.next()).value!.toRows()).toEqual(rows.slice(0, 100));
    await expect(batches.next()).rejects.toThrow(failure('malformed', { path: 'note', offset: rangeOf(1, 1)[0] }));
  });
});

describe('writing a stream', () => {
  it('gathers small batches, which may be released, and writes each row group as it fills', async () => {
    let given = 0;
    function* batches() {
      for (const row of rows) {
        const table = Table.fromRows(Row, [row], { shared: true });
        given++;
        yield table;
        table.release();
      }
    }
    const chunks = [];
    for await (const chunk of codec.encodeStream(batches())) chunks.push({ chunk, given });
    expect(chunks.map((each) => each.given)).toEqual([100, 200, 300, 300]);
    expect(concatBytes(chunks.map(({ chunk }) => chunk))).toEqual(bytes);
  });

  it('ends a row group of wide rows early', () => {
    const wide = Array.from({ length: 80 }, (_, k) => new Uint8Array(2 ** 20).fill(k));
    const file = parquet.codec(t.bytes, { compression: 'none' }).encodeTable(wide);
    expect(groupsOf(file).map(({ num_rows }) => num_rows)).toEqual([40n, 40n]);
  });

  it('counts a bad row from the start of the stream', async () => {
    const stream = codec.encodeStream([rows, [rows[0]!, { id: 0.5, note: '' }]]);
    await expect(collect(stream)).rejects.toThrow(failure('range', { path: 'rows[301].id' }));
  });

  const streamed = async (schema: Schema, batches: unknown[][]) =>
    concatBytes(await collect(parquet.codec(schema, { rowGroupRows: 1 }).encodeStream(batches)));

  it("takes a decimal's scale from its first values, and leaves room for larger ones", async () => {
    const large = `${'9'.repeat(36)}.5`;
    const file = await streamed(t.nullable(t.decimal), [[null], ['0.25'], [large]]);
    expect(read(file).toRows()).toEqual([null, '0.25', `${large}0`]);
  });

  it('refuses a late decimal of more places, which DecimalSizes finds first', async () => {
    const Order = t.struct({ prices: t.list(t.decimal) });
    const batches = [['1.5'], ['2'], ['0.125']].map((prices) => [{ prices }]);
    await expect(streamed(Order, batches)).rejects.toThrow(failure('range', { path: 'rows[2].prices' }));
    const sizes = new DecimalSizes(Order, 'parquet');
    expect(batches.map((batch) => sizes.add(Table.fromRows(Order, batch)))).toEqual([true, false, true]);
    expect([...read(await streamed(sizes.schema, batches)).column('prices')]).toEqual([
      ['1.500'],
      ['2.000'],
      ['0.125'],
    ]);
  });

  it('refuses late ticks that the unit of the first cannot hold', async () => {
    await expect(streamed(t.timestamp('100ns'), [[1n], [-(10n ** 17n)]])).rejects.toThrow(/rows\[1\].*'int64'/);
  });
});
