import { t } from '@byteloom/core';
import { Mutex, ReadWriteLock, SharedList } from '@byteloom/sendable';
import { expect, it } from 'vitest';
import { failure, flags, start, until } from './support.js';

it.each(['read', 'write'] as const)('reports a terminated %s holder to every waiter, blocked or not', async (side) => {
  const lock = new ReadWriteLock();
  const holder = start('holdForEver', lock[side]);
  await until(() => lock.state.mode === side);
  const waits = [1, 2].map(() => lock.write.lock().catch((error) => error));
  const blocked = start('take', lock.write);
  await until(() => lock.state.waiting === 3);
  await holder.worker.terminate();
  const crashed = { code: 'crashed', message: expect.stringContaining(`thread ${holder.id} ended`) };
  expect(await Promise.all([...waits, blocked.result])).toMatchObject([crashed, crashed, crashed]);
  expect(await lock.write.run(() => 'again')).toBe('again');
});

it('reports to the next caller when nobody waited', async () => {
  const mutex = new Mutex();
  const { worker } = start('holdForEver', mutex);
  await until(() => mutex.state.mode === 'write');
  await worker.terminate();
  expect(() => mutex.tryLock()).toThrow(failure('crashed'));
  expect(mutex.tryLock()).toBeDefined();
});

it('reports an exit to an owner that is blocked', async () => {
  const mutex = new Mutex();
  start('exitWhenAwaited', mutex);
  await until(() => mutex.state.mode === 'write');
  expect(() => mutex.lockSync({ timeout: 30_000 })).toThrow(failure('crashed'));
});

it('forgets a waiter that died', async () => {
  const lock = new ReadWriteLock();
  await lock.read.lock();
  const { worker } = start('take', lock.write);
  await until(() => lock.state.waiting === 1);
  await worker.terminate();
  expect(lock.state.waiting).toBe(0);
  expect(lock.read.tryLock()).toBeDefined();
});

it('survives threads that are terminated at any point', async () => {
  const lock = new ReadWriteLock();
  for (let round = 0; round < 4; round++) {
    const started = [flags(), flags()];
    const workers = [lock.read, lock.write].map((side, i) => start('spin', side, started[i]).worker);
    await until(() => started.every((count) => count[0]! > 100));
    await Promise.all(workers.map((worker) => worker.terminate()));
    await lock.write.run(() => 0).catch((error) => expect(error).toEqual(failure('crashed')));
    expect(lock.write.runSync(() => lock.state.waiting, { timeout: 0 })).toBe(0);
  }
});

it('refuses a collection that was left half changed, until it is cleared', async () => {
  const list = new SharedList(t.u8);
  for (let i = 0; i < 20; i++) list.push(...new Array(10_000).fill(0));
  // A worker spends nearly all its time inside the change, but may be stopped between two.
  await expect
    .poll(
      async () => {
        const started = flags();
        const { worker } = start('fillForEver', list, started);
        await until(() => started[0]);
        await worker.terminate();
        return (async () => list.at(0))().catch((error) => error);
      },
      { timeout: 50_000 },
    )
    .toEqual(failure('crashed', /clear\(\)/));
  expect(() => list.push(1)).toThrow(failure('crashed'));
  list.clear();
  expect([list.push(7), ...list]).toEqual([1, 7]);
});
