import { t, Table } from '@byteloom/core';
import { expect, it } from 'vitest';
import { createGate, errorOf, inTask, ints, logged, start, until } from './support.js';

it('recurses on one thread, with more suspended tasks than there are slots', async () => {
  expect(await start({ threads: 1 }).submit('fibonacci', [18])).toBe(2584);
});

it('orders children by their data and handles, and waits for some or all', async () => {
  const body = async (task, data, log) => {
    task.submit('fill', [data, 2], { out: [data], delay: 20 });
    const total = task.submit('sum', [data.subarray(1)], { in: [data.subarray(1)] });
    task.submit('note', [log, 2], { in: [task.submit('note', [log, 1], { in: [total], delay: 40 })] });
    await task.wait([data]);
    const first = data[0];
    await task.wait();
    return [first, await total, log[0]];
  };
  const log = ints(3);
  expect(await inTask(start(), body, [ints(4), log])).toEqual([2, 6, 2]);
  expect(logged(log)).toEqual([1, 2]);
});

it('lets a child use the data of its parent, and makes outside readers wait for the child', async () => {
  const [pool, data] = [start(), ints(4)];
  const body = (task, data) => void task.submit('fill', [data, 3], { out: [data], delay: 30 });
  inTask(pool, body, [data], { out: [data] });
  expect(await pool.submit('sum', [data], { in: [data] })).toBe(12);
});

it('tracks memory that a task allocates, and passes tables and progress to it', async () => {
  const body = async (task, table) => {
    const own = new Int32Array(new SharedArrayBuffer(8));
    const twin = await task.submit('echo', [own]);
    task.submit('fill', [own, 4], { out: [own], delay: 20 });
    const progress = [];
    await task.submit('report', [table, 1], { onProgress: (value) => progress.push(value) });
    const back = await task.submit('echo', [table]);
    return [await task.submit('sum', [twin], { in: [twin] }), back.get(0), progress[0].get(0), progress[1]];
  };
  expect(await inTask(start(), body, [Table.fromRows(t.i32, [7], { shared: true })])).toEqual([8, 7, 7, 1]);
});

it('fails the parent when a child fails unseen, and not when the parent handles it', async () => {
  const pool = start();
  await expect(inTask(pool, (task) => void task.submit('fail'))).rejects.toMatchObject({ sensor: 7 });
  await expect(inTask(pool, (task) => void task.submit('echo', [() => {}]))).rejects.toThrow(/cannot be sent/);
  expect(await inTask(pool, (task) => task.submit('fail').catch(({ sensor }) => sensor))).toBe(7);
  expect(await inTask(pool, (task) => (task.submit('fail').catch(() => {}), 1))).toBe(1);
  expect(await inTask(pool, (task) => (task.submit('fail'), task.wait().catch(({ name }) => name)))).toBe('RangeError');
});

it('passes its level to children, also after changing it', async () => {
  const body = async (task) => {
    const inherited = task.submit('describeSelf');
    task.qos = 'background';
    const children = [inherited, task.submit('describeSelf'), task.submit('describeSelf', [], { qos: 'default' })];
    const answers = await Promise.all(children);
    return [answers.map(({ qos }) => qos), answers.every(({ id }, i) => id === children[i].id && id !== task.id)];
  };
  const task = inTask(start(), body, [], { qos: 'utility' });
  expect(await task).toEqual([['utility', 'background', 'default'], true]);
  expect(task.qos).toBe('background');
});

it('cancels a child by its handle or a signal', async () => {
  const body = async (task) => {
    const controller = new AbortController();
    const signals = [undefined, controller.signal, AbortSignal.abort()];
    const children = signals.map((signal) => task.submit('nap', [1e6], { signal }));
    children[0].cancel();
    controller.abort();
    return (await Promise.allSettled(children)).map(({ reason }) => reason.code);
  };
  expect(await inTask(start(), body)).toEqual(['cancelled', 'cancelled', 'cancelled']);
});

it('cancels the children of a parent that is cancelled or crashes', async () => {
  const pool = start();
  const parent = inTask(pool, (task) => task.submit('nap', [1e6]));
  await until(() => pool.snapshot().tasks.length === 2);
  parent.cancel();
  expect((await errorOf(parent)).code).toBe('cancelled');
  const crashing = inTask(pool, (task) => (task.submit('nap', [1], { delay: 1e6 }), process.exit(1)));
  expect((await errorOf(crashing)).code).toBe('crashed');
  expect(pool.snapshot().tasks).toEqual([]);
});

it('gives new work to a free thread while another is deep in a resumed task', async () => {
  const pool = start();
  const { gate, arrived, open } = createGate();
  inTask(pool, async (task, gate) => (await task.sleep(20), Atomics.add(gate, 1, 1), Atomics.wait(gate, 0, 0)), [gate]);
  await arrived();
  for (const value of [1, new Date(2), 3]) expect(await pool.submit('echo', [value])).toEqual(value);
  open();
});

it('frees the thread while a task sleeps or yields', async () => {
  const [pool, log] = [start({ threads: 1 }), ints(2)];
  const sleeper = pool.submit('nap', [40]);
  const poller = inTask(
    pool,
    async (task, log) => {
      while (log[0] === 0) await task.yield();
    },
    [log],
  );
  pool.submit('note', [log, 1], { qos: 'background', delay: 5 });
  await Promise.all([poller, sleeper]);
  expect(sleeper.runTime).toBeGreaterThanOrEqual(40);
});
