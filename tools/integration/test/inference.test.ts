import { schemaToJSON, t } from '@byteloom/core';
import { typeName, unwrap } from '@byteloom/core/plugin';
import { csv } from '@byteloom/csv';
import { json } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import fc from 'fast-check';
import { expect, it } from 'vitest';

const bytesOf = (format, rows) => format.codec(t.any).encodeTable(rows);
const csvOf = (values) => new TextEncoder().encode(`id,n\n${values.map((n) => `1,${n ?? ''}\n`).join('')}`);
const withoutHints = (schema) =>
  JSON.parse(schemaToJSON(schema), (key, value) =>
    key === 'hints' ? undefined : value?.kind === 'any' ? 'any' : value,
  );

const EDGES = [0n, 2n ** 31n, 2n ** 53n, 2n ** 63n, 2n ** 64n, -(2n ** 31n), -(2n ** 53n), -(2n ** 63n)];
const integer = fc
  .tuple(fc.constantFrom(...EDGES), fc.bigInt(-2n, 2n))
  .map(([edge, step]) => edge + step)
  .filter((value) => value >= -(2n ** 63n) && value < 2n ** 64n);
const float = fc.integer({ min: -999, max: 999 }).map((whole) => whole + 0.25);

/** The rule, by arithmetic. */
function expectedType(values) {
  const integers = values.filter((value) => typeof value === 'bigint');
  const within = (min, limit) => integers.every((value) => value >= min && value < limit);
  if (values.some((value) => typeof value === 'number')) return within(1n - 2n ** 53n, 2n ** 53n) ? 'f64' : 'decimal';
  if (within(-(2n ** 31n), 2n ** 31n)) return 'i32';
  return within(-(2n ** 63n), 2n ** 63n) ? 'i64' : within(0n, 2n ** 64n) ? 'u64' : 'decimal';
}

it('widens numbers alike in every format, and reads each back', () => {
  const numbers = fc.array(fc.oneof(integer, integer, float, fc.constant(null)), { minLength: 1, maxLength: 4 });
  const property = fc.property(numbers, (values) => {
    fc.pre(values.some((value) => value !== null));
    const rows = values.map((n) => ({ id: 1, n }));
    for (const format of [json, msgpack, csv]) {
      const bytes = format === csv ? csvOf(values) : bytesOf(format, rows);
      const schema = format.infer(bytes);
      expect(typeName(schema.fields[1].type)).toBe(expectedType(values) + (values.includes(null) ? '?' : ''));
      expect(format.codec(schema).decodeTable(bytes).column('n').toArray().map(String)).toEqual(values.map(String));
    }
  });
  fc.assert(property, { seed: 15, numRuns: 150 });
});

it('widens nested values alike in JSON and MessagePack', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(integer, float, fc.constantFrom(null, true, 'a')),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('a', 'b'), tie('value')),
    ),
  }));
  const property = fc.property(fc.array(value, { minLength: 1, maxLength: 3 }), (values) => {
    const rows = values.map((n) => ({ n }));
    const [first, second] = [json, msgpack].map((format) => withoutHints(format.infer(bytesOf(format, rows))));
    expect(second).toEqual(first);
  });
  fc.assert(property, { seed: 15, numRuns: 300 });
});

it('takes an object with thousands of keys for a map', () => {
  const entries = Array.from({ length: 4097 }, (_, k) => [`key${k}`, k]);
  for (const format of [json, msgpack]) {
    const bytes = bytesOf(format, [{ n: Object.fromEntries(entries) }]);
    expect(format.codec(format.infer(bytes)).decodeTable(bytes).get(0).n).toEqual(new Map(entries));
  }
});

it('has no number type for NaN beside an integer that a double would change', () => {
  const kindOf = (format, bytes) => unwrap(format.infer(bytes).fields[1].type).type.kind;
  const values = [NaN, 2n ** 60n + 1n];
  const rows = values.map((n) => ({ id: 1, n }));
  expect(kindOf(msgpack, bytesOf(msgpack, rows))).toBe('any');
  expect(kindOf(json, json.codec(t.any, { nonFinite: 'literal' }).encodeTable(rows))).toBe('any');
  expect(kindOf(csv, csvOf(values))).toBe('string');
});
