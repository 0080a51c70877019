import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { runPlan } from '../src/node/runner.js';
import { planOf } from '../src/plan.js';
import { CODEC_TARGETS, HAND_WRITTEN_TARGETS } from '../src/suites/codec-targets.js';
import { GROUPS } from '../src/suites/all.js';

const node = async (...words) => (await promisify(execFile)(process.execPath, words)).stdout;
const ids = (options) => planOf(GROUPS, options).cases.map(({ id }) => id);

it('gets the right result from every case', { timeout: 600_000 }, async () => {
  const count = ids({}).length;
  expect(await node('dist/main.js', 'check')).toContain(`${count} of ${count} cases`);
});

it('has every comparison and case that a target names', () => {
  expect(GROUPS.map(({ id }) => id)).toEqual(
    expect.arrayContaining(Object.keys({ ...CODEC_TARGETS, ...HAND_WRITTEN_TARGETS })),
  );
  for (const { targets, rivals } of GROUPS) {
    expect(rivals.map((rival) => rival.case.id)).toEqual(
      expect.arrayContaining(targets.flatMap(({ against }) => against)),
    );
  }
});

it('sets every target that names a peer against all the peers at the same job', () => {
  for (const { id, targets, rivals } of GROUPS) {
    const peers = rivals.filter((rival) => rival.case.role === 'peer');
    const alike = peers.filter(({ likeForLike }) => likeForLike).map((rival) => rival.case.id);
    for (const { against } of targets.filter(({ against }) => peers.some((peer) => against.includes(peer.case.id)))) {
      expect(against, id).toEqual(expect.arrayContaining(alike));
    }
  }
});

it('selects one comparison, its judged cases, or single cases', () => {
  expect(ids({ filter: 'msgpack/movies/to-table$', targets: true })).toEqual([
    'msgpack/movies/to-table/byteloom',
    'msgpack/movies/to-table/msgpackr',
    'msgpack/movies/to-table/msgpack-js',
  ]);
  expect(planOf(GROUPS, { filter: 'tasks/chain,protobuf/*/to-table$' }).comparisons).toHaveLength(7);
  expect(ids({ filter: 'movies/to-rows/pbf' })).toEqual(['protobuf/movies/to-rows/pbf']);
  expect(() => ids({ filter: 'nothing' })).toThrow('Nothing matches "nothing"');
});

it('measures a case in a process of its own, and goes on after one that fails', async () => {
  const { cases } = planOf(GROUPS, { filter: 'csharp/movies/copy/memory' });
  const run = await runPlan({ cases: [{ ...cases[0], id: 'unknown' }, ...cases], comparisons: [] }, { mode: 'quick' });
  expect(run.failures).toMatchObject([{ id: 'unknown' }]);
  expect(run.cases).toMatchObject([
    { id: 'csharp/movies/copy/memory', items: 3201, time: { median: expect.any(Number) } },
  ]);
});

it('races the processes of a comparison for the rounds that it is given', async () => {
  const plan = planOf(GROUPS, { filter: 'sendable/list-numbers' });
  const { version, cases } = await runPlan(plan, { mode: 'quick', rounds: 2, scale: 0.1 });
  const raced = {
    comparison: 'sendable/list-numbers',
    rounds: [expect.any(Number), expect.toBeOneOf([null, expect.any(Number)])],
  };
  expect({ version, cases }).toMatchObject({ version: 2, cases: [raced, raced] });
});
