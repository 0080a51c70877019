import { t } from '@byteloom/core';
import fc from 'fast-check';
import protobufjs from 'protobufjs';
import { expect, it } from 'vitest';
import { protobuf } from '../src/index.js';
import { codecsOf, expectBothWays, expectReads, expectRefused, fault, hexOf, message } from './support.js';

it.each([
  ['int64', '08 05', 5n],
  ['int32', '08 96 01', 150],
  ['int32', '08 ff ff ff ff ff ff ff ff ff 01', -1],
  ['int32', '08 80 80 ff ff ff ff ff ff ff 01', -16384],
  ['int32', '08 ff ff fe ff ff ff ff ff ff 01', -16385],
  ['int64', '08 fe ff ff ff ff ff ff ff ff 01', -2n],
  ['sint32', '08 ff ff ff ff 0f', -2147483648],
  ['sint64', '08 03', -2n],
  ['uint32', '08 ff ff ff ff 0f', 4294967295],
  ['uint64', '08 ff ff ff ff ff ff ff ff ff 01', 2n ** 64n - 1n],
  ['fixed32', '0d fe ff ff ff', 4294967294],
  ['sfixed64', '09 fe ff ff ff ff ff ff ff', -2n],
  ['float', '0d 00 00 c0 3f', 1.5],
  ['double', '09 00 00 00 00 00 00 00 80', -0],
  ['bool', '08 01', true],
  ['string', '0a 04 ef bb bf 41', '\ufeffA'],
  ['bytes', '0a 02 00 ff', Uint8Array.of(0, 255)],
])('reads and writes %s as %s', (type, hex, a) => expectBothWays(message(`${type} a = 1;`), hex, { a }));

it('takes the low half of a longer varint for a 32-bit type, and any bit for a bool', () => {
  expectReads(message('int32 a = 1;'), '08 81 80 80 80 20', { a: 1 });
  expectReads(message('bool a = 1;'), '08 80 80 80 80 20', { a: true });
});

it('writes the same integers as protobufjs', () => {
  const types = ['int64', 'sint64', 'sfixed64'] as const;
  const codecs = types.map((type) => codecsOf(message(`optional ${type} a = 1;`)));
  const values = fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(0n, 63n)).map(([v, bits]) => v >> bits);
  const property = fc.property(values, fc.nat(2), (a, k) => {
    const writer = protobufjs.Writer.create().uint32(k === 2 ? 9 : 8);
    const expected = writer[types[k]!](String(a)).finish();
    for (const codec of codecs[k]!) {
      expect(hexOf(codec.encode({ a }))).toBe(hexOf(expected));
      expect(codec.decode(expected)).toEqual({ a });
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('widens the length of text whose UTF-8 crosses 127 or 16,383 bytes', () => {
  for (const count of [42, 43, 127, 5461, 5462]) {
    const a = '€'.repeat(count);
    const expected = protobufjs.Writer.create().uint32(10).string(a).finish();
    for (const codec of codecsOf(t.struct({ a: t.string }))) expect(hexOf(codec.encode({ a }))).toBe(hexOf(expected));
  }
});

it('refuses a number that the declared type or the protobuf type does not hold', () => {
  expectRefused(t.struct({ a: t.i16 }), '08 c0 b8 02', fault('range', '40000 does not fit i16', { path: 'a' }));
  const as = (schema, type) => t.struct({ a: t.hint(schema, { protobuf: { type } }) });
  expectRefused(as(t.i64, 'uint64'), '08 ff ff ff ff ff ff ff ff ff 01', fault('range'));
  const misfits = [
    [t.i32, 'uint32', -1],
    [t.i32, 'uint64', -1],
    [t.u32, 'int32', 2 ** 31],
    [t.i64, 'sint32', 2n ** 31n],
    [t.i64, 'fixed64', -1n],
    [t.u64, 'int32', 2n ** 64n - 1n],
    [t.u64, 'uint32', 2n ** 32n],
  ] as const;
  for (const [schema, type, a] of misfits) {
    for (const codec of codecsOf(as(schema, type))) expect(() => codec.encode({ a })).toThrow(fault('range'));
  }
});

it('refuses invalid UTF-8 and lone surrogates', () => {
  expectRefused(message('string a = 1;'), '0a 03 ed a0 80', fault('malformed', 'UTF-8'));
  expect(() => protobuf.codec(t.struct({ a: t.string })).encode({ a: '\ud800' })).toThrow(fault('malformed'));
});
