import { createPool } from '@byteloom/tasks';
import assert from 'node:assert/strict';
import { expect, it } from 'vitest';
import { errorOf, kernels, range, start } from './support.js';

it('works as a Promise, before and after the task has ended', async () => {
  const pool = start();
  const calls = [];
  const task = pool.submit('add', [1, 2]);
  for (const round of range(2)) {
    expect(await task.finally(() => calls.push(round))).toBe(3);
    expect(await task.catch(() => 'failed')).toBe(3);
    expect(await Promise.all([task, Promise.race([task]), Promise.any([task])])).toEqual([3, 3, 3]);
    expect(task.then(String)).toBeInstanceOf(Promise);
  }
  const failed = pool.submit('fail');
  await assert.rejects(
    failed.finally(() => calls.push('failed')),
    RangeError,
  );
  await assert.rejects(failed, RangeError);
  expect([calls, String(task)]).toEqual([[0, 1, 'failed'], '[object Promise]']);
});

it("never calls a user's callback before then has returned", async () => {
  const task = start().submit('add', [1, 2]);
  await task;
  const seen = [];
  const calls = [task.then((value) => seen.push(value)), task.then(seen.push.bind(seen))];
  expect(seen).toEqual([]);
  expect(await Promise.all(calls)).toEqual([1, 2]);
});

it('tells of a finished task, and can still be depended on and grouped', async () => {
  const [pool, other] = [start(), start()];
  const event = new Promise((resolve) => pool.on('succeeded', resolve));
  const task = pool.submit('add', [1, 2], { name: 'sum', qos: 'utility' });
  await task;
  const { id, name, qos, state, waitTime, runTime } = task;
  expect({ id, name, qos, state, waitTime, runTime }).toEqual(await event);
  expect([name, qos, state, task.cancel()]).toEqual(['sum', 'utility', 'succeeded', false]);
  expect(await pool.group([task, pool.submit('echo', [4], { in: [task] })])).toEqual([3, 4]);
  expect((await errorOf(other.submit('echo', [4], { in: [task] }))).code).toBe('argument');
});

it('finishes its work and closes when it is disposed of', async () => {
  const pool = createPool(kernels);
  const task = pool.submit('nap', [20]);
  await pool[Symbol.asyncDispose]();
  expect([task.state, (await errorOf(pool.submit('echo', [1]))).code]).toEqual(['succeeded', 'closed']);
});
