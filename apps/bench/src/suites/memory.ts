import { t, type Table } from '@byteloom/core';
import { inputOf } from '../codecs/cases.js';
import type { Flight, Source } from '../codecs/data.js';
import { arrayHead, repeat } from '../codecs/repeated.js';
import { growsWithin, like, peakUnder, type Case, type Group, type Trial } from '../plan.js';
import { MEBIBYTE, type Target } from '../results/format.js';
import { assertSame } from '../same.js';
import { openTablePool, type TablePool } from './pools.js';

const FLAT = peakUnder(300);

/** A comparison whose cases are called once. `unshared` does the same in ordinary memory. */
function group(name: string, title: string, target: Target, open: Case['open'], unshared?: Case['open']): Group {
  const id = `memory/${name}`;
  const subject: Case = { id: `${id}/byteloom`, label: 'Byteloom', role: 'byteloom', open };
  const variant = { id: `${id}/unshared`, label: 'Byteloom, not shared', role: 'variant' } as const;
  const rivals = unshared ? [like({ ...variant, open: unshared })] : [];
  return { id, suite: 'memory', title, subject, rivals, targets: [target], once: true };
}

type Batches = AsyncIterable<Table<typeof Flight>>;

/** Sums the delays of the 200,000 flights, 1,500 times over, and drops each batch without releasing it. */
async function streaming(
  source: Source,
  reduced: boolean,
  decode: (chunks: Uint8Array[]) => Batches,
): Promise<Trial<number>> {
  const [input, times] = [inputOf(source, 'csharp', 'flights-200k'), reduced ? 3 : 1500];
  const chunks = Array<Uint8Array>(times).fill(await input.bytes());
  return {
    items: 200_000 * times,
    async run() {
      let sum = 0;
      for await (const batch of decode(chunks)) {
        const delays = batch.column('delay').values;
        for (let row = 0; row < delays.length; row++) sum += delays[row]!;
      }
      return sum;
    },
    check: async (sum) =>
      assertSame(sum, times * (await input.rows()).reduce((all, row) => all + Number(row.delay), 0)),
  };
}

const BLOCK = 4 * MEBIBYTE;

/** `receive` has a worker make `count` blocks of shared memory. Each is read once and dropped. */
const dropping =
  (receive: (pool: TablePool, count: number, use: (block: Int32Array) => void) => Promise<void>): Case['open'] =>
  async (reduced) => {
    const [pool, count] = [await openTablePool(), reduced ? 5 : 450];
    return {
      items: count,
      async run() {
        const seen: number[] = [];
        await receive(pool, count, (block) => seen.push(block[BLOCK / 4 - 1]!));
        return seen;
      },
      check: (seen) => assertSame(seen, [...Array(count).keys()]),
      close: () => pool.close(),
    };
  };

const Note = t.struct({ text: t.string });

/** With its offset, each row takes 135 bytes of the table. */
const NOTES = Array.from({ length: 1000 }, (_, index) => ({ text: `Note ${index} `.padEnd(131, 'on a flight ') }));

const buildingText =
  (shared: boolean): Case['open'] =>
  async (reduced) => {
    const { msgpack } = await import('../codecs/contenders/byteloom-msgpack.js');
    const { writeOne } = (await import('../codecs/wires/msgpack.js')).standard();
    const items = reduced ? 10_000 : 1_000_000;
    // Made in place, as a copy on the way would set the process's peak before the call.
    const bytes = repeat(arrayHead(items), Buffer.concat(NOTES.map(writeOne!)), items / NOTES.length);
    const codec = msgpack.codec(Note);
    const trial: Trial<Table<typeof Note>> = {
      items,
      run: () => codec.decodeTable(bytes, { shared }),
      bytes: (table) => table.column('text').data.byteLength + table.column('text').offsets.byteLength,
      check(table) {
        assertSame(table.length, items);
        for (let at = 0; at < items; at += NOTES.length) assertSame(table.slice(at, at + NOTES.length).toRows(), NOTES);
      },
    };
    return trial;
  };

export function memoryGroups(source: Source): Group[] {
  const onThisThread =
    (shared: boolean): Case['open'] =>
    async (reduced = false) => {
      const { numberStructs } = await import('../table-kernels.js');
      return streaming(source, reduced, (chunks) => numberStructs.decodeStream(chunks, { shared }));
    };
  const onPool: Case['open'] = async (reduced = false) => {
    const pool = await openTablePool();
    const trial = await streaming(source, reduced, (chunks) => pool.decodeStream('numberStructs', chunks));
    return { ...trial, close: () => pool.close() };
  };
  const streams = [
    group('stream', '300 million rows streamed into shared columns', FLAT, onThisThread(true), onThisThread(false)),
    group('pool-stream', '300 million rows streamed on two threads', FLAT, onPool),
  ];
  for (const { subject } of streams) subject.prepareInput = inputOf(source, 'csharp', 'flights-200k').bytes;

  const results = dropping(async (pool, count, use) => {
    for (let value = 0; value < count; value++) use(await pool.submit('block', [BLOCK, value]));
  });
  const progress = dropping(async (pool, count, use) => {
    await pool.submit('sendBlocks', [BLOCK, count], { onProgress: use });
  });
  return [
    ...streams,
    group('results', '450 shared task results of 4 MiB, each dropped', FLAT, results),
    group('progress', '450 shared progress values of 4 MiB, each dropped', FLAT, progress),
    group('text-table', 'Building a text table of 135 MB', growsWithin(1.3), buildingText(false)),
    group('shared-text-table', 'Building a shared text table of 135 MB', growsWithin(1.3), buildingText(true)),
  ];
}
