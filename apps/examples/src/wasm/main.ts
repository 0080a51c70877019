// Decodes flights into a WebAssembly memory and runs a SIMD kernel over them on every core.
import { json } from '@byteloom/json';
import { compileKernel } from './compile.js';
import { Flight, readFlights } from './flights.js';
import { Heap } from './heap.js';
import { KernelPool } from './kernel-pool.js';

const heap = new Heap(new WebAssembly.Memory({ initial: 1, maximum: 1024, shared: true }));
const table = json.codec(Flight).decodeTable(await readFlights(), { allocate: heap.allocate });
const [delay, distance] = [table.column('delay').values, table.column('distance').values];

const pool = new KernelPool(await compileKernel(), heap);
// The pool orders these three by the bytes that they read and write.
const [before, , after] = await Promise.all([
  pool.totals(delay, distance),
  pool.zeroEarly(delay),
  pool.totals(delay, distance),
]);
await pool.close();

console.log(`${table.length} flights, ${before.miles} miles, ${before.late} late`);
console.log(`${before.minutes} minutes of delay, or ${after.minutes} without credit for early flights`);
