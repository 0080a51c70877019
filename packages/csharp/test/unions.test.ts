import { toHex } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bytesOf, codecs, error, parse } from './support.js';

const union = (...members) =>
  parse(`struct Two { byte a; float b; }
    [StructLayout(LayoutKind.Explicit)] unsafe struct S { ${members.map(([at, field]) => `[FieldOffset(${at})] ${field};`).join(' ')} }`);
const Word = union([0, 'uint bits'], [0, 'float real'], [0, 'bool flag'], [0, 'ushort low'], [2, 'ushort high']);
const memory = { layout: 'memory' };

it('reads every member, and writes whichever are given', () => {
  for (const codec of codecs(Word, memory)) {
    expect(codec.decode(bytesOf('0000803f'))).toEqual({ bits: 0x3f800000, real: 1, flag: false, low: 0, high: 0x3f80 });
    for (const row of [{ real: 1 }, { low: 0, high: 0x3f80 }, { real: 1, bits: 0x3f800000 }])
      expect(toHex(codec.encode(row))).toBe('0000803f');
  }
});

it('refuses members that disagree, and bytes that no member gives', () => {
  for (const codec of codecs(Word, memory)) {
    const edited = { ...codec.decode(bytesOf('0000803f')), real: 2 };
    expect(() => codec.encode(edited)).toThrow(
      error('conflict', /real: 2 contradicts \w+, which shares its bytes\. Give only/),
    );
    expect(() => codec.encode({ bits: 0, flag: true })).toThrow(error('conflict', /flag/));
    expect(() => codec.encode({ bits: 2 ** 31, real: 0 })).toThrow(error('conflict', /contradicts/));
    expect(() => codec.encode({ low: 1 })).toThrow(error('mismatch', /^high/));
    expect(() => codec.encode({ low: -1, bits: 0 })).toThrow(error('range', /^low/));
  }
});

it('reads a member as null when the bytes are no value of its type', () => {
  for (const codec of codecs(union([0, 'long ticks'], [0, 'DateTime when']), memory)) {
    expect(codec.decodeTable(bytesOf('ffffffffffffffff')).toRows()).toEqual([{ ticks: -1n, when: null }]);
  }
});

const FIELDS = [
  'byte #',
  'short #',
  'float #',
  'double #',
  'Half #',
  'bool #',
  'long #',
  'char #',
  'DateTime #',
  'Two #',
  'fixed float #[2]',
];
const members = fc.array(fc.tuple(fc.nat(8), fc.constantFrom(...FIELDS)), { minLength: 1, maxLength: 4 });
const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff, 0xff)), { minLength: 16, maxLength: 16 });

it.each(['marshal', 'memory'])('writes back the bytes that it read (%s), with NaN payloads and odd bools', (layout) => {
  const property = fc.property(members, bytes, (fields, list) => {
    const schema = union(
      [0, 'fixed byte raw[16]'],
      ...fields.map(([at, field], k) => [at, field.replace('#', `f${k}`)]),
    );
    for (const codec of codecs(schema, { layout })) {
      const input = Uint8Array.from(list);
      expect(codec.encode(codec.decode(input))).toEqual(input);
      expect(codec.encodeTable(codec.decodeTable(input))).toEqual(input);
    }
  });
  fc.assert(property, { numRuns: 80, seed: 1 });
});

it('finds bytes for members that are all NaN or true', () => {
  const row = { wide: NaN, narrow: NaN, flag: true };
  for (const codec of codecs(union([0, 'double wide'], [4, 'float narrow'], [7, 'bool flag']), memory)) {
    expect(codec.decode(codec.encode(row))).toEqual(row);
  }
});
