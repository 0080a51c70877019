import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { Condition, Mutex, SharedList, SharedLruCache } from '../src/index.js';

it.each([
  ['recursive', () => new Mutex({ recursve: true })],
  ['timeout', () => new Mutex().lockSync({ timeOut: 5 })],
  ['holder', () => new Mutex().tryLock({ holdr: 1 })],
  ['signal', () => new Condition().waitSync(new Mutex().lockSync(), { singal: 1, timeout: 1 })],
  ['maxBytes', () => new SharedList(t.i32, { maxbytes: 4096 })],
  ['maxSize', () => new SharedLruCache(t.i32, t.i32, { max_size: 2 })],
])('refuses a slip for %s', (real, call) => {
  expect(call).toThrow(`Did you mean ${real}?`);
});

it('refuses null as options in its own words', async () => {
  expect(() => new Mutex(null)).toThrow('options must be an object');
  await expect(new Mutex().lock(null)).rejects.toThrow('options must be an object');
});
