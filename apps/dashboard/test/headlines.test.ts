import { standingsOf } from '@byteloom/bench';
import { expect, it } from 'vitest';
import { sampleRun } from '../interop/sample-run.js';
import { quotedRivals, sectionsOf } from '../src/views/headlines.js';

const sections = (...ids) =>
  sectionsOf(ids.map((id) => ({ comparison: { id, suite: id.split('/')[0] } }))).map(([job, standings]) => [
    job,
    ...standings.map(({ comparison }) => comparison.id),
  ]);

it('groups the headline comparisons by job, and leaves out the rest', () => {
  expect(
    sections('command/flights-3m/stats-csv', 'nested/transit/decode', 'wasm/sum', 'protobuf/tiles/decode'),
  ).toEqual([
    ['A nested message', 'protobuf/tiles/decode', 'nested/transit/decode'],
    ['The command', 'command/flights-3m/stats-csv'],
  ]);
});

it('falls back to the first comparison of each suite', () => {
  expect(sections('a/1', 'a/2', 'b/1')).toEqual([['The first job of each suite', 'a/1', 'b/1']]);
  expect(sections()).toEqual([]);
});

it('does not quote a memory copy, even when the target is set against it', () => {
  const run = sampleRun('2026-01-01', 2);
  const [comparison] = run.comparisons;
  const id = 'alpha/copy/memory';
  run.cases.push({ ...run.cases[2], id, label: 'memory copy' });
  comparison.rivals = [id, 'alpha/x1/peer'].map((id) => ({ id, likeForLike: false }));
  comparison.targets[0].against = [id];
  expect(quotedRivals(standingsOf(run)[0]).map(({ label }) => label)).toEqual(['a peer']);
});
