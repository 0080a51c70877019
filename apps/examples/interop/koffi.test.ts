import { Table, toShared } from '@byteloom/core';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { Flight, structs } from '../dist/native/flight.js';
import { bindLibrary } from '../dist/native/koffi.js';
import { built, encode, rows, SIZE, viewOf } from './support.js';

const library = bindLibrary(built.library);

it.each([false, true])('writes to a subarray of structs in place, shared: %s', (shared) => {
  const bytes = shared ? toShared(encode(500)) : encode(500);
  const expected = rows.slice(0, 500).map((row, i) => ({ ...row, late: i >= 2 && row.delay >= 15 }));
  expect(library.markLate(bytes.subarray(2 * SIZE), 498, 15)).toBe(expected.filter(({ late }) => late).length);
  expect(structs.decodeTable(bytes).toRows()).toEqual(expected);
});

it('lets a callback change what C reads next, as there is no copy', () => {
  const [bytes, visited] = [encode(4), [] as number[]];
  library.markLate(bytes, 4, -32768);
  const visit = (index: number) => {
    visited.push(index);
    viewOf(bytes).at(2).late = false;
    return true;
  };
  library.eachLate(bytes, 4, visit, null);
  expect(visited).toEqual([0, 1, 3]);
});

it('fills a shared column on a background thread', async () => {
  const table = Table.fromRows(Flight, rows, { shared: true }).slice(3);
  const columns = (['time', 'delay', 'distance'] as const).map((name) => table.column(name).values);
  await promisify(library.delayPerMile.async)(...columns, table.length);
  const expected = rows.slice(3).map(({ delay, distance }) => delay / distance);
  expect(columns[0]!.findIndex((value, i) => !Object.is(value, expected[i]))).toBe(-1);
});
