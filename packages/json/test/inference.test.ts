import { t } from '@byteloom/core';
import { typeName } from '@byteloom/core/plugin';
import { expect, it } from 'vitest';
import { json } from '../src/index.js';
import { read, textOf } from './support.js';

it.each([
  ['[1,null]', 'i32?', [1, null]],
  ['[1,9007199254740993]', 'i64', [1n, 9007199254740993n]],
  ['[18446744073709551615]', 'u64', [18446744073709551615n]],
  ['[-1,18446744073709551615]', 'decimal', ['-1', '18446744073709551615']],
  ['[0.5,9007199254740993]', 'decimal', ['0.5', '9007199254740993']],
  ['[0.12345678901234567890,1e-2]', 'decimal', ['0.12345678901234567890', '0.01']],
  ['[1e400]', 'decimal', ['1'.padEnd(401, '0')]],
  ['[-0,1]', 'f64', [-0, 1]],
  ['[1.0,1e21,0.30000000000000004]', 'f64', [1, 1e21, 0.30000000000000004]],
  ['[1,NaN,"-Infinity"]', 'f64', [1, NaN, -Infinity]],
  ['["NaN","00501"]', 'string', ['NaN', '00501']],
  ['["Up",1776,9007199254740993]', 'any', ['Up', 1776, 9007199254740993n]],
  ['[true,[1e400]]', 'any', [true, ['1e400']]],
  ['[[1],[],[null,2.5]]', 'list<f64?>', [[1], [], [null, 2.5]]],
  [
    '[{"a":1},{"b":true}]',
    'struct',
    [
      { a: 1, b: null },
      { a: null, b: true },
    ],
  ],
  ['[]', 'struct', []],
])('infers %s as %s', async (text, type, rows) => {
  expect(typeName(json.infer(Buffer.from(text)))).toBe(type);
  expect(await read(text)).toEqual(rows);
});

it('keeps the order of keys that look like integers', () => {
  const text = '[\n{"name":"a","2020":1,"1999":{"b":1,"0":2},"__proto__":3}\n]\n';
  const codec = json.codec(json.infer(Buffer.from(text)));
  expect(textOf(codec.encodeTable(codec.decodeTable(Buffer.from(text))))).toBe(text);
});

it('lets the last of many rows decide', () => {
  const bytes = Buffer.from(`[${'{"a":1},'.repeat(100_000)}{"a":0.5,"b":"x"}]`);
  expect(json.infer(bytes)).toEqual(t.struct({ a: t.f64, b: t.nullable(t.string) }));
});

it('takes an object with endless keys for a map', () => {
  const bytes = Buffer.from(JSON.stringify(Array.from({ length: 5000 }, (_, k) => ({ by: { [k]: k } }))));
  expect(json.codec(json.infer(bytes)).decodeTable(bytes).get(4999)).toEqual({ by: new Map([['4999', 4999]]) });
});

it.each(['[{"a":1,"a":2}]', '["\\ud800"]', '[1e999999999]'])('refuses %s, as decoding would', (text) => {
  expect(() => json.infer(Buffer.from(text))).toThrow(expect.objectContaining({ name: 'ByteloomError' }));
});
