// @module-tag needs-eval
import { t } from '@byteloom/core';
import * as apache from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { arrow } from '../src/index.js';
import { fault, read } from './support.js';

const Shape = t.union({ Radius: t.f64, Label: t.string }, { name: 'Shape' });
const day = new Date(Date.UTC(2024, 2, 4));
const foreign = (columns) => apache.tableToIPC(new apache.Table(columns));

describe('what is written', () => {
  const Row = t.struct({ day: t.date, us: t.time('us'), ticks: t.time('100ns'), shape: Shape });
  const rows = [day, new Date(-86_400_000)].map((day) => ({
    day,
    us: 1n,
    ticks: 2n,
    shape: { Radius: null, Label: 'a' },
  }));

  it.each(['ns', 'int64'])('is Date32, Time64 and Struct to apache-arrow, with ticks as %s', (ticks) => {
    const table = apache.tableFromIPC(arrow.codec(Row, { ticks }).encodeTable(rows));
    expect(table.schema.fields.map(({ type }) => String(type))).toEqual([
      'Date32<DAY>',
      'Time64<MICROSECOND>',
      'Time64<NANOSECOND>',
      'Struct<{Radius:Float64, Label:Utf8}>',
    ]);
    expect([...table.getChild('day').data[0].values.subarray(0, 2)]).toEqual([19_786, -1]);
    const { us, ticks: nanoseconds, shape } = table.get(0);
    expect([us, nanoseconds, shape.toJSON()]).toEqual([1n, 200n, rows[0].shape]);
  });

  it('keeps its types, also where the rows are unions', () => {
    const table = read(arrow.codec(Row).encodeTable(rows));
    expect([table.schema, table.toRows()]).toEqual([Row, rows]);
    expect(arrow.infer(arrow.codec(Shape).encode({ Label: 'a' }))).toEqual(Shape);
  });

  it('is a plain record once another tool has dropped a member', () => {
    const labels = apache.tableFromIPC(arrow.codec(Shape).encode({ Radius: 1 })).select(['Label']);
    expect(read(apache.tableToIPC(labels)).toRows()).toEqual([{ Label: null }]);
  });

  it('never rounds a date that a task has changed', () => {
    const table = read(arrow.codec(Row).encodeTable(rows));
    table.column('day').values[1] += 1n;
    expect(() => arrow.codec(Row).encodeTable(table)).toThrow(fault('range', /rows\[1\].day: expected a date/));
  });
});

describe("another program's file", () => {
  const bytes = foreign({
    day: apache.makeVector({ type: new apache.DateDay(), data: Int32Array.of(19_786) }),
    at: apache.makeVector({ type: new apache.TimeSecond(), data: Int32Array.of(34_200) }),
  });
  const rowOf = (day, at) => t.struct({ day: t.nullable(day), at: t.nullable(at) });

  it('has timestamps and durations, unless dates are asked for', async () => {
    const Dated = rowOf(t.date, t.time('us'));
    expect(arrow.infer(bytes)).toEqual(rowOf(t.timestamp(), t.duration('us')));
    expect([arrow.infer(bytes, { dates: true }), await arrow.inferStream([bytes], { dates: true })]).toEqual([
      Dated,
      Dated,
    ]);
    expect(arrow.codec(Dated).decode(bytes)).toEqual({ day, at: 34_200_000_000n });
  });

  it.each([
    [t.date, apache.makeVector({ type: new apache.TimestampMillisecond(), data: BigInt64Array.of(1n) })],
    [t.date, apache.makeVector({ type: new apache.TimestampNanosecond(), data: BigInt64Array.of(1n) })],
    [t.time('us'), apache.makeVector({ type: new apache.DurationMicrosecond(), data: BigInt64Array.of(-1n) })],
  ])('is refused where a value is no date or no time of day (%#)', (type, at) => {
    expect(() => arrow.codec(t.struct({ at: type })).decode(foreign({ at }))).toThrow(fault('range', /rows\[0\].at/));
  });

  it.each([
    [{ Radius: [1, null], Label: [null, 'a'], Side: [null, 2] }, /rows\[1\].*no member with the key "Side"/],
    [{ Radius: [1, 2], Label: [null, 'a'] }, /rows\[1\].*found "Radius", "Label"/],
  ])('is refused where a union has not exactly one known member (%#)', (values, message) => {
    const table = apache.tableFromArrays(values);
    expect(() => arrow.codec(Shape).decodeTable(apache.tableToIPC(table))).toThrow(fault('mismatch', message));
    const nested = foreign({ shape: apache.makeVector(table.data) });
    expect(() => arrow.codec(t.struct({ shape: Shape })).decodeTable(nested)).toThrow(fault('mismatch', message));
  });
});
