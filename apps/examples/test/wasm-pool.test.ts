import { Table, toShared } from '@byteloom/core';
import { json } from '@byteloom/json';
import { createPool } from '@byteloom/tasks';
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { compileKernel } from '../dist/wasm/compile.js';
import { Flight } from '../dist/wasm/flights.js';
import type { Heap } from '../dist/wasm/heap.js';
import { KernelPool } from '../dist/wasm/kernel-pool.js';
import { flights, flightsJson, newHeap, totalsOf, withoutEarly } from './wasm-support.js';

const module = await compileKernel();
const some = flights.slice(0, 1003);

function kernelPool(heap: Heap) {
  const pool = new KernelPool(module, heap, { threads: 2 });
  onTestFinished(() => pool.close());
  return pool;
}

function plainPool() {
  const pool = createPool(new URL('./wasm-tasks.js', import.meta.url), { threads: 2 });
  onTestFinished(() => pool.close());
  return pool;
}

const columnsOf = (table: Table<typeof Flight>) =>
  [table.column('delay').values, table.column('distance').values] as const;

it('prints the totals of the real flights', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [
    resolve(import.meta.dirname, '../dist/wasm/main.js'),
  ]);
  const [before, after] = [totalsOf(flights), totalsOf(withoutEarly(flights))];
  expect(stdout).toContain(`200000 flights, ${before.miles} miles, ${before.late} late`);
  expect(stdout).toContain(`${before.minutes} minutes of delay, or ${after.minutes} without`);
});

it('shows the writes of each side to the other, with no copy', async () => {
  const heap = newHeap();
  const table = json.codec(Flight).decodeTable(flightsJson, { allocate: heap.allocate });
  const [pool, [delay, distance]] = [kernelPool(heap), columnsOf(table)];
  await pool.zeroEarly(delay);
  expect(delay.findIndex((minutes, row) => minutes !== Math.max(flights[row]!.delay, 0))).toBe(-1);
  distance.fill(2);
  expect(await pool.totals(delay, distance)).toEqual({ ...totalsOf(withoutEarly(flights)), miles: 400_000 });
});

it('reaches a table in pages that were added after the threads started', async () => {
  const heap = newHeap();
  const [pool, first] = [kernelPool(heap), Table.fromRows(Flight, some, { allocate: heap.allocate })];
  await pool.totals(...columnsOf(first));
  const second = Table.fromRows(Flight, flights, { allocate: heap.allocate });
  expect(await pool.totals(...columnsOf(second))).toEqual(totalsOf(flights));
  expect(await pool.totals(...columnsOf(first))).toEqual(totalsOf(some));
  expect(await pool.totals(...columnsOf(first.slice(0, 0)))).toEqual(totalsOf([]));
});

it('refuses columns that are in other memory or differ in length', async () => {
  const heap = newHeap();
  const [delay, distance] = columnsOf(Table.fromRows(Flight, some, { allocate: heap.allocate }));
  const [foreign] = columnsOf(Table.fromRows(Flight, some, { allocate: newHeap().allocate }));
  const pool = kernelPool(heap);
  await expect(pool.zeroEarly(foreign)).rejects.toThrow("delay is not in the kernel's memory");
  await expect(pool.totals(delay, toShared(distance))).rejects.toThrow("distance is not in the kernel's memory");
  await expect(pool.totals(delay, distance.subarray(1))).rejects.toMatchObject({ code: 'mismatch' });
});

it('passes the module, the memory and a table as the arguments of a task', async () => {
  const { memory, allocate } = newHeap();
  const table = Table.fromRows(Flight, some, { allocate });
  expect(await plainPool().submit('totals', [module, memory, table], { in: [table] })).toEqual(totalsOf(some));
});

it.each([
  ['older', 'newer', 'here'],
  ['newer', 'older', 'here'],
  ['older', 'newer', 'in a task'],
  ['older', 'memory', 'here'],
] as const)('orders a write to %s before a read of %s, across growth %s', async (written, read, where) => {
  const [pool, { memory }, gate] = [plainPool(), newHeap({ initial: 1 }), toShared(new Int32Array(1))];
  const older = new Int16Array(memory.buffer, 0, 100);
  if (where === 'here') memory.grow(1);
  else await pool.submit('grow', [memory]);
  // Growing by nothing brings this thread's buffer up to date with what another thread added.
  memory.grow(0);
  const data = { older, newer: new Int16Array(memory.buffer, 0, 100), memory };
  expect(data.newer.buffer).not.toBe(older.buffer);

  pool.submit('fillAfterGate', [gate, data[written], 3], { out: [data[written]] });
  const reader = pool.submit('sum', [read === 'memory' ? data.newer : data[read]], { in: [data[read]] });
  try {
    // The other thread is free, and takes a later task on the new page while the reader waits.
    const beyond = new Int16Array(memory.buffer, 65536, 10).fill(1);
    expect(await pool.submit('sum', [beyond], { in: [beyond] })).toBe(10);
  } finally {
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  }
  expect(await reader).toBe(300);
});

it('refuses to let a task write to an unshared memory', async () => {
  const table = Table.fromRows(Flight, some, { allocate: newHeap({ shared: false, initial: 1 }).allocate });
  await expect(plainPool().submit('sum', [[]], { out: [table] })).rejects.toThrow('not shared');
});
