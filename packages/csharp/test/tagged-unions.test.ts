import { t, toHex } from '@byteloom/core';
import { expect, it } from 'vitest';
import { csharp, printCHeader, printCSharp, view } from '../src/index.js';
import { bytesOf, codecs, error, expectBytes, offsets } from './support.js';

const Shape = t.union({ Dot: t.struct({ x: t.i16 }), Count: t.u8 }, { name: 'Shape' });
const at = (offset, type) => t.hint(type, { csharp: { offset } });
const Overlaid = t.union({ Dot: at(4, t.struct({ x: t.i16 })), Count: at(4, t.u8) });

it.each(['marshal', 'memory'] as const)('stores a key and then room for each member in the %s layout', (layout) => {
  expect(offsets(Shape, { layout })).toBe('(key)@0 Dot@4 Count@6 =8');
  expectBytes(Shape, { layout }, { Dot: { x: 5 }, Count: null }, '00000000 0500 00 00');
  expectBytes(Shape, { layout }, { Dot: null, Count: 7 }, '01000000 0000 07 00');
  expectBytes(Shape, { layout, byteOrder: 'big' }, { Dot: null, Count: 7 }, '00000001 0000 07 00');
});

it('lets members share their room, but not that of the key', () => {
  expectBytes(Overlaid, {}, { Dot: null, Count: 7 }, '01000000 07000000');
  expect(printCHeader(Overlaid)).toMatch(/int32_t key;.*\s+union \{/);
  expect(() => csharp.codec(t.union({ A: at(0, t.u8) }))).toThrow(error('schema', /overlaps the union's key/));
});

it('does not look at the bytes of other members', () => {
  const bytes = bytesOf('01000000 ffffffff 07000000');
  for (const codec of codecs(t.union({ Day: t.date, Count: t.u8 }))) {
    expect(codec.decode(bytes)).toEqual({ Day: null, Count: 7 });
  }
});

it('writes only the key and the member with BinaryWriter', () => {
  const Message = t.union({ Id: t.i16, Label: t.string });
  expectBytes(Message, { layout: 'binary-writer' }, { Id: null, Label: 'a' }, '01000000 01 61');
  expect(printCSharp(Message, { layout: 'binary-writer' })).toMatch(/public RecordKey Key;.*\s+public short Id;/);
});

it.each(['memory', 'binary-writer'] as const)('names an unknown key, and wants one member, in %s', (layout) => {
  for (const codec of codecs(Shape, { layout })) {
    expect(() => codec.decode(bytesOf('09000000 00000000'))).toThrow(/\b9\b/);
    expect(() => codec.decodeTable(bytesOf('ffffffff 00000000'))).toThrow(/-1\b/);
    for (const value of [{}, { Dot: { x: 1 }, Count: 1 }]) expect(() => codec.encode(value)).toThrow(/one/);
  }
});

it('writes a union that overlaps another field', () => {
  const Both = t.struct({ shape: at(0, t.nullable(Shape)), bits: at(0, t.nullable(t.u64)) });
  for (const codec of codecs(Both)) {
    expect(toHex(codec.encode({ shape: { Count: 7 } }))).toBe('0100000000000700');
    expect(codec.decode(bytesOf('09000000 00000000'))).toEqual({ shape: null, bits: 9n });
  }
});

it.each([true, false])('switches members in place (generate: %s)', (generate) => {
  const bytes = bytesOf('00000000 0500 00 00');
  const shape = view(Shape, bytes, { generate });
  expect([shape.Dot.x, shape.Count]).toEqual([5, null]);
  shape.Count = 7;
  expect([shape.Dot, shape.Count, toHex(bytes)]).toEqual([null, 7, '0100000000000700']);
  expect(() => (shape.Count = null)).toThrow(/one/);
  expect(() => (shape.Dot = { x: 1e9 })).toThrow(error('range', /^Dot\.x/));
  expect(shape.Count).toBe(7);
  bytes[0] = 9;
  expect(() => shape.Count).toThrow(/\b9\b/);
});
