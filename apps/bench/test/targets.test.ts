import { expect, it } from 'vitest';
import { foundText, lossesOf, plainLossesGrid, rangedRatioText, ratioText, standingsOf } from '../src/index.js';
import { faster, growsWithin, peakUnder, within } from '../src/plan.js';
import { racedRun, runOf, timed } from './runs.js';

const cases = [
  timed('ours', 'byteloom', 10),
  timed('slow', 'peer', 100),
  timed('fast', 'peer', 20),
  timed('loop', 'native', 8),
];
const verdict = (target) => standingsOf(runOf(cases, [target]))[0].verdicts[0];

it('judges a target against the fastest case that it names', () => {
  expect(verdict(faster(2, 'slow', 'fast'))).toMatchObject({ holds: true, rival: { id: 'fast', ratio: 2 } });
  expect(verdict(faster(3, 'slow', 'fast')).holds).toBe(false);
});

it('bounds the time where a target gives a time', () => {
  expect(verdict(within(1.25, 'loop')).holds).toBe(true);
  expect(verdict(within(1.2, 'loop')).holds).toBe(false);
});

it('gives no verdict when one of the named cases was not measured', () => {
  expect(verdict(faster(2, 'slow', 'absent')).holds).toBeUndefined();
});

it.each([
  [peakUnder(300), { peakProcessMemory: 299 * 2 ** 20 }, true, '299 MiB'],
  [peakUnder(300), { peakProcessMemory: 301 * 2 ** 20 }, false, '301 MiB'],
  [growsWithin(1.3), { addedProcessMemory: 120, bytes: 100 }, true, '1.2× its size'],
  [growsWithin(1.3), { addedProcessMemory: 160, bytes: 100 }, false, '1.6× its size'],
  [peakUnder(300), {}, undefined, ''],
])('bounds memory by %j, given %j', (target, memory, holds, text) => {
  const [verdict] = standingsOf(runOf([{ ...cases[0], ...memory }], [target]))[0].verdicts;
  expect([verdict.holds, foundText(verdict)]).toEqual([holds, text]);
});

it('words a ratio to two digits, with its range the same way round', () => {
  const [{ bestPeer }] = standingsOf(racedRun({ ours: [9, 12.34, 20], peer: [10, 10, 10] }));
  expect([ratioText(27.14), rangedRatioText(bestPeer)]).toEqual(['27× faster', '1.2× slower (0.90–2.0)']);
});

it('reports a faster peer as a loss, in words that say so', () => {
  const [standing] = standingsOf(runOf([timed('ours', 'byteloom', 50), ...cases.slice(1)]));
  expect(lossesOf(standing).map(({ id, ratio }) => [id, ratioText(ratio)])).toEqual([['fast', '2.5× slower']]);
});

it("sets the peers against the plain path's own time, round by round", () => {
  const run = racedRun({
    ours: [1, 1, 1],
    'x/plain': [10, 20, null],
    near: [8, 16, 9],
    fast: [5, 4, 3],
    slow: [11, 22, 9],
  });
  run.cases[1].role = 'variant';
  expect(plainLossesGrid(standingsOf(run)).slice(1)).toEqual([
    ['demo/flights-200k/to-table', 'fast', '2.9× slower (2.0–5.0)', 'near'],
  ]);
});

it('never quotes a memory copy as the rival', () => {
  const copy = timed('csv/flights/copy/memory', 'native', 1);
  const quoted = (...rivals) => {
    const [{ bestNative, mainRival }] = standingsOf(runOf([cases[0], ...rivals]));
    return [bestNative?.id, mainRival?.id];
  };
  expect(quoted(copy)).toEqual([undefined, undefined]);
  expect(quoted(copy, cases[3])).toEqual(['loop', 'loop']);
});
