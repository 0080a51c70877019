import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { BASELINE, ROOT } from '../src/node/paths.js';
import { readRun } from '../src/node/store.js';
import { membersOf } from '../src/results/format.js';
import { planOf } from '../src/plan.js';
import { speedChart } from '../src/report/chart.js';
import { performancePage } from '../src/report/markdown.js';
import { QUOTED, withSpeedTable } from '../src/report/readme.js';
import { HEADLINE_JOBS } from '../src/results/jobs.js';
import { GROUPS } from '../src/suites/all.js';
import { racedRun, timed } from './runs.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n');

it.each([
  ['README.md', (run) => withSpeedTable(read('README.md'), run)],
  ['docs/performance.md', performancePage],
  ['docs/speed.svg', speedChart],
])('has in %s what the baseline gives', (path, generate) => {
  expect(read(path), 'Run npm run bench:docs').toBe(generate(readRun(BASELINE)));
});

it('quotes the fastest peer, with the same ratio in the README, its chart and the performance page', () => {
  const run = racedRun({ ours: [10, 10, 20], slow: [300, 300, 600], fast: [68, 71.2, 150] }, QUOTED[0]);
  const readme = withSpeedTable(read('README.md'), run);
  expect(readme).toContain('| --- |\n| Demo | fast | 7.1× faster (6.8–7.5) |\n\n');
  expect(speedChart(run)).toContain('>71.2 ms, 7.1×<');
  expect(performancePage(run)).toContain('| fast 71.2 ms | 7.1× faster (6.8–7.5) |');
});

it('quotes only comparisons that have a peer at the same job', () => {
  const hasPeer = ({ rivals }) => rivals.some((rival) => rival.likeForLike && rival.case.role === 'peer');
  expect(GROUPS.filter(hasPeer).map(({ id }) => id)).toEqual(expect.arrayContaining(QUOTED));
});

it('has every comparison that a headline job names', () => {
  expect(GROUPS.map(({ id }) => id)).toEqual(expect.arrayContaining(Object.values(HEADLINE_JOBS).flat()));
});

it('keeps the performance page under 200 lines with every loss on it, though every case loses', () => {
  const { comparisons, cases } = planOf(GROUPS);
  const old = readRun(BASELINE);
  const results = comparisons.flatMap((comparison) =>
    membersOf(comparison).map((id) => {
      const { role, label } = cases.find((info) => info.id === id);
      const time = role === 'peer' ? 1 : 10;
      return { ...timed(id, role, time), label, comparison: comparison.id, rounds: [time] };
    }),
  );
  const failures = cases.map(({ id }) => ({ id, message: 'wrong\nresult' }));
  const page = performancePage({
    ...old,
    comparisons,
    cases: results,
    failures,
    bundles: [...old.bundles, ...old.bundles],
  });
  expect(page.split('\n').length).toBeLessThan(200);
  for (const job of Object.keys(HEADLINE_JOBS)) expect(page).toContain(`| ${job} |`);

  const [, losses, plainLosses] = page.split(/## (?:Losses|On the plain path|Missed targets)/);
  for (const { id, rivals } of GROUPS) {
    if (!rivals.some((rival) => rival.likeForLike && rival.case.role === 'peer')) continue;
    expect(losses).toContain(` ${id} `);
    if (rivals.some((rival) => rival.case.id.endsWith('/plain'))) expect(plainLosses).toContain(` ${id} `);
  }
});

it('refuses a README that has lost the place for its table', () => {
  expect(() => withSpeedTable('# Byteloom\n', readRun(BASELINE))).toThrow('no place for its table');
});
