import { Table } from '@byteloom/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATA, Flight, type Source } from '../codecs/data.js';
import { ROOT } from '../node/paths.js';
import { like, type Case, type Group } from '../plan.js';
import type { Role } from '../results/format.js';
import { assertSame } from '../same.js';

/** Minutes of delay, miles, and flights that are 15 minutes late or more. */
type Totals = (delay: Int16Array, distance: Uint16Array) => number[];
type Contender = (memory: WebAssembly.Memory) => Promise<Totals>;

const PAGES = 64;

const simd: Contender = async (memory) => {
  const wabt = await (await import('wabt')).default();
  const text = readFileSync(join(ROOT, 'apps/examples/src/wasm/kernel.wat'), 'utf8');
  const { buffer } = wabt.parseWat('kernel.wat', text, { simd: true, threads: true }).toBinary({});
  const { instance } = await WebAssembly.instantiate(new Uint8Array(buffer), { env: { memory } });
  const totals = instance.exports.totals as (delay: number, distance: number, rows: number) => number[];
  return (delay, distance) => totals(delay.byteOffset, distance.byteOffset, delay.length);
};

const loop: Totals = (delay, distance) => {
  let minutes = 0;
  let miles = 0;
  let late = 0;
  for (let i = 0; i < delay.length; i++) {
    minutes += delay[i]!;
    miles += distance[i]!;
    // The sign bit counts without a branch, which real delays would often mispredict.
    late += (14 - delay[i]!) >>> 31;
  }
  return [minutes, miles, late];
};

export function wasmGroup(source: Source): Group {
  const data = DATA['flights-200k'];
  const rows = async () => (await data.rows(source)) as { delay: number; distance: number; time: number }[];

  async function check(result: number[]) {
    const all = await rows();
    const sum = (name: 'delay' | 'distance') => all.reduce((total, row) => total + row[name], 0);
    assertSame(result, [sum('delay'), sum('distance'), all.filter(({ delay }) => delay >= 15).length]);
  }

  const caseOf = (name: string, label: string, role: Role, contender: Contender): Case => ({
    id: `wasm/flights-200k/totals/${name}`,
    label,
    role,
    async open() {
      const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES, shared: true });
      let next = 0;
      const table = Table.fromRows(Flight, await rows(), {
        allocate(byteLength) {
          const block = new Uint8Array(memory.buffer, next, byteLength);
          next += Math.ceil(byteLength / 16) * 16;
          return block;
        },
      });
      const [delay, distance] = [table.column('delay').values, table.column('distance').values];
      const totals = await contender(memory);
      return { run: () => totals(delay, distance), check, items: table.length };
    },
  });

  return {
    id: 'wasm/flights-200k/totals',
    suite: 'wasm',
    title: `Totals of two columns in WebAssembly memory, on one thread: ${data.about}`,
    subject: caseOf('simd', 'SIMD kernel on Byteloom columns', 'byteloom', simd),
    rivals: [like(caseOf('typed-array', 'TypedArray loop', 'native', async () => loop))],
    targets: [],
  };
}
