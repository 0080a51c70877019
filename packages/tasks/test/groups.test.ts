import { BitVector, t, Table, toShared } from '@byteloom/core';
import { expect, it } from 'vitest';
import { errorOf, ints, range, start } from './support.js';

it('gives the results of a group in order, and serves as a dependency', async () => {
  const pool = start();
  const group = pool.group([pool.submit('echo', ['a'], { delay: 20 }), pool.submit('add', [1, 2])]);
  await pool.submit('echo', [1], { in: [group] });
  expect([group.state, await group, await pool.group([])]).toEqual(['succeeded', ['a', 3], []]);
});

it('rejects a group once all its tasks are over, and cancels them together', async () => {
  const pool = start();
  const slow = pool.submit('nap', [30]);
  await expect(pool.group([slow, pool.submit('fail')])).rejects.toThrow('sensor offline');
  expect(slow.state).toBe('succeeded');
  const members = [pool.submit('nap', [1e6]), pool.submit('nap', [1], { delay: 1e6 })];
  const group = pool.group(members);
  expect(group.cancel()).toBe(true);
  expect((await errorOf(group)).code).toBe('cancelled');
  expect(members.map(({ state }) => state)).toEqual(['cancelled', 'cancelled']);
});

it('splits arrays alike, within the graph', async () => {
  const [pool, x, y] = [start(), ints(1001), ints(1001)];
  pool.submit('fill', [x, 3], { out: [x], delay: 20 });
  pool.parallelFor('double', [y, x], { split: [y, x], out: [y] });
  expect(await pool.submit('sum', [y], { in: [y] })).toBe(6006);
});

it('gathers the results of chunks in order, from shared or ordinary data', async () => {
  const pool = start();
  for (const data of [
    range(10),
    Int32Array.from(range(10)),
    Buffer.from(range(10)),
    toShared(Int32Array.from(range(10))),
  ]) {
    expect(await pool.parallelFor('sum', [data], { split: [data], batchRows: 4 })).toEqual([6, 22, 17]);
  }
  const rows = range(50).map((id) => ({ id, name: id % 3 ? `n${id}` : null }));
  for (const shared of [true, false]) {
    const table = Table.fromRows(t.struct({ id: t.i32, name: t.nullable(t.string) }), rows, { shared });
    expect((await pool.parallelFor('rows', [table], { split: [table] })).flat()).toEqual(rows);
  }
  const none = [];
  expect(await pool.parallelFor('sum', [none], { split: [none] })).toEqual([]);
});

it('cuts only where every bitmap starts a byte', async () => {
  const pool = start();
  const cuts = async (data) =>
    (await pool.parallelFor('bounds', [data], { split: [data], batchRows: 3 })).map(({ end }) => end);
  const bits = new BitVector(30, { shared: true });
  const part = bits.slice(3, 29);
  await pool.parallelFor('flagAll', [part], { split: [part], out: [part], batchRows: 1 });
  expect([bits.count(true), await cuts(part)]).toEqual([26, [5, 13, 21, 26]]);
  const table = (schema, row) => Table.fromRows(schema, new Array(20).fill(row), { shared: true });
  expect(await cuts(table(t.struct({ a: t.nullable(t.i8) }), { a: 1 }).slice(1))).toEqual([7, 15, 19]);
  expect(await cuts(table(t.nullable(t.struct({ a: t.i8 })), null))).toEqual([8, 16, 20]);
  expect(await cuts(table(t.struct({ a: t.list(t.bool) }), { a: [true, false] }))).toEqual([4, 8, 12, 16, 20]);
  expect(await cuts(table(t.struct({ a: t.list(t.bool, 4) }), { a: [true, true, true, true] }))).toEqual([
    4, 8, 12, 16, 20,
  ]);
});

it('rejects what it cannot split', async () => {
  const [pool, a, b] = [start({ minThreads: 0 }), ints(2), ints(3)];
  await expect(pool.parallelFor('double', [a, b], { split: [a, b] })).rejects.toThrow(/one length, found 2 and 3/);
  await expect(pool.parallelFor('sum', [a], { split: [b] })).rejects.toThrow(/one of the arguments/);
  await expect(pool.parallelFor('sum', [a], {})).rejects.toThrow(/split must be/);
});
