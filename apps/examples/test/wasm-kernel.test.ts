import { t, Table } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileKernel } from '../dist/wasm/compile.js';
import { tasksOf } from '../dist/wasm/tasks.js';
import { newHeap, totalsOf, withoutEarly } from './wasm-support.js';

const module = await compileKernel();
const Row = t.struct({ delay: t.i16, distance: t.u16 });

function load(rows: { delay: number; distance: number }[]) {
  const heap = newHeap();
  const table = Table.fromRows(Row, rows, { allocate: heap.allocate });
  const [delay, distance] = [table.column('delay').values, table.column('distance').values];
  return { kernel: tasksOf(module, heap.memory), table, delay, distance };
}

it('handles a slice of any start and length, and touches no row outside it', () => {
  const row = fc.record({
    delay: fc.oneof(fc.integer({ min: -32768, max: 32767 }), fc.integer({ min: -1, max: 16 })),
    distance: fc.nat(65535),
  });
  const rows = fc.sample(row, { seed: 1, numRuns: 48 });
  const { kernel, table, delay, distance } = load(rows);
  const original = delay.slice();
  for (let start = 0; start <= 8; start++) {
    for (let end = start; end <= 40; end++) {
      const [part, inside] = [delay.subarray(start, end), rows.slice(start, end)];
      expect(kernel.totals(part, distance.subarray(start, end))).toEqual(totalsOf(inside));
      kernel.zeroEarly(part);
      expect(table.toRows()).toEqual([...rows.slice(0, start), ...withoutEarly(inside), ...rows.slice(end)]);
      delay.set(original);
    }
  }
});

it.each([32767, -32768])('adds up more delays of %i than a lane can hold', (extreme) => {
  const count = 8 * 65536 + 13;
  const { kernel, delay, distance } = load(Array(count).fill({ delay: extreme, distance: 65535 }));
  const late = extreme > 0 ? count : 0;
  expect(kernel.totals(delay, distance)).toEqual({ minutes: extreme * count, miles: 65535 * count, late });
});

it('reads nothing past a column that ends with the memory', () => {
  const { memory } = newHeap({ initial: 1, maximum: 1 });
  const [delay, distance] = [new Int16Array(memory.buffer, 65536 - 22), new Uint16Array(memory.buffer, 65536 - 22)];
  delay.fill(20);
  expect(tasksOf(module, memory).totals(delay, distance)).toEqual({ minutes: 220, miles: 220, late: 11 });
});

it('reaches columns above 2 GiB, whose addresses are negative as i32', () => {
  const heap = newHeap({ maximum: 32800 });
  const { buffer } = heap.allocate(2 ** 31 + 64);
  const [delay, distance] = [new Int16Array(buffer, 2 ** 31 - 16, 19), new Uint16Array(buffer, 2 ** 31 + 24, 19)];
  delay.fill(20);
  distance.fill(3);
  expect(tasksOf(module, heap.memory).totals(delay, distance)).toEqual({ minutes: 380, miles: 57, late: 19 });
});
