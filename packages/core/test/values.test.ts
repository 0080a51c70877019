import { describe, expect, it } from 'vitest';
import { t } from '../src/index.js';
import * as plugin from '../src/plugin.js';
import { fault, hex } from './support.js';

const { check, fromHalf, fromNanoseconds, toHalf, toNanoseconds } = plugin;

describe('half precision', () => {
  it("gives IEEE 754's landmarks", () => {
    const bits = [0x0001, 0x03ff, 0x0400, 0x3c00, 0x7bff, 0x8000, 0xc000, 0x7c00, 0x7e00];
    expect(bits.map(fromHalf)).toEqual([2 ** -24, 1023 * 2 ** -24, 2 ** -14, 1, 65504, -0, -2, Infinity, NaN]);
  });

  it('rounds to the nearest value and ties to the even one, between every pair of neighbours', () => {
    const wrong = [];
    for (let bits = 0; bits < 0x7bff; bits++) {
      const middle = (fromHalf(bits) + fromHalf(bits + 1)) / 2;
      const found = [fromHalf(bits), middle * (1 - 2 ** -52), middle, middle * (1 + 2 ** -52), -middle].map(toHalf);
      const even = bits + (bits & 1);
      if (`${found}` !== `${[bits, bits, even, bits + 1, 0x8000 + even]}`) wrong.push(bits);
    }
    expect(wrong).toEqual([]);
  });
});

describe('checks', () => {
  it.each([
    ['u8', -1],
    ['i16', 40000],
    ['i32', 0.5],
    ['u32', NaN],
    ['i64', 2n ** 63n],
    ['u64', 2 ** 53],
    ['f16', 65520],
    ['f32', 1e39],
  ])('refuse to fit %s with %s', (kind, value) => {
    expect(() => check[kind](value)).toThrow(fault('range'));
  });

  it.each([
    ['i32', '1'],
    ['bool', 1],
    ['bytes', [1]],
    ['uuid', '0011'],
    ['decimal', 1.5],
    ['decimal', '1e3'],
    ['decimal', '007'],
  ])('refuse as %s the value %j', (kind, value) => {
    expect(() => check[kind](value)).toThrow(fault('mismatch'));
  });
});

describe('times', () => {
  it('round a Date down, also before 1970', () => {
    expect(fromNanoseconds(t.timestamp(), -1n)).toEqual(new Date(-1));
    expect(toNanoseconds(t.timestamp(), new Date(-2450))).toBe(-2_450_000_000n);
  });

  it('refuse to round or overflow an exact unit', () => {
    expect(fromNanoseconds(t.duration('100ns'), -300n)).toBe(-3n);
    expect(() => fromNanoseconds(t.timestamp('us'), 1500n)).toThrow(fault('range'));
    expect(() => fromNanoseconds(t.timestamp('ns'), 2n ** 63n)).toThrow(fault('range'));
    expect(() => toNanoseconds(t.timestamp(), new Date(NaN))).toThrow(/an invalid Date/);
  });
});

it.each([
  ['32.3800', false, 323800n, 4],
  ['-0.005', true, 5n, 3],
  ['-0', true, 0n, 0],
])('splits and joins the decimal %s', (text, negative, coefficient, scale) => {
  expect(plugin.splitDecimal(text)).toEqual({ negative, coefficient, scale });
  expect(plugin.joinDecimal({ negative, coefficient, scale })).toBe(text);
});

it.each([
  [false, '00112233445566778899aabbccddeeff'],
  [true, '33221100554477668899aabbccddeeff'],
])('lays out a UUID, mixed-endian: %s', (mixed, bytes) => {
  const [text, written] = ['00112233-4455-6677-8899-aabbccddeeff', new Uint8Array(16)];
  plugin.writeUuid(written, 0, text.toUpperCase(), mixed);
  expect([written, plugin.readUuid(hex(bytes), 0, mixed)]).toEqual([hex(bytes), text]);
});
