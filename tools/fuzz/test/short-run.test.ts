import { expect, it } from 'vitest';
import { fuzz } from '../dist/run.js';
import { TARGETS } from '../dist/targets.js';

it.each(Object.keys(TARGETS))('finds no fault in %s', async (target) => {
  const { inputs, finding } = await fuzz({ target, seed: 1, cases: 25, seconds: 50 });
  expect(finding).toBeUndefined();
  expect(inputs).toBeGreaterThanOrEqual(80);
});

it('reports an exception that is not a ByteloomError, with its seed', async () => {
  const { finding } = await fuzz({ target: 'no such parser', seed: 7, cases: 1, seconds: 50 });
  expect(finding).toMatchObject({ seed: 7, problem: expect.stringContaining('TypeError') });
});
