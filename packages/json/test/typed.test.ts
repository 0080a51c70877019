import { t, type Schema } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { json } from '../src/index.js';
import { read, textOf } from './support.js';

const Mode = t.enum({ Off: 0, On: 1 });

it.each<[Schema, unknown, string]>([
  [t.u64, 2n ** 64n - 1n, '18446744073709551615'],
  [t.decimal, '32.3800', '32.3800'],
  [t.f32, Math.fround(0.1), '0.1'],
  [t.f64, -Infinity, '"-Infinity"'],
  [t.bytes, Uint8Array.of(0xfb, 0xff), '"+/8="'],
  [t.timestamp('ns'), -1n, '"1969-12-31T23:59:59.999999999Z"'],
  [t.duration('us'), -1_500_000n, '"-PT1.5S"'],
  [t.list(Mode), [1, 7], '["On",7]'],
  [
    t.map(t.i64, t.bool),
    new Map([
      [2n, true],
      [1n, false],
    ]),
    '{"2":true,"1":false}',
  ],
  [t.map(t.list(t.u8), t.u8), new Map([[[1], 2]]), '[[[1],2]]'],
])('writes and reads %j', (schema, value, text) => {
  expect(textOf(json.codec(schema).encode(value))).toBe(text);
  expect(json.codec(schema).decode(Buffer.from(text))).toEqual(value);
});

it('reads numbers as Number does', () => {
  const codec = json.codec(t.f64);
  const texts = fc.stringMatching(/^-?(0|[1-9]\d{0,17})(\.\d{1,18})?(e-?\d\d)?$/);
  const property = fc.property(texts, (text) => void expect(codec.decode(Buffer.from(text))).toBe(Number(text)));
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

const Row = t.struct({ id: t.i64, note: t.nullable(t.string) });

it('takes keys in any order, skips unknown ones, and reads whole numbers in any spelling', async () => {
  const text = '[{"note":"a","id":1.0},{"x":[{}],"\\u0069d":"9007199254740993"},{"id":3e2,"note":null}]';
  expect(await read(text, Row)).toEqual([
    { id: 1n, note: 'a' },
    { id: 9007199254740993n, note: null },
    { id: 300n, note: null },
  ]);
});

it.each([
  ['[{"id":1},{"id":1.5}]', { code: 'range', path: 'rows[1].id', offset: 16 }],
  ['[{"id":1.0000000000000000001}]', { code: 'range', path: 'rows[0].id' }],
  ['[{"id":9223372036854775808}]', { code: 'range', path: 'rows[0].id' }],
  ['[{"id":1,"note":5}]', { code: 'mismatch', path: 'rows[0].note' }],
  ['[{}]', { code: 'mismatch', path: 'rows[0].id' }],
  ['[{"id":1,"id":2}]', { code: 'malformed' }],
])('refuses %s', async (text, error) => {
  await expect(read(text, Row)).rejects.toMatchObject(error);
});

it('refuses NaN in a float field when asked to', () => {
  expect(() => json.codec(t.f64, { nonFinite: 'refuse' }).encode(NaN)).toThrow(/JSON has no NaN/);
  expect(() => json.codec(t.f64, { nonFinite: 'null' as never })).toThrow(/nonFinite must be one of/);
});
