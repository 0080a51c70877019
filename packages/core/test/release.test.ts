import { revive, t, Table } from '@byteloom/core';
import { holdMemory } from '@byteloom/core/plugin';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { fault } from './support.js';

const Row = t.struct({ n: t.i32, name: t.nullable(t.string), tags: t.list(t.u8) });
const rowsOf = (length, n) => Array.from({ length }, () => ({ n, name: 'secret', tags: [n] }));
const Numbers = t.struct({ n: t.f64 });
const numbers = (length, n) => Table.fromColumns(Numbers, { n: Array(length).fill(n) }, { shared: true });

describe.each([undefined, { shared: true }])('a released table in %j memory', (memory) => {
  it('refuses every use, as do its slices and columns', () => {
    const table = Table.fromRows(Row, rowsOf(3, 1), memory);
    const [slice, chosen, name, tags] = [
      table.slice(1),
      table.select(['n']),
      table.column('name'),
      table.column('tags'),
    ];
    const [part, item, rows] = [name.slice(1), tags.child('item'), table[Symbol.iterator]()];
    const borrower = Table.fromColumns(t.struct({ name: t.nullable(t.string) }), { name });
    rows.next();
    table[Symbol.dispose]();
    table.release();
    const uses = [
      ...[table, slice, chosen, borrower].flatMap((one) => [
        () => one.get(0),
        () => one.toRows(),
        () => [...one],
        () => one.slice(0, 0),
        () => one.column(one.columnNames[0]),
        () => Table.concat([one]),
        () => structuredClone(one),
      ]),
      ...[name, part, item].flatMap((one) => [() => one.get(0), () => one.toArray(), () => one.values ?? one.data]),
      () => name.toDictionary(),
      () => name.nullCount,
      () => tags.child('item'),
      () => rows.next(),
    ];
    for (const use of uses) expect(use, String(use)).toThrow(fault('detached'));
    expect([table, name].map((one) => inspect(one))).toEqual(['Table (detached)', 'Column (detached)']);
  });

  it('leaves alone the table that it is a view of, or borrows from', () => {
    const table = Table.fromRows(Row, rowsOf(3, 1), memory);
    const views = [
      table.slice(1),
      table.select(['n']),
      Table.fromColumns(t.struct({ n: t.i32 }), { n: table.column('n') }),
    ];
    for (const view of views) {
      view.release();
      expect(() => view.get(0)).toThrow(fault('detached'));
    }
    revive(structuredClone(table)).release();
    Table.fromRows(Row, rowsOf(3, 2), memory);
    expect(table.toRows()).toEqual(rowsOf(3, 1));
  });
});

describe('released shared memory', () => {
  it('goes to a later table, and shows nothing of what it held', () => {
    const first = Table.fromRows(Row, rowsOf(1000, -1 >>> 24), { shared: true });
    const old = [first.column('n').values, first.column('name').offsets, first.column('name').data];
    first.release();
    const second = Table.allocate(Row, 900, { shared: true });
    const arrays = [second.column('n').values, second.column('name').offsets, second.column('tags').offsets];
    expect(arrays.filter(({ buffer }) => old.some((one) => one.buffer === buffer)).length).toBeGreaterThan(0);
    for (const { buffer } of arrays) expect(new Set(new Uint8Array(buffer))).toEqual(new Set([0]));
    expect(arrays.map(({ length }) => length)).toEqual([900, 901, 901]);
  });

  it('shows the later table through a TypedArray that was kept, while a clone refuses', () => {
    const first = numbers(50_000, 1);
    const [kept, clone] = [first.column('n').values, revive(structuredClone(first))];
    first.release();
    numbers(50_000, 2);
    expect(kept[0]).toBe(2);
    expect(() => clone.get(0)).toThrow(fault('detached'));
  });

  it('waits for all who hold it, and is given out once', () => {
    const first = numbers(200_000, 1);
    const { values } = first.column('n');
    const holds = [holdMemory(values.buffer), holdMemory(values.buffer)];
    const isReused = () => numbers(200_000, 2).column('n').values.buffer === values.buffer;
    first.release();
    expect(
      [isReused(), holds[0](), isReused(), holds[1](), isReused(), isReused()].filter((one) => one !== undefined),
    ).toEqual([false, false, true, false]);
  });

  it("never includes the caller's own", () => {
    const own = new Float64Array(new SharedArrayBuffer(8 * 777)).fill(1);
    Table.fromColumns(Numbers, { n: own }).release();
    Table.fromColumns(
      Numbers,
      { n: Array(777).fill(1) },
      { shared: true, allocate: () => new Uint8Array(own.buffer) },
    ).release();
    numbers(777, 2);
    expect(new Set(own)).toEqual(new Set([1]));
  });
});

it('ends the slices and columns of a table on given arrays, but not a column of another table', () => {
  const lender = numbers(2, 7);
  const table = Table.fromColumns(t.struct({ a: t.i32, b: t.f64 }), { a: Int32Array.of(1, 2), b: lender.column('n') });
  const [slice, chosen, column] = [table.slice(1), table.select(['b']), table.column('a')];
  table.release();
  for (const use of [() => slice.get(0), () => slice.column('b'), () => chosen.toRows(), () => column.values])
    expect(use).toThrow(fault('detached'));
  expect(lender.get(1)).toEqual({ n: 7 });
});

it("lets a Proxy, such as a UI framework's, read a column's arrays", () => {
  expect(new Proxy(numbers(2, 7).column('n'), {}).values).toEqual(Float64Array.of(7, 7));
});
