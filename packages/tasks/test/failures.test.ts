import { ByteloomError, t, Table } from '@byteloom/core';
import { expect, it } from 'vitest';
import { createGate, errorOf, ints, range, start, until } from './support.js';

it('keeps the class, name, message, stack, cause and properties of an error', async () => {
  const pool = start({ threads: 1 });
  const error = await errorOf(pool.submit('fail'));
  expect(error).toBeInstanceOf(RangeError);
  expect(error).toMatchObject({ message: 'sensor offline', sensor: 7, cause: { name: 'TypeError' } });
  expect(error.stack).toContain('kernels.js');
  const raised = (what) => errorOf(pool.submit('raise', [what]));
  expect(await raised('custom')).toMatchObject({ name: 'SensorError', message: 'custom' });
  expect((await raised('loop')).message).toBe('loop');
  expect((await raised('many')).errors[0]).toBeInstanceOf(URIError);
  expect([await raised('text'), await raised('nothing')]).toEqual(['text', undefined]);
  const ours = await errorOf(pool.submit('getRow', [Table.allocate(t.i32, 1), 5]));
  expect([ours instanceof ByteloomError, ours.code]).toEqual([true, 'range']);
});

it('rejects readers of a failed output all down the chain, and runs writers and others', async () => {
  const [pool, data, next] = [start(), ints(4), ints(4)];
  const { gate, open } = createGate();
  const failed = pool.submit('blockThen', [gate, 'fail'], { out: [data] });
  const reader = pool.submit('fill', [next, 1], { in: [data], out: [next] });
  const dependents = [reader, pool.submit('sum', [next], { in: [next] }), pool.submit('echo', [1], { in: [failed] })];
  pool.submit('fill', [data, 2], { out: [data] });
  const afterRewrite = pool.submit('sum', [data], { in: [data] });
  open();
  const cause = await errorOf(failed);
  for (const task of dependents) expect(await errorOf(task)).toMatchObject({ code: 'dependency', cause });
  expect([await afterRewrite, next[0]]).toEqual([8, 0]);
});

it('refuses new readers until the failure has been received', async () => {
  const [pool, data] = [start(), ints(1)];
  const failed = pool.submit('fail', [], { out: [data] });
  await until(() => failed.state === 'failed');
  await expect(pool.submit('sum', [data], { in: [data] })).rejects.toMatchObject({ code: 'dependency' });
  expect(await pool.submit('sum', [data], { in: [data] })).toBe(0);
  await expect(pool.submit('echo', [1], { in: [failed] })).rejects.toMatchObject({ code: 'dependency' });
});

it('reports failures that nobody awaits through wait, once, the earliest first', async () => {
  const [pool, data] = [start(), ints(1)];
  pool.submit('fail', ['first'], { out: [data], delay: 20 });
  pool.submit('echo', [1], { in: [data] });
  pool.submit('fail', ['second']);
  pool.submit('fail', ['awaited']).catch(() => {});
  expect(await errorOf(pool.wait())).toMatchObject({ message: 'first', suppressed: [{ message: 'second' }] });
  await pool.wait();
});

it('reports through a wait for data only what spoilt that data, and the rest through close', async () => {
  const [pool, a, b] = [start(), ints(1), ints(1)];
  pool.submit('fail', ['a'], { out: [a] });
  pool.submit('fail', ['b'], { out: [b] });
  await expect(pool.wait([b])).rejects.toThrow(/^b$/);
  await expect(pool.close()).rejects.toThrow(/^a$/);
  await pool.close();
});

it('lists the known tasks for an unknown name', async () => {
  const pool = start({ threads: 1 });
  for (const name of ['ad', 'constructor']) {
    await expect(pool.submit(name)).rejects.toThrow(/no task "\w+"\. The tasks are: add, allocate, /);
  }
});

it('rejects only the task whose argument or result cannot be cloned', async () => {
  const pool = start();
  const results = await Promise.allSettled([
    pool.submit('echo', [() => {}]),
    pool.submit('echo', [{ symbol: Symbol() }]),
    pool.submit('uncloneable'),
    pool.submit('add', [1, 2]),
  ]);
  expect(results.map(({ reason, value }) => reason?.code ?? value)).toEqual(['argument', 'argument', 'argument', 3]);
});

it('rejects the task that crashed, runs the rest and replaces the thread', async () => {
  const pool = start({ threads: 1 });
  for (let round = 0; round < 5; round++) {
    const crashed = errorOf(pool.submit('crash'));
    const rest = range(50).map((i) => pool.submit('echo', [i % 2 ? i : new Date(i)]));
    expect(await crashed).toMatchObject({ code: 'crashed', message: expect.stringContaining('code 3') });
    expect((await Promise.all(rest)).map(Number)).toEqual(range(50));
  }
  expect(pool.snapshot().threads).toHaveLength(1);
});

it('announces a thread that dies between tasks, and carries on', async () => {
  const pool = start({ threads: 1 });
  const announced = new Promise((resolve) => pool.on('error', resolve));
  await pool.submit('throwLater');
  expect(await announced).toMatchObject({ code: 'crashed', cause: { message: 'stray' } });
  expect(await pool.submit('add', [1, 2])).toBe(3);
});

it.each([
  [{ outs: [] }, /an option must be one of/],
  [{ in: ints(1) }, /in must be an array/],
  [{ out: [7] }, /out takes buffers/],
  [{ qos: 'high' }, /qos must be one of/],
  [{ delay: -1 }, /delay must be from 0/],
  [{ delay: Infinity }, /delay must be from 0/],
  [{ interval: NaN }, /interval must be from 0/],
  [{ priority: 'high' }, /only within a queue/],
  [{ signal: true }, /must be an AbortSignal/],
  [null, /options must be an object/],
])('rejects the options %j', async (options, message) => {
  await expect(start({ minThreads: 0 }).submit('echo', [1], options)).rejects.toThrow(message);
});
