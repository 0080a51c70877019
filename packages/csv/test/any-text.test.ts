import { cut, outcome, rowsOf } from '@byteloom/contract';
import type { ByteloomError } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { csv } from '../src/index.js';

const pieces = [...'0115,,,;;\t\n\n\r ."\'-eé=a', '""', '234', 'true', 'NaN', '12345678901234567'];
const headers = ['', 'a\n', 'a,b\n', 'a;b\n', 'a\tb\n', 'a, b\n', 'a\t;\n', 'a;,\n'];
const texts = fc.tuple(fc.constantFrom(...headers), fc.string({ unit: fc.constantFrom(...pieces), maxLength: 14 }));

it('decodes any text with the schema inferred from it, alike on both paths and in a stream', async () => {
  const property = fc.asyncProperty(texts, async ([header, body]) => {
    const bytes = Buffer.from(header + body);
    const whole = outcome(() => csv.infer(bytes));
    const schema = await csv.inferStream(cut(bytes, [1])).catch((error: ByteloomError) => {
      expect(whole).toMatchObject({ code: error.code });
    });
    if (!schema) return;
    expect(outcome(() => schema)).toEqual(whole);
    const rows = csv.codec(schema, { generate: false }).decodeTable(bytes).toRows();
    expect(await rowsOf(csv.codec(schema).decodeStream(cut(bytes, [1])))).toEqual(rows);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.CONTRACT_RUNS ?? 60) * 15 });
});
