import { hasEnded } from '@byteloom/core/plugin';
import { createPool } from '@byteloom/tasks';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { expect, it } from 'vitest';
import { createGate, errorOf, inTask, ints, kernels, occupy, range, start, until } from './support.js';

const fixture = (name) => new URL(`./fixtures/${name}`, import.meta.url);
const moduleOf = (source) => new URL(`data:text/javascript,${encodeURIComponent(source)}`);

it('grows to the maximum under load and shrinks to the minimum', async () => {
  const pool = start({ minThreads: 0, maxThreads: 3, idleTimeout: 20 });
  const { gate, arrived, open } = createGate();
  expect(pool.snapshot().threads).toHaveLength(0);
  range(5).forEach(() => pool.submit('block', [gate]));
  await arrived(3);
  expect(pool.snapshot().threads).toHaveLength(3);
  open();
  await until(() => pool.snapshot().threads.length === 0);
  expect(await pool.submit('sum', [gate])).toBe(6);
});

it('gives a long task a thread of its own', async () => {
  const pool = start({ threads: 1 });
  const opens = [await occupy(pool, { long: true }), await occupy(pool, { long: true })];
  expect(await inTask(pool, async (task) => (await task.yield(), task.submit('add', [1, 2])), [], { long: true })).toBe(
    3,
  );
  opens.forEach((open) => open());
  await until(() => pool.snapshot().threads.length === 1);
});

it('turns the event loop of an idle worker, and of a submitter that awaits task after task', async () => {
  const [pool, flag] = [start({ threads: 1 }), ints(1)];
  await pool.submit('setLater', [flag]);
  await until(() => Atomics.load(flag, 0) === 1);
  let fired = false;
  setTimeout(() => (fired = true), 5);
  await pool.submit('setLater', [flag.fill(0)]);
  while (!fired || Atomics.load(flag, 0) === 0) await pool.submit('add', [1, 1]);
  expect(fired).toBe(true);
});

it('refuses tasks beyond maxQueued, and lets producers wait for room', async () => {
  const pool = start({ threads: 1, maxQueued: 3 });
  const open = await occupy(pool);
  range(2).forEach(() => pool.submit('echo', [1]));
  await expect(pool.submit('echo', [1])).rejects.toMatchObject({ code: 'limit' });
  const tasks = [];
  async function produce() {
    for (const i of range(40)) {
      await pool.room();
      if (i % 10 > 0) tasks.push(pool.submit('echo', [i]));
    }
  }
  const producers = range(5).map(produce);
  open();
  await Promise.all(producers);
  expect(await Promise.all(tasks)).toHaveLength(180);
});

it('finishes submitted work on close, refuses more, and can close again', async () => {
  const pool = start();
  const task = pool.submit('fibonacci', [5], { delay: 10 });
  const closing = pool.close();
  await expect(pool.submit('echo', [1])).rejects.toMatchObject({ code: 'closed' });
  await Promise.all([closing, pool.close()]);
  expect([await task, pool.snapshot().threads]).toEqual([5, []]);
});

it('stops what is left when close runs out of time', async () => {
  const pool = start({ threads: 1, main: { hang: () => new Promise(() => {}) } });
  const { gate, arrived } = createGate();
  const tasks = [pool.submit('forever', [gate]), pool.submit('echo', [1]), pool.submit('hang')];
  await arrived();
  await pool.close({ timeout: 5 });
  expect(tasks.map(({ state }) => state)).toEqual(['cancelled', 'cancelled', 'cancelled']);
});

it('takes a path, or a factory whose worker serves the tasks', async () => {
  for (const source of [fileURLToPath(kernels), () => new Worker(fixture('served.js'))]) {
    expect(await start({ threads: 1 }, source).submit('fibonacci', [5])).toBe(5);
  }
});

it.each([
  ['throws', moduleOf('throw new SyntaxError("bad module")'), /^bad module$/],
  ['is missing', fixture('missing.js'), /Cannot find module/],
  ['is TypeScript', new URL('./support.ts', import.meta.url), /compiled JavaScript file/],
  ['exits', moduleOf('process.exit(2)'), /died before it was ready/],
  ['does not call serve', () => new Worker('', { eval: true }), /calls serve\(tasks\)/],
  ['is no worker', () => ({}), /must be a Worker/],
])('rejects every task, and still closes, when the module %s', async (_, source, message) => {
  const pool = start({ threads: 1 }, source);
  for (const error of await Promise.all(range(3).map(() => errorOf(pool.submit('add', [1, 2]))))) {
    expect(error.message).toMatch(message);
  }
  await expect(pool.submit('add', [1, 2])).rejects.toThrow(message);
  await pool.close();
});

it('reports a module that failed to load through close, if no task did', async () => {
  const pool = start({ threads: 1 }, moduleOf('throw new Error("bad module")'));
  await until(() => pool.snapshot().threads.length === 0);
  await expect(pool.close()).rejects.toThrow('bad module');
});

it('stops replacing threads that keep dying', async () => {
  const pool = start({ threads: 1 }, moduleOf('setTimeout(() => process.exit(1), 5); export const one = () => 1'));
  let deaths = 0;
  pool.on('error', () => deaths++);
  await until(() => pool.snapshot().threads.length === 0);
  await expect(pool.submit('one')).rejects.toMatchObject({ code: 'crashed' });
  expect(deaths).toBeLessThan(10);
});

it('makes known that a thread has ended, so that its locks can be taken', async () => {
  const pool = start({ threads: 1 }, () => new Worker(fixture('served.js')));
  const id = await pool.submit('identity');
  expect(hasEnded(id)).toBe(false);
  await errorOf(pool.submit('crash'));
  expect(hasEnded(id)).toBe(true);
});

it.each([
  [{ threads: 0 }, /threads must be a whole number/],
  [{ threads: 2, maxThreads: 3 }, /either threads/],
  [{ minThreads: 3, maxThreads: 2 }, /maxThreads must be/],
  [{ thread: 2 }, /an option must be one of/],
  [{ queues: { q: { concurrency: 0 } } }, /concurrency must be/],
])('refuses the options %j', (options, message) => {
  expect(() => createPool(kernels, options)).toThrow(message);
});
