import { t } from '@byteloom/core';
import { currentThread, Mutex, SharedList, SharedMap } from '@byteloom/sendable';
import { createPool } from '@byteloom/tasks';
import { expect, it, onTestFinished, vi } from 'vitest';

function start() {
  const url = new URL('./sendable-tasks.js', import.meta.url);
  const pool = createPool<typeof import('./sendable-tasks.js')>(url, { threads: 2 });
  onTestFinished(() => pool.close());
  return pool;
}

it('counts into one map from many tasks under a mutex', async () => {
  const [pool, counts, mutex] = [start(), new SharedMap(t.string, t.i32), new Mutex()];
  const words = Array.from({ length: 300 }, (_, i) => `word ${i % 100}`);
  await Promise.all(Array.from({ length: 100 }, () => pool.submit('count', [counts, mutex, words])));
  expect(new Map(counts)).toEqual(new Map(words.map((word) => [word, 300])));
});

it('orders tasks that list a collection under out', async () => {
  const [pool, list] = [start(), new SharedList(t.i32)];
  const items = Array.from({ length: 300 }, (_, i) => i);
  for (const item of items) pool.submit('append', [list, item], { out: [list] });
  await pool.wait([list]);
  expect([...list]).toEqual(items);
});

it('returns a collection from a task as itself', async () => {
  const list = new SharedList(t.string);
  (await start().submit('same', [{ list }])).list.push('back');
  expect([...list]).toEqual(['back']);
});

it('finds a lock by name in a task', async () => {
  const pool = start();
  const state = await Mutex.named('report').run(() => pool.submit('stateOf', ['report']));
  expect(state).toEqual({ mode: 'write', holders: [currentThread().id], waiting: 0 });
});

it('reports a worker that died holding a lock, and frees the lock', async () => {
  const [pool, mutex] = [start(), new Mutex()];
  const holder = Promise.allSettled([pool.submit('exitWhenAwaited', [mutex])]);
  await vi.waitUntil(() => mutex.state.mode === 'write', { timeout: 30_000 });
  await expect(mutex.lock()).rejects.toMatchObject({ code: 'crashed' });
  expect(await holder).toMatchObject([{ reason: { code: 'crashed' } }]);
  expect(await pool.submit('take', [mutex])).toBe('taken');
});
