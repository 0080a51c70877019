import { t } from '@byteloom/core';
import { csv } from '@byteloom/csv';
import { createPool } from '@byteloom/tasks';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';

beforeEach(() => void vi.stubGlobal('SharedArrayBuffer', undefined));
afterEach(() => void vi.unstubAllGlobals());

const fallback = { rows: csv.codec(t.struct({ n: t.i32, label: t.string })) };
const start = () => createPool(() => expect.unreachable(), { fallback });
const numbers = (count) => [...Array(count).keys()];
const csvOf = (count) =>
  new TextEncoder().encode(['n,label', ...numbers(count).map((n) => `${n},row ${n}`)].join('\n'));

it.each([3, 50_000])('decodes a table of %i rows without shared memory', async (count) => {
  const table = await start().decodeTable('rows', csvOf(count), { columns: ['n'] });
  expect([table.columnNames, [...table.column('n').values]]).toEqual([['n'], numbers(count)]);
});

it('decodes a stream without shared memory, until its signal aborts', async () => {
  const [controller, seen] = [new AbortController(), []];
  const read = async () => {
    for await (const batch of start().decodeStream('rows', [csvOf(9)], { batchRows: 2, signal: controller.signal })) {
      if (seen.push(...batch.column('n').values) >= 4) controller.abort();
    }
  };
  await expect(read()).rejects.toMatchObject({ code: 'cancelled' });
  expect(seen).toEqual([0, 1, 2, 3]);
});
