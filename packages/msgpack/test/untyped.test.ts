import { comparable } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { decode, encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Extension, msgpack, type ExtensionHandler } from '../src/index.js';
import { error, hex, reads, refuses, roundTrips, writes } from './support.js';

const codec = msgpack.codec(t.any);

it('agrees with @msgpack/msgpack on JSON data', () => {
  const check = (text: string) => {
    const value: unknown = JSON.parse(text.replaceAll('__proto__', 'proto'));
    expect(codec.encode(value)).toEqual(encode(value));
    expect(comparable(codec.decode(encode(value)))).toEqual(comparable(decode(encode(value))));
  };
  fc.assert(fc.property(fc.json({ stringUnit: 'binary' }), check), { seed: 1, numRuns: 200 });
});

it('tells apart keys that differ only in the middle', () => {
  const value = Object.fromEntries(Array.from({ length: 5000 }, (_, k) => [`head${'-'.repeat(k % 20)}${k}tail`, k]));
  reads(t.any, encode([value, value]), [value, value]);
});

it('makes __proto__ an own property', () => {
  const bytes = hex('81 a9 5f5f70726f746f5f5f 01');
  const value = codec.decode(bytes);
  expect(Object.entries(value as object)).toEqual([['__proto__', 1]]);
  expect(codec.encode(value)).toEqual(bytes);
});

it('keeps keys that are not text, in a Map', () => {
  roundTrips(t.any, '81 01 02', new Map([[1, 2]]));
  roundTrips(t.any, '83 a161 01 c3 02 a162 03', new Map<unknown, number>().set('a', 1).set(true, 2).set('b', 3));
});

it('keeps an unknown extension, even of a type that msgpackr uses', () => {
  roundTrips(t.any, 'd4 05 01', new Extension(5, Uint8Array.of(1)));
  roundTrips(t.any, 'c7 01 72 40', new Extension(0x72, Uint8Array.of(0x40)));
});

it('keeps a time that a Date cannot hold', () => {
  roundTrips(t.any, 'c7 0c ff 00000000 7fffffffffffffff', new Extension(-1, hex('00000000 7fffffffffffffff')));
  roundTrips(t.any, 'd7 ff 00000004 00000000', new Extension(-1, hex('00000004 00000000')), { exactTime: true });
});

it('writes typed arrays and class instances as standard types', () => {
  writes(t.any, [Int16Array.of(-1, 2), new ArrayBuffer(1), new Map()], '93 92ff02 c40100 80');
  writes(t.any, Object.assign(Object.create({ inherited: 1 }), { a: 1 }), '81 a161 01');
});

it('names the place of a value that has no type', () => {
  for (const value of [undefined, new Set(), () => 1, Symbol(), /x/]) {
    expect(() => codec.encode({ a: [value] })).toThrow(error({ code: 'mismatch', path: 'a[0]' }));
  }
  expect(() => codec.encode(2n ** 64n)).toThrow(error({ code: 'range' }));
  writes(t.any, { a: undefined, b: 1 }, '81 a162 01', { omitUndefined: true });
});

const sets: ExtensionHandler<Set<unknown>> = {
  type: 5,
  test: (value) => value instanceof Set,
  encode: (set) => withSets.encode([...set]),
  decode: (data) => new Set(withSets.decode(data) as unknown[]),
};
const withSets = msgpack.codec(t.any, { extensions: [sets] });

it('applies a custom extension to its own codec only', () => {
  const bytes = '92 c7 05 05 91 d5 05 91 01 02';
  roundTrips(t.any, bytes, [new Set([new Set([1])]), 2], { extensions: [sets] });
  reads(t.any, bytes, [new Extension(5, hex('91 d5 05 91 01')), 2]);
});

it('reports what a custom extension throws', () => {
  const details = { code: 'malformed', offset: 1, path: '[0]', cause: expect.any(TypeError) };
  refuses(t.any, '91 d4 05 01', details, { extensions: [sets] });
});
