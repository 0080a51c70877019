import { t, Table } from '@byteloom/core';
import { expect, it } from 'vitest';
import { createGate, errorOf, inTask, ints, logged, occupy, range, start, until } from './support.js';

it('runs disjoint ranges together and holds an overlapping one back', async () => {
  const [pool, data] = [start({ threads: 3 }), ints(8)];
  const { gate, arrived, open } = createGate();
  for (const half of [data.subarray(0, 4), data.subarray(4)]) pool.submit('block', [gate], { out: [half] });
  const overlapping = pool.submit('add', [1, 1], { in: [new Uint8Array(data.buffer, 15, 1)] });
  await arrived(2);
  await pool.submit('add', [0, 0]);
  expect(overlapping.state).toBe('waiting');
  open();
  expect(await overlapping).toBe(2);
});

it('runs readers together, and a writer after all of them', async () => {
  const [pool, data] = [start(), ints(4)];
  const { gate, arrived, open } = createGate();
  range(2).forEach(() => pool.submit('block', [gate], { in: [data] }));
  const writer = pool.submit('fill', [data, 1], { out: [data.buffer] });
  await arrived(2);
  expect(writer.state).toBe('waiting');
  open();
  await writer;
});

it('waits for tasks named by their handles', async () => {
  const [pool, log] = [start(), ints(3)];
  const first = pool.submit('note', [log, 1], { delay: 30 });
  await pool.submit('note', [log, 2], { in: [first] });
  expect(logged(log)).toEqual([1, 2]);
});

it('waits for the given data or tasks and for nothing else', async () => {
  const [pool, data] = [start(), ints(2)];
  const open = await occupy(pool, { out: [data.subarray(1)] });
  const mine = data.subarray(0, 1);
  pool.submit('fill', [mine, 5], { out: [mine], delay: 10 });
  const reader = pool.submit('sum', [mine], { in: [mine], delay: 20 });
  await pool.wait([mine]);
  expect([data[0], reader.state]).toEqual([5, 'succeeded']);
  await pool.wait([pool.submit('fill', [mine, 6])]);
  expect(data[0]).toBe(6);
  open();
});

it('goes down a chain while the submitting thread is busy', async () => {
  const [pool, log] = [start(), ints(501)];
  const [a, b] = [ints(1), ints(1)];
  await pool.submit('add', [0, 0]);
  const open = await occupy(pool, { out: [a] });
  for (const i of range(500)) pool.submit('note', [log, i], i % 2 ? { in: [b], out: [a] } : { in: [a], out: [b] });
  open();
  while (Atomics.load(log, 0) < 500) Atomics.wait(log, 0, Atomics.load(log, 0), 5);
  await pool.wait();
  expect(logged(log)).toEqual(range(500));
});

it('leaves no ready task behind a long one while a thread is free', async () => {
  const pool = start();
  const open = await occupy(pool);
  const tasks = range(200).map((i) => pool.submit('echo', [i % 2 ? i : new Date(i)]));
  expect((await Promise.all(tasks)).map(Number)).toEqual(range(200));
  open();
});

it('orders a table against its columns and slices', async () => {
  const pool = start();
  const table = Table.allocate(t.struct({ a: t.i32, b: t.i32 }), 16, { shared: true });
  const open = await occupy(pool, { out: [table.column('a').slice(0, 8)] });
  const whole = pool.submit('add', [0, 0], { in: [table] });
  await pool.submit('add', [0, 0], { in: [table.slice(8), table.column('b')] });
  expect(whole.state).toBe('waiting');
  open();
});

it('knows memory that comes back from a worker as the same', async () => {
  const [pool, data] = [start(), ints(4)];
  const made = await pool.submit('allocate', [4]);
  const [thrown, returned] = [ints(4), ints(4)];
  const throwIt = (_, data) => Promise.reject(Object.assign(new Error('no'), { data }));
  const pairs = [
    [data, await pool.submit('echo', [data])],
    [thrown, (await errorOf(inTask(pool, throwIt, [thrown]))).data],
    [returned, (await inTask(pool, (_, cause) => new Error('no', { cause }), [returned])).cause],
    [made, (await pool.submit('echo', [{ made }])).made],
  ];
  for (const [original, twin] of pairs) {
    expect(twin.buffer).not.toBe(original.buffer);
    pool.submit('fill', [original, 2], { out: [original], delay: 20 });
    expect(await pool.submit('sum', [twin], { in: [twin] })).toBe(8);
  }
});

it('orders views of a WebAssembly memory from before and after it grew', async () => {
  const pool = start();
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 4, shared: true });
  const before = new Int32Array(memory.buffer, 0, 4);
  pool.submit('fill', [before, 3], { out: [before], delay: 20 });
  memory.grow(1);
  const after = new Int32Array(memory.buffer);
  after[20_000] = 1;
  expect(await pool.submit('sum', [after], { in: [after] })).toBe(13);
});

it('follows a growable buffer as it grows', async () => {
  const pool = start();
  const buffer = new SharedArrayBuffer(8, { maxByteLength: 64 });
  const [tracking, head] = [new Int32Array(buffer), new Int32Array(buffer, 0, 1)];
  await pool.submit('fill', [head, 9]);
  const open = await occupy(pool, { out: [head] });
  pool.submit('fill', [tracking, 1], { out: [tracking] });
  buffer.grow(32);
  const added = new Int32Array(buffer, 16, 2);
  const total = pool.submit('sum', [added], { in: [added] });
  open();
  expect(await total).toBe(2);
});

it('says how to share memory that is listed under out', async () => {
  const pool = start({ threads: 1 });
  const objects = Table.fromRows(t.struct({ x: t.any }), [{ x: 1 }], { shared: true });
  for (const item of [new Int32Array(4), Table.allocate(t.i32, 4), objects]) {
    const error = await errorOf(pool.submit('echo', [1], { out: [item] }));
    expect([error.code, error.message]).toEqual(['argument', expect.stringMatching(/would be lost.*toShared/)]);
  }
  expect(await pool.submit('sum', [Int32Array.of(1, 2)], { in: [Int32Array.of(1, 2)] })).toBe(3);
});

it('refuses a promise or a task of another pool as a dependency', async () => {
  const [pool, other] = [start({ threads: 1 }), start({ threads: 1 })];
  const foreign = other.submit('add', [1, 1]);
  await until(() => foreign.state === 'succeeded');
  for (const item of [foreign, Promise.resolve()]) {
    await expect(pool.submit('echo', [1], { in: [item] })).rejects.toThrow(/same pool/);
  }
});
