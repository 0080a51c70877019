// Compiles delays.c, and calls it on struct arrays and columns through a Node-API addon and through koffi.
import { t, toShared, type Infer } from '@byteloom/core';
import { view } from '@byteloom/csharp';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readFlights } from '../wasm/flights.js';
import { loadAddon } from './addon.js';
import { build } from './build.js';
import { Flight, LAYOUT, structs } from './flight.js';
import { bindLibrary } from './koffi.js';

const folder = mkdtempSync(join(tmpdir(), 'byteloom-native-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const built = build(folder);
const [addon, library] = [loadAddon(built.addon), bindLibrary(built.library)];

const rows = JSON.parse(String(await readFlights())) as Omit<Infer<typeof Flight>, 'late'>[];
const bytes = structs.encodeTable(rows.map((row) => ({ ...row, late: false })));
const flights = view(t.list(Flight), bytes, LAYOUT);

console.log(`koffi: ${library.markLate(bytes, flights.length, 15)} flights are 15 minutes late or more`);
console.log(`plain call: ${addon.markLate(bytes, 15)} flights are 15 minutes late or more`);

let miles = 0;
addon.eachLate(bytes, (index) => (miles += flights.at(index).distance));
console.log(`callback: they flew ${miles} miles`);

const table = structs.decodeTable(bytes, { shared: true });
const perMile = toShared(new Float64Array(table.length));
await addon.delayPerMile(perMile, table.column('delay').values, table.column('distance').values);
console.log(`background thread: the worst lost ${perMile.reduce((a, b) => Math.max(a, b)).toFixed(2)} minutes a mile`);
