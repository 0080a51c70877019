import { expect, it } from 'vitest';
import { lossesOf, ratioText, standingsOf } from '../src/index.js';
import { faster, within } from '../src/plan.js';
import { runOf, timed } from './runs.js';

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

it('reports a faster peer as a loss, in words that say so', () => {
  const [standing] = standingsOf(runOf([timed('ours', 'byteloom', 50), ...cases.slice(1)]));
  expect(lossesOf(standing).map(({ id, ratio }) => [id, ratioText(ratio)])).toEqual([['fast', '2.5× slower']]);
});
