import { t } from '@byteloom/core';
import { view } from '@byteloom/csharp';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { build } from '../dist/native/build.js';
import { Flight, LAYOUT, structs } from '../dist/native/flight.js';
import { readFlights } from '../dist/wasm/flights.js';

const folder = mkdtempSync(join(tmpdir(), 'byteloom-native-'));
afterAll(() => rmSync(folder, { recursive: true }));
export const built = build(folder);

const parsed = JSON.parse(String(await readFlights())) as { delay: number; distance: number; time: number }[];
export const rows = parsed.map((row) => ({ ...row, late: false }));
export const lateRows = rows.flatMap(({ delay }, index) => (delay >= 15 ? [index] : []));

export const SIZE = 16;
export const encode = (count = rows.length) => structs.encodeTable(rows.slice(0, count));
export const viewOf = (bytes: Uint8Array) => view(t.list(Flight), bytes, LAYOUT);
