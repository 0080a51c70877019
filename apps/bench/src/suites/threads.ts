import type { Table } from '@byteloom/core';
import type { DATA, Source } from '../codecs/data.js';
import { releasingLast } from '../codecs/releasing.js';
import { repeatedFlights, type RowFormat } from '../codecs/repeated.js';
import { faster, like, unlike, within, type Case, type Group } from '../plan.js';
import type { Role, Target } from '../results/format.js';
import { openTablePool } from './pools.js';

type Flights = Table<(typeof DATA)['flights-20k']['schema']>;
type Decoder = { decode(bytes: Uint8Array): Flights | Promise<Flights>; close?(): unknown };

const TITLES = { csv: 'CSV', ndjson: 'NDJSON', msgpack: 'MessagePack', protobuf: 'Protobuf', csharp: 'C# structs' };

const SIZES = {
  'flights-1m': { about: 'a million flights (text)', count: 20_000, times: 50 },
  'flights-1k': { about: '1,000 flights (text, under 100 kB)', count: 1000, times: 1 },
};

async function onPool(format: RowFormat): Promise<Decoder> {
  // For small input the pool imports its module on this thread too, and no case is timed while it imports.
  const [pool] = await Promise.all([openTablePool(), import('../table-kernels.js')]);
  return { decode: (bytes) => pool.decodeTable(`${format}Flights`, bytes), close: () => pool.close() };
}

async function onThisThread(format: RowFormat, shared: boolean): Promise<Decoder> {
  const codec = (await import('../table-kernels.js'))[`${format}Flights`];
  return { decode: (bytes) => codec.decodeTable(bytes, { shared }) };
}

export function threadGroups(source: Source): Group[] {
  function group(format: RowFormat, size: keyof typeof SIZES, target?: (id: string) => Target): Group {
    const { about, count, times } = SIZES[size];
    const id = `threads/${size}/${format}-to-table`;
    const caseOf = (name: string, label: string, role: Role, open: () => Promise<Decoder>): Case => ({
      id: `${id}/${name}`,
      label,
      role,
      prepareInput: repeatedFlights(source, format, count, times).prepare,
      async open(reduced) {
        // 15,000 rows are still enough to be cut into parts.
        const input =
          reduced && times > 1
            ? repeatedFlights(source, format, 5000, 3)
            : repeatedFlights(source, format, count, times);
        const [bytes, { decode, close }] = [await input.bytes(), await open()];
        const run = name === 'unshared' ? () => decode(bytes) : releasingLast(() => decode(bytes));
        return { run, check: input.check, items: input.items, bytes: () => bytes.length, close };
      },
    });
    const one = caseOf('one-thread', 'Byteloom, one thread', 'variant', () => onThisThread(format, true));
    const unshared = caseOf('unshared', 'Byteloom, one thread, not shared', 'variant', () =>
      onThisThread(format, false),
    );
    return {
      id,
      suite: 'threads',
      title: `${TITLES[format]} to shared columns on two threads: ${about}`,
      subject: caseOf('byteloom', 'Byteloom', 'byteloom', () => onPool(format)),
      rivals: [like(one), ...(times > 1 ? [unlike(unshared)] : [])],
      targets: target ? [target(one.id)] : [],
    };
  }

  return [
    group('csv', 'flights-1m', (id) => faster(1.5, id)),
    group('ndjson', 'flights-1m', (id) => faster(1.5, id)),
    // One thread reads these at 1 to 2 GB/s. Copying the input into shared memory and the parts into one table adds
    // over half of that work again, which on two cores uses up what the second one gives.
    group('msgpack', 'flights-1m', (id) => faster(1.25, id)),
    group('protobuf', 'flights-1m', (id) => faster(1.25, id)),
    group('csharp', 'flights-1m'),
    ...(['csv', 'msgpack'] as const).map((format) => group(format, 'flights-1k', (id) => within(1.1, id))),
  ];
}
