import { t } from '@byteloom/core';
import { Condition, Mutex, SharedList } from '@byteloom/sendable';
import { expect, it } from 'vitest';
import { failure, start, until } from './support.js';

it('wakes one waiter, the oldest, or all of them', async () => {
  const [mutex, condition] = [new Mutex(), new Condition()];
  expect(condition.notifyOne()).toBe(false);
  const worker = start('waitOnce', mutex, condition);
  await until(() => condition.waiting === 1);
  const waits = [1, 2, 3].map(() => mutex.run((hold) => condition.wait(hold)));
  await until(() => condition.waiting === 4);
  condition.notifyOne();
  expect([await worker.result, condition.waiting]).toEqual([true, 3]);
  condition.notifyOne();
  expect([await waits[0], condition.waiting]).toEqual([true, 2]);
  expect(condition.notifyAll()).toBe(2);
  expect(await Promise.all(waits)).toEqual([true, true, true]);
});

it('holds the lock again after a timeout or an abort', async () => {
  const [mutex, condition] = [new Mutex(), Condition.named('ready')];
  await mutex.run(async (hold) => {
    expect(await condition.wait(hold, { timeout: 2 })).toBe(false);
    expect(condition.waitSync(hold, { timeout: 2 })).toBe(false);
    const controller = new AbortController();
    const wait = condition.wait(hold, { signal: controller.signal });
    expect([mutex.state.mode, Condition.named('ready').waiting]).toEqual(['free', 1]);
    controller.abort();
    await expect(wait).rejects.toEqual(failure('cancelled'));
    expect([mutex.state.mode, condition.waiting]).toEqual(['write', 0]);
  });
  expect(mutex.state.mode).toBe('free');
});

it('spends no notification on a waiter that left or died', async () => {
  const [mutex, condition] = [new Mutex(), new Condition()];
  const { worker } = start('waitOnce', mutex, condition);
  await until(() => condition.waiting === 1 && mutex.state.mode === 'free');
  await worker.terminate();
  const [brief, patient] = [1, Infinity].map((timeout) => mutex.run((hold) => condition.wait(hold, { timeout })));
  expect(await brief).toBe(false);
  condition.notifyOne();
  expect(await patient).toBe(true);
});

it('gives up every level of a recursive hold', async () => {
  const [mutex, condition] = [new Mutex({ recursive: true }), new Condition()];
  const wait = mutex.run(() => mutex.run((hold) => condition.wait(hold)));
  await mutex.run(() => condition.notifyOne());
  expect([await wait, mutex.state.mode]).toEqual([true, 'free']);
});

it('reports a holder that died, with the lock taken again', async () => {
  const [mutex, condition] = [new Mutex(), new Condition()];
  const hold = await mutex.lock();
  const wait = condition.wait(hold);
  const { worker } = start('holdForEver', mutex);
  await until(() => mutex.state.mode === 'write');
  await worker.terminate();
  condition.notifyOne();
  await expect(wait).rejects.toEqual(failure('crashed'));
  hold.unlock();
  expect(mutex.state.mode).toBe('free');
});

it('hands every item of a queue to exactly one consumer', async () => {
  const [mutex, condition, queue] = [new Mutex(), new Condition(), new SharedList(t.i32)];
  const consumers = [1, 2].map(() => start('consume', mutex, condition, queue).result);
  await until(() => condition.waiting === 2);
  for (let i = 1; i <= 5002; i++) {
    await mutex.run(() => queue.push(i > 5000 ? -1 : i));
    condition.notifyOne();
  }
  const [a, b] = await Promise.all(consumers);
  expect(a + b).toBe((5000 * 5001) / 2);
});
