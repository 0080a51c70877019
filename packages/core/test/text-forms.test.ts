import fc from 'fast-check';
import { expect, it } from 'vitest';
import { t } from '../src/index.js';
import { fitsDouble, floatText, textFormOf, toDecimal, writeNumber, type LeafNode } from '../src/plugin.js';

it.each<[LeafNode, unknown, string]>([
  [t.timestamp('ns'), 2n ** 63n - 1n, '2262-04-11T23:47:16.854775807Z'],
  [t.timestamp('us'), 2n ** 63n - 1n, '+294247-01-10T04:00:54.775807Z'],
  [t.timestamp('100ns'), -621355968000000000n, '0001-01-01T00:00:00.0000000Z'],
  [t.duration('ns'), -(2n ** 63n), '-PT9223372036.854775808S'],
  [t.duration('us'), 10_000_000n, 'PT10S'],
  [t.enum({ A: 1, Alias: 1 }), 1, 'A'],
  [t.enum({ 1: 5 }), 1, '1.0'],
  [t.f16, 0.0999755859375, '0.1'],
  [t.f32, 3.4028234663852886e38, '3.4028235e+38'],
])('writes and reads %j', (type, value, text) => {
  expect([textFormOf(type).format(value), textFormOf(type).parse(text)]).toEqual([text, value]);
});

it('agrees with Date on every time that it holds', () => {
  const property = fc.property(fc.date({ noInvalidDate: true }), (date) => {
    expect(textFormOf(t.timestamp()).parse(date.toISOString())).toEqual(date);
    expect(textFormOf(t.timestamp('us')).format(1000n * BigInt(+date))).toBe(date.toISOString().replace('Z', '000Z'));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('reads days, hours and minutes in a duration', () => {
  expect(textFormOf(t.duration('us')).parse('P1DT2H3M4.5S')).toBe(93_784_500_000n);
});

it.each<[LeafNode, string, string]>([
  [t.timestamp(), '2025-02-29', 'mismatch'],
  [t.timestamp(), '2025-01-01T24:00', 'mismatch'],
  [t.timestamp('us'), '2025-01-01T00:00:00.0000001Z', 'range'],
  [t.timestamp('ns'), '0001-01-01', 'range'],
  [t.duration('us'), 'P1M', 'mismatch'],
  [t.i32, '0x10', 'mismatch'],
  [t.f64, '', 'mismatch'],
  [t.f64, '1e400', 'range'],
  [t.f64, '1e-400', 'range'],
])('refuses as %j the text %j', (type, text, code) => {
  expect(() => textFormOf(type).parse(text)).toThrow(expect.objectContaining({ code }));
});

it('spells decimals without an exponent and keeps their scale', () => {
  expect(['1.50e1', '-1e-3', '+007.10', '.5', '0e2'].map((text) => toDecimal(text))).toEqual([
    '15.0',
    '-0.001',
    '7.10',
    '0.5',
    '0',
  ]);
});

it('knows which numbers a double gives back', () => {
  const texts = ['0.1', '1.500e3', '0.10000000000000001', '1.0000000000000001', '9007199254740993', '1e400', '1e-400'];
  expect(texts.map(fitsDouble)).toEqual([true, true, true, false, false, false, false]);
});

it('writes numbers that Number reads back', () => {
  const bytes = new Uint8Array(32);
  const property = fc.property(fc.oneof(fc.double(), fc.integer()), (value) => {
    const text = String.fromCharCode(...bytes.subarray(0, writeNumber(bytes, 0, value)));
    expect([text, Number(text)]).toEqual([floatText(value), value]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
