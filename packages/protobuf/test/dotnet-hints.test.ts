import { t, type Hints, type Schema } from '@byteloom/core';
import { expect, it } from 'vitest';
import { printProto, protobuf } from '../src/index.js';
import { bytes, codecsOf, expectBothWays, expectReads, expectRefused, fault, hexOf } from './support.js';

const hint = (schema: Schema, protobuf: Hints[string]) => t.hint(schema, { protobuf });
const holding = (schema: Schema, hints: Hints[string] = {}) => t.struct({ a: hint(schema, hints) });

const ZEROS = '00000000-0000-0000-0000-000000000000';
const GUID = '00112233-4455-6677-8899-aabbccddeeff';

it('writes a field first, or although it is zero', () => {
  const schema = t.struct({ a: hint(t.i32, { writeZero: true }), b: hint(t.i32, { first: true }) });
  expectBothWays(schema, '10 01 08 00', { a: 0, b: 1 });
});

it('counts a DateOnly from year 1', () => {
  const schema = holding(t.date, { type: 'DateOnly' });
  expectBothWays(schema, '08 ba f2 2b', { a: new Date(0) });
  expectReads(schema, '', { a: new Date('0001-01-01') });
  expectRefused(schema, '08 ff ff ff 07', fault('range', 'DateOnly'));
  for (const codec of codecsOf(schema)) {
    expect(() => codec.encode({ a: new Date('0000-12-31') })).toThrow(fault('range', 'DateOnly'));
  }
});

it('writes times as counts', () => {
  expectBothWays(holding(t.time('100ns'), { type: 'int64' }), '08 05', { a: 5n });
  expectBothWays(holding(t.timestamp(), { type: 'FixedTicks' }), '09 10 27 00 00 00 00 00 00', { a: new Date(1) });
  expect(() => protobuf.codec(holding(t.timestamp(), { type: 'int64' }))).toThrow(fault('schema', 'int64'));
});

it('takes an empty Guid for the one of zeros', () => {
  for (const type of ['GuidString', 'GuidBytes']) expectBothWays(holding(t.uuid, { type }), '0a 00', { a: ZEROS });
  const schema = holding(t.uuid, { type: 'GuidBytes' });
  expectBothWays(schema, '0a 10 00 11 22 33 44 55 66 77 88 99 aa bb cc dd ee ff', { a: GUID });
  expectRefused(schema, '0a 01 00', fault('mismatch', '16 bytes'));
  const digits = hexOf(new TextEncoder().encode(GUID.replaceAll('-', '')));
  expectReads(holding(t.uuid, { type: 'GuidString' }), `0a 20 ${digits}`, { a: GUID });
});

it('gives each row its own copy of a default time', () => {
  for (const codec of codecsOf(holding(t.timestamp(), { default: '1000' }))) {
    codec.decode(bytes('')).a.setTime(5);
    expect(codec.decode(bytes(''))).toEqual({ a: new Date(1000) });
  }
});

it('prints an enum whose default has no name as a number', () => {
  expect(printProto(holding(t.enum({ X: 1, Y: 2 }), { default: 3 }))).toContain('optional int32 a = 1 [default = 3];');
});

it('wraps values in messages and groups', () => {
  expectBothWays(holding(t.nullable(t.i32), { wrap: 'message' }), '0a 00', { a: 0 });
  expectBothWays(holding(t.list(hint(t.nullable(t.i32), { wrap: 'group' }))), '0b 0c 0b 08 00 0c', { a: [null, 0] });
  expect(() => protobuf.codec(holding(t.i32, { wrap: 'box' }))).toThrow(fault('schema', 'box'));
});

it("puts a map's lists and nulls in the entry itself", () => {
  const lists = holding(t.map(t.i32, hint(t.list(t.i32), { packed: false })), { inline: true });
  expectBothWays(lists, '0a 06 08 01 10 02 10 03', { a: new Map([[1, [2, 3]]]) });
  const nulls = holding(t.map(t.i32, t.nullable(t.i32)), { inline: true });
  expectBothWays(nulls, '0a 02 08 01', { a: new Map([[1, null]]) });
});

it('writes an implicit null as nothing, and refuses one as an item, from rows and from columns', () => {
  const schema = holding(t.nullable(t.list(hint(t.nullable(t.i32), { implicit: true }))), { implicit: true });
  const tableOf = (row: object) => {
    const usual = protobuf.codec(holding(t.nullable(t.list(t.nullable(t.i32)))));
    return usual.decodeTable(usual.encodeTable([row]));
  };
  expectBothWays(schema, '', { a: [] });
  for (const codec of codecsOf(schema)) {
    for (const from of [(row) => [row], tableOf]) {
      expect(hexOf(codec.encodeTable(from({ a: null })))).toBe('0a 00');
      expect(() => codec.encodeTable(from({ a: [null] }))).toThrow(fault('mismatch', 'null'));
    }
  }
});

it('reads an omitted field as zero, whatever its type', () => {
  const schema = t.struct({ a: hint(t.any, { omit: true }), b: hint(t.string, { omit: true }), c: t.i32 });
  expectBothWays(schema, '08 01', { a: null, b: '', c: 1 });
});

const Dog = hint(t.struct({ tricks: hint(t.i32, { part: 1 }), age: t.i32 }, { name: 'Dog' }), {
  parts: [{ number: 9, name: 'Dog' }],
});

it('reads a record whose fields are spread over parts', () => {
  expectBothWays(Dog, '4a 02 08 03 08 01', { tricks: 3, age: 1 });
  expectReads(Dog, '08 01 4a 00 4a 02 08 03', { tricks: 3, age: 1 });
  expectRefused(Dog, '52 00 08 01', fault('mismatch', 'expected a Dog in field 9'));
  expectRefused(Dog, '4a 02 0a 00', fault('mismatch', /^tricks: /));
  for (const codec of codecsOf(Dog)) {
    expect(Object.keys(codec.decode(bytes('4a 00')))).toEqual(['tricks', 'age']);
    expect(codec.decodeTable(bytes('0a 06 4a 02 08 03 08 01'), { columns: ['tricks'] }).toRows()).toEqual([
      { tricks: 3 },
    ]);
  }
  expect(() => protobuf.codec(holding(t.i32, { part: 1 }))).toThrow(fault('schema', 'no part 1'));
});

it('keeps unknown fields in the part that had them', () => {
  const hex = '4a 04 08 03 10 07 08 01 18 08';
  for (const codec of codecsOf(Dog)) expect(hexOf(codec.encode({ ...codec.decode(bytes(hex)) }))).toBe(hex);
});

it('tells a record from the same record with parts', () => {
  const Pet = t.struct({ age: t.i32 });
  const schema = t.struct({ pet: Pet, dog: t.hint(Pet, { protobuf: { parts: [{ number: 9 }] } }) });
  expectBothWays(schema, '0a 02 08 01 12 04 4a 00 08 02', { pet: { age: 1 }, dog: { age: 2 } });
});
