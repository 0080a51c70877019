import { t } from '@byteloom/core';
import { SharedList, SharedMap } from '@byteloom/sendable';
import { expect, it } from 'vitest';
import { textOf } from './jobs.js';
import { flags, start, until } from './support.js';

it('refuses overlapping changes, and keeps exactly those that it accepted', async () => {
  const [map, list, conflicts] = [new SharedMap(t.string, t.string), new SharedList(t.string), flags(2)];
  const [a, b] = await Promise.all(['a', 'b'].map((owner) => start('race', map, list, owner, conflicts).result));
  expect(Math.min(...conflicts)).toBeGreaterThanOrEqual(50);
  expect(new Map(map)).toEqual(new Map([...a.kept, ...b.kept]));
  expect(['a', 'b'].map((owner) => list.filter((item) => item[0] === owner))).toEqual([a.pushed, b.pushed]);
});

it('never returns a torn value while another thread writes', async () => {
  const texts = new SharedMap(t.i32, t.struct({ n: t.i32, text: t.string }));
  const [numbers, progress] = [new SharedMap(t.i32, t.f64), flags()];
  start('churn', texts, numbers, progress);
  await until(() => progress[0]);
  const torn = [];
  for (let i = 0, found = 0; found < 10_000 || Atomics.load(progress, 0) < 100_000; i++) {
    const key = i % 97;
    const [record, number] = [texts.get(key), numbers.get(key)];
    if (record && (record.n % 97 !== key || record.text !== textOf(record.n))) torn.push(record);
    if (number !== undefined && number % 97 !== key) torn.push(number);
    if (record) found++;
    if (i % 500 > 0) continue;
    let steps = 0;
    for (const entry of numbers) {
      if (entry[1] % 97 !== entry[0]) torn.push(entry);
      if (++steps === 100) break;
    }
  }
  expect(torn).toEqual([]);
});
