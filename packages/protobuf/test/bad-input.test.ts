import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { bytes, codecsOf, expectRefused, fault, message } from './support.js';

const schema = message('repeated int32 a = 1; M m = 2; string s = 3;');

it.each([
  ['0a 01 80 08 01', 'malformed', 'a varint crosses the end of its field'],
  ['0a 01 80', 'malformed', 'a varint crosses the end of its field'],
  ['00 00', 'malformed', 'number zero'],
  ['0e', 'malformed', 'no wire type 6'],
  ['88 80 80 80 80 00 01', 'malformed', 'over 32 bits'],
  ['08 80 80 80 80 80 80 80 80 80 80 01', 'malformed', 'longer than ten bytes'],
  ['12 02 1a 05 61 61 61 61 61', 'malformed', 'm.s: a value of 5 bytes crosses'],
  ['24', 'malformed', 'group 4 ends, but none is open'],
  ['23 2c', 'malformed', 'group 5 ends, but group 4 is open'],
  ['23 08 01', 'truncated', 'inside group 4'],
  ['08 80', 'truncated', 'inside a varint'],
  ['1a 81 80 80 80 10 61', 'truncated', '4294967297 bytes'],
  ['18 01', 'mismatch', 's: expected a length-delimited value in field 3, found a varint (byte 0)'],
])('refuses %s as %s', (hex, code, text) => expectRefused(schema, hex, fault(code, text)));

it('never reads what an earlier, longer input left behind', () => {
  for (const codec of codecsOf(schema)) {
    codec.decode(bytes('1a 03 61 62 63'));
    expect(() => codec.decode(bytes('1a 03 61'))).toThrow(fault('truncated'));
  }
});

it('limits nesting, in unknown groups too, and so stops a cycle', () => {
  expectRefused(schema, '23'.repeat(100_000), fault('limit', 'deeper than 512'));
  const cycle = { a: [], s: '', m: null };
  cycle.m = cycle;
  for (const codec of codecsOf(schema, { maxDepth: 2 })) {
    expect(codec.decode(bytes('12 00'))).toMatchObject({ m: { m: null } });
    expect(() => codec.decode(bytes('12 02 12 00'))).toThrow(fault('limit'));
    expect(() => codec.encode(cycle)).toThrow(fault('limit'));
  }
});

it('checks a fixed length', () => {
  expectRefused(t.struct({ a: t.vector(t.u8, 3) }), '0a 02 01 02', fault('mismatch', 'expected 3 items, found 2'));
});
