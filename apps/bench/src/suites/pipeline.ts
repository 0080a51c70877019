import { t, Table } from '@byteloom/core';
import { inputOf } from '../codecs/cases.js';
import { Flight, type Source } from '../codecs/data.js';
import { like, type Case, type Group, type Trial } from '../plan.js';
import type { Role } from '../results/format.js';
import { assertSame } from '../same.js';
import { openPool, PEER_POOLS, sharedArray } from './pools.js';

interface FlightRow {
  delay: number;
  distance: number;
}

const Rated = t.struct({ delay: t.i16, distance: t.u16, rate: t.f64 });
const CHUNK = 25_000;

function inChunks<T>(
  length: number,
  each: (cut: <A extends Int16Array | Uint16Array | Float64Array>(array: A) => A) => T,
) {
  return Array.from({ length: Math.ceil(length / CHUNK) }, (_, index) =>
    each((array) => array.subarray(index * CHUNK, (index + 1) * CHUNK) as never),
  );
}

type Pipeline = (bytes: Uint8Array) => Promise<Pick<Trial<Uint8Array>, 'run' | 'close'>>;

const byteloom: Pipeline = async (bytes) => {
  const [{ msgpack }, pool] = await Promise.all([import('../codecs/contenders/byteloom-msgpack.js'), openPool()]);
  const [reader, writer] = [msgpack.codec(Flight), msgpack.codec(Rated)];
  return {
    async run() {
      const table = reader.decodeTable(bytes, { shared: true });
      const [delay, distance] = [table.column('delay').values, table.column('distance').values];
      const rate = sharedArray(Float64Array, table.length);
      inChunks(table.length, (cut) =>
        pool.submit('delayRate', [cut(rate), cut(delay), cut(distance)], { out: [cut(rate)] }),
      );
      await pool.wait();
      return writer.encodeTable(Table.fromColumns(Rated, { delay, distance, rate }));
    },
    close: () => pool.close(),
  };
};

/** The rows are copied into shared arrays, which is far cheaper than posting the objects. */
const peers: Pipeline = async (bytes) => {
  const { toRows, fromRows } = (await import('../codecs/contenders/msgpackr.js')).standard();
  const pool = await PEER_POOLS.piscina.open('delayRateOf');
  return {
    async run() {
      const rows = toRows!(bytes) as FlightRow[];
      const { length } = rows;
      const [delay, distance] = [sharedArray(Int16Array, length), sharedArray(Uint16Array, length)];
      for (let i = 0; i < length; i++) {
        delay[i] = rows[i]!.delay;
        distance[i] = rows[i]!.distance;
      }
      const rate = sharedArray(Float64Array, length);
      await Promise.all(inChunks(length, (cut) => pool.run([cut(rate), cut(delay), cut(distance)])));
      return fromRows!(rows.map((row, i) => ({ delay: row.delay, distance: row.distance, rate: rate[i] })));
    },
    close: () => pool.destroy(),
  };
};

export function pipelineGroup(source: Source): Group {
  const input = inputOf(source, 'msgpack', 'flights-200k');
  async function check(output: Uint8Array) {
    const rows = (await input.rows()) as unknown as FlightRow[];
    const expected = rows.map(({ delay, distance }) => ({ delay, distance, rate: delay / (distance / 500) }));
    assertSame((await input.wire()).read(output), expected);
  }
  const through = (name: string, label: string, role: Role, pipeline: Pipeline): Case => ({
    id: `pipeline/flights-200k/${name}`,
    label,
    role,
    prepareInput: input.bytes,
    async open() {
      const bytes = await input.bytes();
      return { ...(await pipeline(bytes)), check, items: 200_000, bytes: () => bytes.length };
    },
  });
  return {
    id: 'pipeline/flights-200k',
    suite: 'pipeline',
    title: 'MessagePack in, a new column on two threads, MessagePack out: 200,000 flights',
    subject: through('byteloom', 'Byteloom', 'byteloom', byteloom),
    rivals: [like(through('msgpackr-piscina', 'msgpackr and piscina', 'peer', peers))],
    targets: [],
  };
}
