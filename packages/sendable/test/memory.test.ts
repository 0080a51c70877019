import { t } from '@byteloom/core';
import { SharedList, SharedLruCache, SharedMap } from '@byteloom/sendable';
import { expect, it } from 'vitest';
import { failure, start } from './support.js';

const maxBytes = 65_536;

/** How many additions succeed before the limit. */
function fill(add: (i: number) => unknown): number {
  let count = 0;
  expect(() => {
    for (; ; count++) add(count);
  }).toThrow(failure('limit', /65536 bytes.*maxBytes/));
  return count;
}

it('sees what another thread grew', async () => {
  const list = new SharedList(t.string);
  const items = Array.from({ length: 5000 }, (_, i) => `item ${i}`);
  expect(list.length).toBe(0);
  await start('call', list, 'push', ...items).result;
  expect([...list]).toEqual(items);
});

it('stops at its limit with everything kept, and takes one item for each that goes', () => {
  const map = new SharedMap(t.i32, t.string, { maxBytes });
  const count = fill((i) => map.set(i, 'x'.repeat(50)));
  expect(() => map.set(0, 'y'.repeat(maxBytes))).toThrow(failure('limit'));
  expect([...map]).toEqual(Array.from({ length: count }, (_, i) => [i, 'x'.repeat(50)]));
  for (let i = 0; i < 20 * count; i++) if (map.delete(i)) map.set(count + i, 'z'.repeat(50));
  expect([map.size, map.keys().next().value]).toEqual([count, 20 * count]);
  expect(map.byteLength).toBeLessThanOrEqual(maxBytes);
});

it('reuses the space of small values for a large one', () => {
  const list = new SharedList(t.string, { maxBytes });
  fill(() => list.push('x'.repeat(100)));
  while (list.length > 1) list.shift();
  list.push('y'.repeat(30_000));
  expect([...list]).toEqual(['x'.repeat(100), 'y'.repeat(30_000)]);
});

it('does not grow as a queue or under replacement', () => {
  const [queue, map] = [new SharedList(t.i32, { maxBytes: 1024 }), new SharedMap(t.u8, t.string, { maxBytes: 2048 })];
  for (let i = 0; i < 50_000; i++) {
    if (queue.push(i) > 3) queue.shift();
    map.set(i % 2, String(i));
  }
  expect([...queue, ...map.values()]).toEqual([49_997, 49_998, 49_999, '49998', '49999']);
});

it('evicts from a cache to stay within its bytes, but not for a value that can never fit', () => {
  const cache = new SharedLruCache(t.i32, t.string, { maxBytes });
  for (let i = 0; i < 3000; i++) cache.set(i, 'x'.repeat(i % 900));
  const { size } = cache;
  expect(size).toBeGreaterThan(20);
  expect(() => cache.set(2999, 'x'.repeat(maxBytes))).toThrow(failure('limit'));
  expect([...cache.keys()]).toEqual(Array.from({ length: size }, (_, i) => 3000 - size + i));
  expect(cache.stats).toEqual({ hits: 0, misses: 0, evictions: 3000 - size });
});
