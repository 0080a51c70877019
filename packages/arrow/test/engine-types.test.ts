// @module-tag needs-eval
import { collect, rowsOf } from '@byteloom/contract';
import { concatBytes, t, Table } from '@byteloom/core';
import * as f from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { fromFlechette, toFlechette } from '../src/flechette.js';
import { arrow } from '../src/index.js';
import { fault, read } from './support.js';

const streamed = async (codec, batches) => concatBytes(await collect(codec.encodeStream(batches)));

describe('decimalType', () => {
  const Order = t.struct({ total: t.nullable(t.decimal), lines: t.list(t.decimal) });
  const codec = arrow.codec(Order, { decimalType: 'decimal' });

  it('are text unless asked for', () => {
    const bytes = arrow.codec(Order).encodeTable([{ total: '1.5', lines: [] }]);
    expect(String(apache.tableFromIPC(bytes).schema.fields[0]!.type)).toBe('Utf8');
  });

  it('get the precision and scale that hold every value', () => {
    const long = `-${'9'.repeat(40)}.5`;
    const bytes = codec.encodeTable([{ total: '-1.5', lines: [long] }, { total: '20.125', lines: [] }, { lines: [] }]);
    const table = f.tableFromIPC(bytes, { useDecimalInt: true });
    const [total, lines] = apache.tableFromIPC(bytes).schema.fields.map(({ type }) => type);
    expect([total, lines.children[0].type]).toMatchObject([
      { precision: 18, scale: 3, bitWidth: 128 },
      { precision: 76, scale: 1, bitWidth: 256 },
    ]);
    expect([...table.getChild('total')]).toEqual([-1500n, 20125n, null]);
    expect(read(bytes).get(0)).toEqual({ total: '-1.500', lines: [long] });
  });

  it('are never rounded to fit the first batch of a stream', async () => {
    const batches = (last) => ['1.5', last].map((total) => [{ total, lines: [] }]);
    expect(
      read(await streamed(codec, batches('2.500')))
        .column('total')
        .toArray(),
    ).toEqual(['1.5', '2.5']);
    await expect(streamed(codec, batches('2.25'))).rejects.toEqual(
      fault('range', /^rows\[1\]\.total.*precision, scale/),
    );
  });

  it('are refused beyond 76 digits', () => {
    expect(() => codec.encodeTable([{ total: '1'.repeat(77), lines: [] }])).toThrow(fault('range', /^total.*'text'/));
  });
});

describe('enums by name', () => {
  const Side = t.enum({ Buy: 1, Sell: 2, Bid: 1 }, t.u8);
  const Size = t.enum({ Small: 5, Huge: 2 ** 40 }, t.i64);
  const Trade = t.struct({ side: t.nullable(Side), legs: t.list(t.struct({ size: Size, note: t.any })), last: Side });
  const trade = (side, size, last) => ({ side, legs: [{ size, note: [1n] }], last });
  const batches = [[trade(2, 5, 1), trade(null, 2 ** 40, 1)], [trade(1, 5, 2)], [trade(9, 5, 1), trade(9, -7, 2)]];
  const names = [
    ['Sell', 'Small', 'Buy'],
    [null, 'Huge', 'Buy'],
    ['Buy', 'Small', 'Sell'],
    ['9', 'Small', 'Buy'],
    ['9', '-7', 'Sell'],
  ];
  const namesIn = (table) => table.toArray().map(({ side, legs, last }) => [side, [...legs][0].size, last]);

  it.each(['file', 'stream'] as const)('are dictionaries that other readers follow, in a %s', async (framing) => {
    const codec = arrow.codec(Trade, { enums: 'name', framing });
    for (const bytes of [codec.encodeTable(batches.flat()), await streamed(codec, batches)]) {
      expect(String(apache.tableFromIPC(bytes).schema.fields[0]!.type)).toBe('Dictionary<Int32, Utf8>');
      expect([namesIn(apache.tableFromIPC(bytes)), namesIn(f.tableFromIPC(bytes))]).toEqual([names, names]);
      expect([arrow.infer(bytes), read(bytes).toRows()]).toEqual([Trade, batches.flat()]);
      expect(await rowsOf(codec.decodeStream(new Blob([bytes])))).toEqual(batches.flat());
    }
  });

  it("are matched by name with the reader's own type", () => {
    const bytes = arrow.codec(Trade, { enums: 'name' }).encodeTable(batches[1]!);
    const own = t.struct({ side: t.string, last: t.enum({ Sell: 70 }) });
    expect(arrow.codec(own).decode(bytes)).toEqual({ side: 'Buy', last: 70 });
  });

  it('pass to flechette and back', () => {
    const table = toFlechette(Table.fromRows(Trade, batches.flat()), { enums: 'name' });
    expect([namesIn(table), fromFlechette(table).toRows()]).toEqual([names, batches.flat()]);
  });

  it('refuse a number whose digits are the name of another', () => {
    const codec = arrow.codec(t.struct({ n: t.enum({ '7': 1 }) }), { enums: 'name' });
    expect(() => codec.encodeTable([{ n: 1 }, { n: 7 }])).toThrow(fault('range', /^rows\[1\]\.n/));
  });
});

it('keeps a timestamp that has no zone in Parquet without one', () => {
  const at = t.nullable(t.hint(t.timestamp(), { parquet: { timezone: null } }));
  const bytes = arrow.codec(t.struct({ at })).encodeTable([]);
  expect(apache.tableFromIPC(bytes).schema.fields[0]!.type.timezone).toBeNull();
});

it.each([{ enums: 'names' }, { decimalType: true }, { decimaltype: 'decimal' }])('refuses the option %j', (options) => {
  expect(() => arrow.codec(t.i32, options as never)).toThrow(fault('argument'));
});
