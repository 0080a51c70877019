import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { runText, standingsOf } from '../src/index.js';
import { ROOT } from '../src/node/paths.js';
import { readRun, saveRun } from '../src/node/store.js';
import { amend } from '../src/results/amend.js';
import { migrateCases } from '../src/results/migrate.js';
import { racedRun, runOf, timed } from './runs.js';

const STORED = join(ROOT, 'tools/release/test/stored/run-1.json');
const bench = (...words) => spawnSync(process.execPath, ['dist/main.js', ...words], { encoding: 'utf8' });

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describe('version 1', () => {
  it('keeps every figure, its ratios and its verdicts, and gains no range', () => {
    const run = readRun(STORED);
    expect(migrateCases(run)).toMatchObject(run.cases);
    const [structs, , set] = standingsOf(run);
    expect(structs.bestPeer.ratio).toBe(0.063393 / 0.034503);
    expect(structs.bestPeer.range).toBeUndefined();
    expect(set.verdicts).toMatchObject([{ holds: true }]);
  });

  it('gives a case to each comparison that names it, and keeps one that none names', () => {
    const { comparisons, cases } = runOf([timed('ours', 'byteloom', 10), timed('peer', 'peer', 20)]);
    const second = { ...comparisons[0], id: 'second', rivals: [] };
    const migrated = migrateCases({
      comparisons: [...comparisons, second],
      cases: [...cases, timed('lone', 'peer', 5)],
    });
    expect(migrated.map(({ id, comparison, rounds }) => [id, comparison, rounds])).toEqual([
      ['ours', comparisons[0].id, [10]],
      ['ours', 'second', [10]],
      ['peer', comparisons[0].id, [20]],
      ['lone', undefined, [5]],
    ]);
  });

  it('opens in the docs command', () => {
    const folder = temporaryFolder();
    expect(bench('docs', STORED, '--out', folder).status).toBe(0);
    expect(readFileSync(join(folder, 'performance.md'), 'utf8')).toContain('| 1.8× faster |');
  });

  it('compares with version 2', () => {
    const folder = temporaryFolder();
    const before = saveRun(runOf([timed('ours', 'byteloom', 10), timed('peer', 'peer', 100)]), join(folder, '1.json'));
    const after = saveRun(racedRun({ ours: [10, 20, 10], peer: [50, 100, null] }), join(folder, '2.json'));
    expect(bench('compare', before, after).stdout).toMatch(/10× faster +5.0× faster +worse/);
  });
});

describe('recording part of a baseline again', () => {
  const [a, b] = ['a', 'b'].map((id) => racedRun({ ours: [10], peer: [20] }, id));
  const baseline = { ...a, comparisons: [...a.comparisons, ...b.comparisons], cases: [...a.cases, ...b.cases] };
  const part = { ...racedRun({ ours: [5], peer: [20] }, 'b'), commit: 'def5678', date: '2026-02-03T00:00:00.000Z' };

  it('replaces only that part, and says when and at which commit each part was measured', () => {
    const amended = readRun(saveRun(amend(baseline, part, ['a', 'b']), join(temporaryFolder(), 'baseline.json')));
    expect(standingsOf(amended).map(({ bestPeer }) => bestPeer.ratio)).toEqual([2, 4]);
    expect(runText(amended)).toContain(
      'commit abc1234, full run of 2026-01-02; 1 of 2 comparisons from commit def5678, full run of 2026-02-03',
    );
  });

  it.each([
    ['version', 1],
    ['runtime', 'Node 22'],
    ['peers', { peer: '2.0.0' }],
    ['machine', { ...a.machine, cores: 8 }],
  ])('refuses a baseline with another %s', (key, value) => {
    expect(() => amend({ ...baseline, [key]: value }, part, ['a', 'b'])).toThrow(`differs in its ${key}`);
  });
});
