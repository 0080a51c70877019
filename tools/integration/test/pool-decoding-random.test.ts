// For a longer run, set SEED and SCHEMAS (how many for each format).
import { valuesOf } from '@byteloom/contract/data';
import { Table } from '@byteloom/core';
import { createPool } from '@byteloom/tasks';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import codecs, { SEED } from './fixtures/random-codecs.js';
import { expectAgreement } from './outcome.js';

const pool = createPool(new URL('./fixtures/random-codecs.js', import.meta.url), { threads: 2 });
afterAll(() => pool.close());

/** Just over one part of a stream. */
function inputOf(codec) {
  const encodes = (row) => {
    try {
      return codec.decodeTable(codec.encodeTable([row])).length === 1;
    } catch {
      return false;
    }
  };
  const rows = fc.sample(valuesOf(codec.schema), { seed: SEED, numRuns: 37 }).filter(encodes);
  const some = Table.fromRows(codec.schema, rows);
  const more = Table.concat(Array(20).fill(some));
  return codec.encodeTable(Table.concat(Array(Math.ceil(1.2e6 / codec.encodeTable(more).length)).fill(more)));
}

it.each(Object.keys(codecs))('reads random schema "%s" as one thread does, sound and damaged', async (name) => {
  const codec = codecs[name];
  const sound = inputOf(codec);
  const [[at, byte]] = fc.sample(fc.tuple(fc.nat(sound.length), fc.nat(255)), { seed: sound.length, unbiased: true });
  const last = codec.schema.fields.slice(-1).map((field) => field.name);
  expect((await expectAgreement(pool, name, codec, sound)).rows).toBeGreaterThan(0);
  await expectAgreement(pool, name, codec, sound.slice().fill(byte, at, at + 3), {
    columns: at % 2 ? last : undefined,
  });
});
