import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { compareRuns } from '../src/index.js';
import { saveRun } from '../src/node/store.js';
import { runOf, timed } from './runs.js';

const run = (ours, peer, spread = 0) => runOf([timed('ours', 'byteloom', ours, spread), timed('peer', 'peer', peer)]);

it.each([
  ['a machine that is twice as slow', run(20, 200), 'same'],
  ['a change below the floor', run(11, 100), 'same'],
  ['a slowdown', run(13, 100), 'worse'],
  ['the same slowdown among widely spread samples', run(13, 100, 0.4), 'same'],
  ['a speed-up', run(5, 100), 'better'],
])('judges %s', (_, after, verdict) => {
  expect(compareRuns(run(10, 100), after)).toMatchObject([{ verdict }]);
});

it('exits with 1 only when asked to and a ratio got worse', () => {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [fast, slow] = [10, 20].map((time) => saveRun(run(time, 100), join(folder, `${time}.json`)));
  const compare = (...words) =>
    spawnSync(process.execPath, ['dist/main.js', 'compare', ...words], { encoding: 'utf8' });
  expect(compare(fast, slow, '--fail')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/10× faster +5.0× faster +worse/),
  });
  expect(compare(fast, slow).status).toBe(0);
  expect(compare(slow, fast, '--fail').status).toBe(0);
});
