import { outcome } from '@byteloom/contract';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseJson, stringifyJson } from '../src/index.js';

it.each([
  ['needed', [1, 9007199254740993n, 1.5]],
  ['always', [1n, 9007199254740993n, 1.5]],
  ['never', [1, '9007199254740993', 1.5]],
] as const)('keeps integers exact with bigint: %s', (bigint, values) => {
  expect(parseJson('[1,9007199254740993,1.5]', { bigint })).toEqual(values);
});

it('rounds a long number only when asked to', () => {
  const text = '3.141592653589793238';
  expect(() => parseJson(text)).toThrow(/inexact/);
  expect([parseJson(text, { inexact: 'string' }), parseJson(text, { inexact: 'round' })]).toEqual([text, Math.PI]);
});

it('writes what JSON.stringify refuses or loses', () => {
  const value = [2n ** 64n, new Set([1]), new Map([['a', 1]]), new Map([[[], 1]]), Buffer.from('hi'), new Date(0), -0];
  expect(stringifyJson(value)).toBe(
    '[18446744073709551616,[1],{"a":1},[[[],1]],"aGk=","1970-01-01T00:00:00.000Z",-0.0]',
  );
});

it('never turns NaN into null', () => {
  expect(() => stringifyJson({ a: [NaN] })).toThrow(/a\[0\]: JSON has no NaN.*nonFinite/);
  expect(parseJson(stringifyJson([NaN, -Infinity], { nonFinite: 'literal' }))).toEqual([NaN, -Infinity]);
});

it('refuses cycles and deep nesting', () => {
  const cycle: unknown[] = [];
  cycle.push(cycle);
  for (const run of [() => stringifyJson(cycle), () => parseJson('['.repeat(100_000))]) {
    expect(run).toThrow(expect.objectContaining({ code: 'limit' }));
  }
});

it('writes values that both parsers read back', () => {
  const property = fc.property(fc.jsonValue({ stringUnit: 'binary' }), (value) => {
    const text = stringifyJson(value);
    expect([JSON.parse(text), parseJson(text)]).toEqual([value, value]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('accepts the same texts as JSON.parse', () => {
  const unit = fc.constantFrom(...'[]{},:"\\ \n01-+.eu', 'true', 'null', '"a"');
  const property = fc.property(fc.string({ unit, maxLength: 6 }), (text) => {
    let expected: object;
    try {
      const value: unknown = JSON.parse(text);
      expected = outcome(() => value);
    } catch {
      expected = { code: expect.stringMatching(/malformed|truncated/) as string };
    }
    expect(outcome(() => parseJson(text, { inexact: 'round' }))).toMatchObject(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
