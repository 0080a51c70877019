import { next, relax } from '../kernels.js';
import { faster, like, unlike, within, type Case, type Group, type Trial } from '../plan.js';
import { assertSame } from '../same.js';
import { openPool, PEER_POOLS, sharedArray, type PeerPool, type Pool } from './pools.js';

const ours = (id: string, make: (pool: Pool) => Trial, label = 'Byteloom', threads?: number): Case => ({
  id: `tasks/${id}`,
  label,
  role: threads ? 'variant' : 'byteloom',
  async open() {
    const pool = await openPool(threads);
    return { ...make(pool), close: () => pool.close() };
  },
});

/** A job that gives `expected`, done by Byteloom and by each peer pool. */
function againstPools(job: {
  name: string;
  title: string;
  factor: number;
  items: number;
  kernel: 'increment' | 'next';
  expected(): unknown;
  ours(pool: Pool): PromiseLike<unknown>;
  /** Another way for Byteloom to do it, shown beside the rest. */
  variant?: { name: string; label: string; run(pool: Pool): Promise<unknown> };
  theirs(pool: PeerPool): Promise<unknown>;
}): Group {
  const { name, title, items, variant } = job;
  const check = (result: unknown) => assertSame(result, job.expected());
  const peers = (Object.keys(PEER_POOLS) as (keyof typeof PEER_POOLS)[]).map((peer): Case => ({
    id: `tasks/${name}/${peer}`,
    label: PEER_POOLS[peer].label,
    role: 'peer',
    async open() {
      const pool = await PEER_POOLS[peer].open(job.kernel);
      return { run: () => job.theirs(pool), check, items, close: () => pool.destroy() };
    },
  }));
  return {
    id: `tasks/${name}`,
    suite: 'tasks',
    title,
    subject: ours(`${name}/byteloom`, (pool) => ({ run: async () => job.ours(pool), check, items })),
    rivals: [
      ...peers,
      ...(variant
        ? [
            ours(
              `${name}/${variant.name}`,
              (pool) => ({ run: () => variant.run(pool), check, items }),
              variant.label,
              2,
            ),
          ]
        : []),
    ].map(like),
    targets: [faster(job.factor, ...peers.map(({ id }) => id))],
  };
}

const times = <T>(length: number, make: (index: number) => T) => Array.from({ length }, (_, index) => make(index));

async function oneByOne(count: number, step: (value: number) => PromiseLike<unknown>) {
  let value = 0;
  for (let index = 0; index < count; index++) value = (await step(value)) as number;
  return value;
}

const [SMALL, CHAIN, AWAITED] = [50_000, 10_000, 1_000];

const submitSmall = (pool: Pool) => times(SMALL, (index) => pool.submit('increment', [index]));

// Collecting the promises' garbage is nearly half of Byteloom's time. `pool.group` makes none.
const independent = againstPools({
  name: 'independent',
  title: '50,000 small independent tasks, awaited with Promise.all',
  factor: 10,
  items: SMALL,
  kernel: 'increment',
  expected: () => times(SMALL, (index) => index + 1),
  ours: (pool) => Promise.all(submitSmall(pool)),
  variant: { name: 'group', label: 'Byteloom, with pool.group', run: async (pool) => pool.group(submitSmall(pool)) },
  theirs: (pool) => Promise.all(times(SMALL, (index) => pool.run(index))),
});

const chain = againstPools({
  name: 'chain',
  title: 'A chain of 10,000 dependent tasks, against awaiting each',
  factor: 5,
  items: CHAIN,
  kernel: 'next',
  expected: () => times(CHAIN, () => 0).reduce(next, 0),
  async ours(pool) {
    const cell = sharedArray(Int32Array, 1);
    for (let index = 0; index < CHAIN; index++) pool.submit('advance', [cell], { in: [cell], out: [cell] });
    await pool.wait();
    return cell[0];
  },
  theirs: (pool) => oneByOne(CHAIN, (value) => pool.run(value)),
});

const awaited = againstPools({
  name: 'awaited',
  title: '1,000 tasks, one awaited at a time',
  factor: 2,
  items: AWAITED,
  kernel: 'increment',
  expected: () => AWAITED,
  ours: (pool) => oneByOne(AWAITED, (value) => pool.submit('increment', [value])),
  theirs: (pool) => oneByOne(AWAITED, (value) => pool.run(value)),
});

const [STRIPS, STEPS] = [16, 8];

/** Each strip of a step needs its own and both neighbouring strips of the step before. */
function stencil(strip: number, each: (out: Float64Array, input: Float64Array) => unknown): Float64Array {
  let [from, to] = times(2, () => sharedArray(Float64Array, STRIPS * strip + 2)) as [Float64Array, Float64Array];
  for (let index = 0; index < from.length; index++) from[index] = index % 97;
  for (let step = 0; step < STEPS; step++, [from, to] = [to, from]) {
    for (let at = 0; at < STRIPS * strip; at += strip)
      each(to.subarray(at + 1, at + strip + 1), from.subarray(at, at + strip + 2));
  }
  return from;
}

function tiled(name: string, strip: number): Group {
  const job = { items: STRIPS * STEPS, check: (cells: unknown) => assertSame(cells, stencil(strip, relax)) };
  const on = (pool: Pool): Trial => ({
    ...job,
    async run() {
      const cells = stencil(strip, (out, input) => pool.submit('relax', [out, input], { in: [input], out: [out] }));
      await pool.wait();
      return cells;
    },
  });
  const loop: Case = {
    id: `tasks/${name}/loop`,
    label: 'plain loop, one thread',
    role: 'native',
    open: async () => ({ ...job, run: () => stencil(strip, relax) }),
  };
  const rivals = [ours(`${name}/one-thread`, on, 'Byteloom, one thread', 1), loop];
  return {
    id: `tasks/${name}`,
    suite: 'tasks',
    title: `A compute-bound job with dependencies on two threads, in tiles of ${strip.toLocaleString('en-US')} cells`,
    subject: ours(`${name}/byteloom`, on),
    rivals: rivals.map(like),
    targets: [faster(1.7, ...rivals.map(({ id }) => id))],
  };
}

const ranges = (count: number) =>
  ours(
    `ranges-${count / 1000}k/byteloom`,
    (pool) => ({
      items: count,
      async run() {
        const cells = sharedArray(Int32Array, count);
        for (let index = 0; index < count; index++) {
          const cell = cells.subarray(index, index + 1);
          pool.submit('mark', [cell, index + 1], { out: [cell] });
        }
        await pool.wait();
        return cells;
      },
      check: (cells) =>
        assertSame(
          cells,
          new Int32Array(count).map((_, index) => index + 1),
        ),
    }),
    `Byteloom, ${count.toLocaleString('en-US')} tasks`,
  );

const growing = [10_000, 100_000, 1_000_000].map((count): Group => ({
  id: `tasks/ranges-${count / 1000}k`,
  suite: 'tasks',
  title: `${count.toLocaleString('en-US')} tasks on disjoint ranges of one buffer`,
  subject: ranges(count),
  rivals: count === 1_000_000 ? [unlike(ranges(100_000))] : [],
  targets: count === 1_000_000 ? [within(12, ranges(100_000).id)] : [],
  growth: { series: 'Tasks on disjoint ranges, from 10,000', scale: count / 10_000 },
}));

// The pool's own thread wakes to release each tile's successors. On two cores it takes that time from a worker, so
// smaller tiles gain less.
export const taskGroups = [independent, chain, awaited, tiled('tiled', 16_384), tiled('tiled-small', 4096), ...growing];
