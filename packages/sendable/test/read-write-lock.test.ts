import { ReadWriteLock } from '@byteloom/sendable';
import { expect, it } from 'vitest';
import { failure, flags, start, until } from './support.js';

it('admits readers together, and a waiting writer before later readers', async () => {
  const lock = new ReadWriteLock();
  const log: string[] = [];
  const holds = [await lock.read.lock(), await lock.read.lock()];
  expect(lock.write.tryLock()).toBeUndefined();
  const calls = [lock.write.run(() => log.push('write')), lock.read.run(() => log.push('read'))];
  expect(lock.state).toMatchObject({ mode: 'read', waiting: 2 });
  holds.forEach((hold) => hold.unlock());
  await Promise.all(calls);
  expect(log).toEqual(['write', 'read']);
});

it('holds back a reader on another thread until the writer gives up', async () => {
  const [lock, controller] = [new ReadWriteLock(), new AbortController()];
  await lock.read.lock();
  const writer = lock.write.lock({ signal: controller.signal });
  const reader = start('take', lock.read);
  await until(() => lock.state.waiting === 2);
  controller.abort();
  await expect(writer).rejects.toEqual(failure('cancelled'));
  expect(await reader.result).toBe('taken');
});

it('lets a writer through readers that always overlap', async () => {
  const [lock, stop] = [new ReadWriteLock(), flags()];
  const readers = [1, 2, 3].map(() => start('readUntil', lock, stop));
  await until(() => lock.state.holders.length === 3);
  for (let i = 0; i < 10; i++) expect(await lock.write.run(() => lock.state.mode, { timeout: 20_000 })).toBe('write');
  Atomics.store(stop, 0, 1);
  await Promise.all(readers.map(({ result }) => result));
});

it('never lets anyone in beside a writer', async () => {
  const [lock, inside] = [new ReadWriteLock(), flags()];
  const hold = await lock.write.lock();
  const workers = [1, 2, 3].map(() => start('mix', lock, inside, 20_000));
  await until(() => lock.state.waiting === 3);
  hold.unlock();
  expect(await Promise.all(workers.map(({ result }) => result))).toEqual([0, 0, 0]);
});

it('lets a recursive writer read, and refuses to promote a reader', () => {
  const { read, write } = ReadWriteLock.named('index', { recursive: true });
  expect(write.runSync(() => read.runSync(() => read.state.mode))).toBe('write');
  expect(() => read.runSync(() => write.lockSync())).toThrow(failure('conflict', /cannot become/));
});

it('lets a blocking reader pass the writer that waits for its thread', async () => {
  const { read, write } = new ReadWriteLock();
  const hold = read.lockSync();
  const writer = start('take', write);
  await until(() => read.state.waiting === 1);
  expect(read.runSync(() => 1)).toBe(1);
  hold.unlock();
  expect(await writer.result).toBe('taken');
});

it('gives a free lock to a caller that keeps timing out behind a thread that does not run', async () => {
  const [lock, queued] = [new ReadWriteLock(), flags()];
  const hold = await lock.write.lock();
  start('queueAndSleep', lock.write, queued);
  await until(() => queued[0]);
  hold.unlock();
  const attempt = () => lock.read.run(() => 'taken', { timeout: 100 }).catch(({ code }) => code);
  await expect.poll(attempt, { timeout: 30_000, interval: 1 }).toBe('taken');
});
