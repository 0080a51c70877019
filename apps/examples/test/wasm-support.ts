import type { Infer } from '@byteloom/core';
import { Flight, readFlights } from '../dist/wasm/flights.js';
import { Heap } from '../dist/wasm/heap.js';

export const flightsJson = await readFlights();
export const flights = JSON.parse(String(flightsJson)) as Infer<typeof Flight>[];

export const newHeap = ({ shared = true, initial = 0, maximum = 1024 } = {}) =>
  new Heap(new WebAssembly.Memory({ initial, maximum, shared }));

export const totalsOf = (rows: { delay: number; distance: number }[]) => ({
  minutes: rows.reduce((sum, { delay }) => sum + delay, 0),
  miles: rows.reduce((sum, { distance }) => sum + distance, 0),
  late: rows.filter(({ delay }) => delay >= 15).length,
});

export const withoutEarly = <Row extends { delay: number }>(rows: Row[]) =>
  rows.map((row) => ({ ...row, delay: Math.max(row.delay, 0) }));
