import { expect, it } from 'vitest';
import { saveSamples } from './contracts/check.js';
import { compare } from './contracts/compare.js';
import { generate, serializer } from './msgpack-cases.js';

const { SEED = 1, CASES = 50, SAVE_SAMPLES } = process.env;

it('agrees with MessagePack-CSharp on random contracts', { timeout: 600_000 }, () => {
  const { types, samples, disagreements } = compare(serializer, generate, { seed: +SEED, count: +CASES });
  console.log(`${types} types from seeds ${SEED} to ${+SEED + +CASES - 1}`);
  expect(disagreements).toEqual([]);
  expect(samples).toHaveLength(+CASES);
  if (SAVE_SAMPLES) saveSamples(new URL('../test/msgpack-samples.ndjson', import.meta.url), samples.slice(0, 40));
});
