import { expect, it } from 'vitest';
import { createGate, errorOf, inTask, ints, logged, occupy, range, start, until } from './support.js';

const LEVELS = ['background', 'utility', 'default', 'user-initiated', 'deadline-request', 'user-interactive'];

it('starts more urgent tasks first, and equal ones in order', async () => {
  const [pool, log] = [start({ threads: 1 }), ints(13)];
  const open = await occupy(pool);
  for (const i of range(12)) pool.submit('note', [log, i], { qos: LEVELS[i >> 1] });
  open();
  await pool.wait();
  expect(logged(log)).toEqual([10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1]);
});

it.each([
  ['user-interactive', 'background'],
  ['background', 'user-interactive'],
])('lets no flood of %s tasks starve a %s one', async (flood, qos) => {
  const [pool, log] = [start({ threads: 1 }), ints(6002)];
  const open = await occupy(pool);
  for (let i = 0; i < 6000; i++) pool.submit('note', [log, 0], { qos: flood });
  pool.submit('note', [log, 1], { qos });
  open();
  await pool.wait();
  expect(logged(log).indexOf(1)).toBeLessThan(40);
});

it('lets other work in during a long chain', async () => {
  const [pool, log, data] = [start({ threads: 1 }), ints(502), ints(1)];
  const open = await occupy(pool, { out: [data] });
  for (let i = 0; i < 500; i++) pool.submit('note', [log, 0], { out: [data] });
  pool.submit('note', [log, 1]);
  open();
  await pool.wait();
  expect(logged(log).indexOf(1)).toBeLessThan(40);
});

it('starts a delayed task no sooner than asked', async () => {
  const task = start().submit('echo', [1], { delay: 150 });
  await task;
  expect(task.waitTime).toBeGreaterThan(148);
});

it('runs a serial queue in order of submission, even when one of its tasks waits for data', async () => {
  const [pool, log, data] = [start({ threads: 3 }), ints(21), ints(1)];
  pool.submit('nap', [30], { out: [data] });
  for (const i of range(20)) pool.submit('note', [log, i], { queue: 'log', in: i === 3 ? [data] : [] });
  await pool.wait();
  expect(logged(log)).toEqual(range(20));
});

it('goes on with a queue after a failure or a cancel', async () => {
  const pool = start();
  const tasks = ['fail', 'echo', 'echo'].map((name) => pool.submit(name, ['x'], { queue: 'q' }));
  tasks[1].cancel();
  await Promise.allSettled(tasks);
  expect(tasks.map(({ state }) => state)).toEqual(['failed', 'cancelled', 'succeeded']);
});

it('keeps a concurrent queue to its limit', async () => {
  const [pool, counts] = [start({ threads: 2, queues: { io: { concurrency: 3 } } }), ints(1)];
  const { gate, arrived, open } = createGate();
  const poll = async (task, gate) => {
    for (Atomics.add(gate, 1, 1); gate[0] === 0;) await task.sleep(1);
  };
  range(3).forEach(() => inTask(pool, poll, [gate], { queue: 'io' }));
  const tasks = range(30).map(() => pool.submit('overlap', [counts], { queue: 'io' }));
  await arrived(3);
  expect(tasks[0].state).toBe('waiting');
  open();
  expect(Math.max(...(await Promise.all(tasks)))).toBeLessThanOrEqual(3);
});

it('takes the tasks of a queue by priority', async () => {
  const [pool, log] = [start(), ints(9)];
  const open = await occupy(pool, { queue: 'q' });
  const priorities = ['idle', 'low', 'high', 'immediate'];
  for (const i of range(8)) pool.submit('note', [log, i], { queue: 'q', priority: priorities[i >> 1] });
  open();
  await pool.wait();
  expect(logged(log)).toEqual([6, 7, 4, 5, 2, 3, 0, 1]);
});

it("reports a task that outlasts its queue's timeout, and lets it finish", async () => {
  const pool = start({ threads: 1, queues: { q: { timeout: 10 } } });
  const reports = [];
  pool.on('timeout', (task) => reports.push(task));
  const open = await occupy(pool, { queue: 'q', name: 'slow' });
  await until(() => reports.length > 0);
  open();
  await pool.wait();
  expect(reports).toMatchObject([{ name: 'slow', state: 'running' }]);
});

it('runs main tasks on this thread, within the graph, also when a worker submits them', async () => {
  const shown = [];
  const main = {
    show: (data) => shown.push(data[0]),
    async twice(n) {
      return 2 * (await this.submit('add', [n, 1]));
    },
  };
  const [pool, data] = [start({ threads: 1, main }), ints(1)];
  pool.submit('fill', [data, 1], { out: [data] });
  pool.submit('show', [data], { in: [data], queue: 'ui' });
  await pool.submit('fill', [data, 2], { out: [data] });
  expect(await inTask(pool, (task, data) => task.submit('show', [data], { queue: 'ui' }), [data])).toBe(2);
  expect([shown, await pool.submit('twice', [2])]).toEqual([[1, 2], 6]);
});

it('repeats a task until it is cancelled, and wait does not wait for that', async () => {
  const [pool, progress] = [start(), []];
  const series = pool.submit('report', ['tick'], { interval: 2, onProgress: (value) => progress.push(value) });
  await until(() => progress.length >= 3);
  await pool.wait();
  expect(series.cancel()).toBe(true);
  expect((await errorOf(series)).code).toBe('cancelled');
  const count = progress.length;
  await pool.submit('nap', [20]);
  expect(progress.length).toBe(count);
});

it('ends a series at its first failure, or when the pool closes', async () => {
  const pool = start();
  await expect(pool.submit('fail', [], { interval: 1 })).rejects.toThrow('sensor offline');
  const series = pool.submit('nap', [1e6], { interval: 1, delay: 0 });
  await until(() => pool.snapshot().tasks.length > 0);
  await pool.close();
  expect(series.state).toBe('cancelled');
});
