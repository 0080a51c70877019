import { getEventListeners } from 'node:events';
import { expect, it } from 'vitest';
import { createGate, errorOf, ints, logged, occupy, range, start, until } from './support.js';

it('cancels a queued, a waiting and a delayed task at once, and never runs them', async () => {
  const [pool, log, data] = [start({ threads: 1 }), ints(5), ints(1)];
  const open = await occupy(pool, { out: [data] });
  for (const options of [{}, { out: [data] }, { delay: 1e6 }]) {
    const task = pool.submit('note', [log, 1], options);
    expect(task.cancel()).toBe(true);
    expect((await errorOf(task)).code).toBe('cancelled');
  }
  const last = pool.submit('note', [log, 2], { out: [data] });
  open();
  await pool.wait();
  expect([logged(log), last.cancel()]).toEqual([[2], false]);
});

it('never runs a task that is cancelled while its thread is still starting', async () => {
  const [pool, log] = [start({ minThreads: 0 }), ints(2)];
  const task = pool.submit('note', [log, 1], { long: true });
  expect(task.cancel()).toBe(true);
  expect([(await errorOf(task)).code, task.runTime, logged(log)]).toEqual(['cancelled', undefined, []]);
  await until(() => pool.snapshot().threads.length === 0);
});

it('takes new tasks after more were cancelled than the ring holds', async () => {
  const pool = start({ threads: 1 });
  const open = await occupy(pool);
  const first = pool.submit('echo', [0]);
  for (let i = 0; i < 10_000; i++) pool.submit('echo', [i]).cancel();
  const last = pool.submit('echo', [1]);
  open();
  expect([await first, await last]).toEqual([0, 1]);
});

it.each([
  ['spinUntilCancelled', false],
  ['untilCancelled', true],
])('lets %s see the cancel in the middle of a loop, and rejects its readers', async (name, suspendFirst) => {
  const [pool, data] = [start(), ints(1)];
  const { gate, arrived } = createGate();
  const task = pool.submit(name, [gate, suspendFirst], { out: [data] });
  const reader = errorOf(pool.submit('fill', [data, 1], { in: [data], out: [data] }));
  await arrived();
  expect([task.state, task.cancel()]).toEqual(['running', true]);
  expect((await errorOf(task)).code).toBe('cancelled');
  expect([(await reader).cause.code, data[0]]).toEqual(['cancelled', 0]);
});

it('cancels by signal with its reason, and leaves no listener', async () => {
  const [pool, controller, data] = [start(), new AbortController(), ints(1)];
  const { signal } = controller;
  await pool.submit('echo', [1], { signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
  const tasks = range(30).map(() => pool.submit('nap', [1e6], { signal, in: [data], out: [data] }));
  await until(() => tasks[0].state === 'running');
  controller.abort('enough');
  tasks.push(pool.submit('echo', [1], { signal }));
  for (const task of tasks) expect(await errorOf(task)).toMatchObject({ code: 'cancelled', cause: 'enough' });
});

it('terminates a task that will not stop, before anything else touches its data', async () => {
  const pool = start({ threads: 1 });
  const { gate, arrived } = createGate();
  const task = pool.submit('forever', [gate], { out: [gate] });
  const next = pool.submit('fill', [gate, 0], { out: [gate] });
  await arrived();
  task.cancel({ timeout: 5 });
  expect((await errorOf(task)).code).toBe('cancelled');
  await next;
  expect(await pool.submit('sum', [gate])).toBe(0);
});

it('keeps the thread of a task that stops in time', async () => {
  const pool = start({ threads: 1 });
  const { gate, arrived } = createGate();
  const before = await pool.submit('thread');
  const task = pool.submit('spinUntilCancelled', [gate]);
  await arrived();
  task.cancel({ timeout: 30_000 });
  expect(await pool.submit('thread')).toBe(before);
});
