import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Failure } from '../src/graph/failure.js';
import { Intervals } from '../src/graph/intervals.js';
import { Job } from '../src/graph/job.js';
import { Scheduler } from '../src/graph/scheduler.js';
import { Scope } from '../src/graph/scope.js';
import { Request } from '../src/task/request.js';

/** A scheduler without threads: ready jobs wait in a list until the test finishes them. */
function graph() {
  const [ready, settled] = [[], []];
  const driver = {
    start: (job) => ready.push(job),
    withdraw: (job) => (ready.includes(job) && ready.splice(ready.indexOf(job), 1), true),
  };
  const scheduler = new Scheduler({ added() {}, started() {}, settled: (job) => settled.push(job) });
  const scope = new Scope(scheduler);
  let id = 0;
  function add(reads, writes) {
    const job = new Job(++id, 'job', 2, scope, driver);
    const triples = (ranges) => ranges.flatMap(([start, end]) => [1, start, end]);
    scheduler.add(job, Object.assign(new Request(2), { reads: triples(reads), writes: triples(writes) }));
    return job;
  }
  function finish(index, fails = false) {
    const [job] = ready.splice(index, 1);
    scheduler.finish(job, undefined, fails ? new Failure(new Error('failed'), job.id) : undefined);
  }
  return { ready, settled, scope, add, finish };
}

const span = fc.oneof(
  fc.tuple(fc.nat(22), fc.integer({ min: 1, max: 3 })).map(([start, length]) => [start, start + length]),
  fc.constantFrom([0, 24], [4, 20]),
);
const spec = fc.record({
  reads: fc.array(span, { maxLength: 2 }),
  writes: fc.oneof(fc.constant([]), fc.array(span, { maxLength: 2 })),
  fails: fc.nat(14).map((n) => n === 7),
  finishes: fc.nat(9).map((n) => Math.max(0, n - 7)),
  pick: fc.nat(),
});
const specs = fc.array(spec, { minLength: 30, maxLength: 80 });
const meet = (as, bs) => as.some(([a, b]) => bs.some(([c, d]) => a < d && c < b));
const conflict = (a, b) => meet(a.writes, b.writes) || meet(a.writes, b.reads) || meet(a.reads, b.writes);

it('makes a job ready exactly when no earlier one conflicts with it', () => {
  const property = fc.property(specs, (list) => {
    const { ready, add, finish } = graph();
    const jobs = [];
    const check = () => {
      const open = jobs.filter((job) => job.state !== 'succeeded').map(({ id }) => id);
      const free = open.filter((id) => !open.some((other) => other < id && conflict(list[other - 1], list[id - 1])));
      expect(ready.map(({ id }) => id).sort((a, b) => a - b)).toEqual(free);
    };
    for (const { reads, writes, finishes, pick } of list) {
      jobs.push(add(reads, writes));
      for (let n = 0; n < finishes && ready.length > 0; n++) finish(pick % ready.length);
      check();
    }
    for (let n = 0; ready.length > 0; n++, check()) finish(list[n].pick % ready.length);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it('refuses exactly the jobs that read a byte whose last writer failed, whenever it failed', () => {
  const property = fc.property(specs, (list) => {
    const bad = new Array(25).fill(false);
    const expected = list.map(({ reads, writes, fails }) => {
      const refused = reads.some(([start, end]) => bad.slice(start, end).includes(true));
      for (const [start, end] of writes) bad.fill(refused || fails, start, end);
      return refused ? 'dependency' : fails ? 'failed' : undefined;
    });
    const { ready, settled, add, finish } = graph();
    const step = (pick) => finish(pick % ready.length, list[ready[pick % ready.length].id - 1].fails);
    const jobs = list.map(({ reads, writes, finishes, pick }) => {
      for (let n = 0; n < finishes && ready.length > 0; n++) step(pick);
      return add(reads, writes);
    });
    for (let n = 0; ready.length > 0; n++) step(list[n].pick);
    expect(jobs.map(({ failure }) => failure?.error.code ?? failure?.error.message)).toEqual(expected);
    expect(settled.length).toBe(list.length);
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});

it('keeps the order across a cancelled job', () => {
  const { ready, add, finish } = graph();
  const [first, second, third] = [1, 2, 3].map(() => add([], [[0, 4]]));
  second.scope.scheduler.cancel(second);
  expect([second.state, ready.map(({ id }) => id)]).toEqual(['cancelled', [first.id]]);
  finish(0);
  expect(ready.map(({ id }) => id)).toEqual([third.id]);
});

it('makes edges in proportion to the jobs when many write parts and many read the whole', () => {
  const { add } = graph();
  const count = 2000;
  const parts = () => Array.from({ length: count }, (_, i) => add([], [[i, i + 1]]));
  const jobs = [...parts(), ...Array.from({ length: count }, () => add([[0, count]], [])), ...parts()];
  expect(jobs.reduce((edges, { pending }) => edges + pending, 0)).toBe(3 * count);
});

it('forgets finished jobs while others are still waiting', () => {
  const { scope, ready, add, finish } = graph();
  add([], [[0, 1]]);
  for (let i = 1; i <= 20_000; i++) {
    add([[i + 1e6, i + 1e6 + 1]], [[i, i + 1]]);
    finish(ready.length - 1);
  }
  const { writers, readers } = scope.accesses.usersOf([1, 0, 2e6]);
  expect(writers.length + readers.length).toBeLessThan(2000);
});

it('fails a chain of any length without recursion, naming the first cause', () => {
  const { add, finish } = graph();
  const jobs = Array.from({ length: 50_000 }, () => add([[0, 1]], [[0, 1]]));
  finish(0, true);
  expect(jobs.at(-1).failure.error).toMatchObject({ code: 'dependency', cause: { message: 'failed' } });
});

it('finds the same overlaps as a scan, after insertions and removals in any order', () => {
  const interval = fc.tuple(fc.nat(50_000), fc.oneof(fc.nat(3), fc.nat(3), fc.nat(5000)));
  const [list] = fc.sample(fc.uniqueArray(interval, { minLength: 4000, maxLength: 4000, selector: String }), {
    seed: 3,
    numRuns: 1,
  });
  const items = list.map(([start, length]) => ({ start, end: start + length + 1 }));
  const intervals = new Intervals();
  for (const item of items) intervals.add(item);
  for (const item of items.splice(0, 1500)) intervals.remove(item);
  const sorted = (found) => found.map(({ start, end }) => start * 1e5 + end).sort((a, b) => a - b);
  for (const { start, end } of items.slice(0, 200)) {
    const scanned = items.filter((item) => item.start < end && start < item.end);
    expect(sorted(intervals.overlapping(start, end))).toEqual(sorted(scanned));
    expect(intervals.find(start, end)).toEqual({ start, end });
  }
});
