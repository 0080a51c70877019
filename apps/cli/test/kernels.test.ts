import { t, Table, type Schema } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { summarizer } from '../src/stats/leaves.js';

function summaryOf(type: Schema, values: unknown[]) {
  const schema = t.nullable(type);
  // A slice, so that the column does not start with its memory.
  return summarizer(schema)(Table.fromRows(schema, [null, ...values]).slice(1))[0]!;
}

const withNulls = <T>(values: fc.Arbitrary<T>) => fc.array(fc.option(values), { maxLength: 40 });

it.each([
  ['i32', fc.integer()],
  ['i64', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ['u64', fc.bigInt(0n, 2n ** 64n - 1n)],
] as const)('finds the exact extremes and sum of %s', (kind, numbers) => {
  const property = fc.property(withNulls<number | bigint>(numbers), (values) => {
    const sorted = values.flatMap((value) => (value === null ? [] : BigInt(value))).sort((a, b) => Number(a - b));
    const { count, min, max, sum } = summaryOf(t[kind], values);
    expect([count, min, max, sum]).toEqual([
      sorted.length,
      sorted[0],
      sorted.at(-1),
      sorted.reduce((a, b) => a + b, 0n),
    ]);
  });
  fc.assert(property, { seed: 1 });
});

it('orders text by its UTF-8 bytes', () => {
  const texts = fc.string({ unit: fc.constantFrom('\0', 'a', 'aaaa', 'b', '\uffff', '😀'), maxLength: 5 });
  const property = fc.property(withNulls(texts), (values) => {
    const sorted = values
      .filter((text) => text !== null)
      .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
    const { count, min, max } = summaryOf(t.string, values);
    expect([count, min, max]).toEqual([sorted.length, sorted[0], sorted.at(-1)]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
