import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { Condition, Mutex, ReadWriteLock } from '@byteloom/sendable';
import { expect, it } from 'vitest';
import { failure, flags, start, until } from './support.js';

it('starts a callback after the calling code, in its asynchronous context', async () => {
  const [mutex, storage] = [new Mutex(), new AsyncLocalStorage<number>()];
  const log: unknown[] = [];
  const calls = [1, 2, 3].map((n) => storage.run(n, () => mutex.run(() => log.push(storage.getStore()))));
  log.push('caller');
  await Promise.all(calls);
  expect(log).toEqual(['caller', 1, 2, 3]);
});

it('lets a blocking call pass callbacks that have not started, and keeps their order', async () => {
  const { read, write } = new ReadWriteLock();
  const log: string[] = [];
  const calls = [read.run(() => log.push('a')), read.run(() => log.push('b')), write.run(() => log.push('c'))];
  write.runSync(() => log.push('blocking'));
  calls.push(read.run(() => log.push('d')));
  await Promise.all(calls);
  expect(log).toEqual(['blocking', 'a', 'b', 'c', 'd']);
});

it('never refuses a free lock on behalf of a thread that does not run', async () => {
  const [{ read, write }, queued] = [new ReadWriteLock(), flags()];
  const hold = await write.lock();
  start('queueAndSleep', write, queued);
  await until(() => queued[0]);
  hold.unlock();
  for (let i = 0; i < 100; i++) {
    for (const side of [read, write]) {
      side.tryLock()!.unlock();
      side.runSync(() => {}, { timeout: 0 });
    }
  }
  expect(write.state).toEqual({ mode: 'free', holders: [], waiting: 1 });
});

it('does not let tryLock join readers ahead of a waiting writer', async () => {
  const { read, write } = new ReadWriteLock();
  const hold = await read.lock();
  const writer = write.run(() => 'written');
  expect(read.tryLock()).toBeUndefined();
  hold.unlock();
  expect(await writer).toBe('written');
});

it('lets an asynchronous caller in between the turns of a thread that never pauses', async () => {
  const [mutex, started] = [new Mutex(), flags()];
  start('hog', mutex, started);
  await until(() => started[0]);
  for (let i = 0; i < 5; i++) expect(await mutex.run(() => i, { timeout: 30_000 })).toBe(i);
});

it('adds one listener to a signal for any number of waiters, and removes it', async () => {
  const [mutex, condition, controller] = [new Mutex(), new Condition(), new AbortController()];
  const { signal } = controller;
  const waits = Array.from({ length: 20 }, () => mutex.run((hold) => condition.wait(hold, { signal })));
  await until(() => condition.waiting === 20);
  const hold = await mutex.lock();
  const calls = Array.from({ length: 20 }, () => mutex.run(() => true, { signal }));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  controller.abort();
  hold.unlock();
  const errors = await Promise.all([...waits, ...calls].map((call) => call.catch((error) => error)));
  expect(errors).toEqual(new Array(40).fill(failure('cancelled')));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

it('leaves a notification with the waiter that it came for, even if that one is then aborted', async () => {
  const [{ read }, condition, controller] = [new ReadWriteLock(), new Condition(), new AbortController()];
  const first = condition.wait(read.lockSync(), { signal: controller.signal });
  condition.notifyAll();
  const later = condition.wait(read.lockSync(), { timeout: 5 });
  controller.abort();
  expect([await first, await later]).toEqual([true, false]);
});
