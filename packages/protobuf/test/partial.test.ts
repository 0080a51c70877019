import { t, type StructNode } from '@byteloom/core';
import { expect, it } from 'vitest';
import { canOmit } from '../src/index.js';
import { codecsOf, fault, hexOf, message, PROTO2 } from './support.js';

const M = message(
  'int32 n = 1; string s = 2; bytes b = 3; repeated int64 list = 4; map<string, M> map = 5; M inner = 6; E e = 7;',
  'syntax = "proto3"; enum E { A = 0; }',
);

it('writes nothing for a list, a map or a proto3 scalar that is left out, at any depth', () => {
  for (const codec of codecsOf(M, { partial: true })) {
    expect(hexOf(codec.encode({}))).toBe('');
    expect(hexOf(codec.encode({ s: undefined, inner: { n: 1 } }))).toBe('32 02 08 01');
    expect(hexOf(codec.encode({ map: new Map([['a', {}]]) }))).toBe('2a 05 0a 01 61 12 00');
    const table = codec.encodeTable([{ n: 1 }, { list: [2] }]);
    expect(hexOf(table)).toBe('0a 02 08 01 0a 03 22 01 02');
    expect(codec.encodeTable(codec.decodeTable(table))).toEqual(table);
  }
});

it('still refuses null, a hole in a list and a missing map value', () => {
  for (const codec of codecsOf(M, { partial: true })) {
    expect(() => codec.encode({ n: null })).toThrow(fault('mismatch', 'n: expected i32, found null'));
    expect(() => codec.encode({ list: [undefined] })).toThrow(fault('mismatch', 'list[0]'));
    expect(() => codec.encode({ map: new Map([['a', undefined]]) })).toThrow(fault('mismatch', 'map[0]'));
  }
});

it('names the option when a strict codec meets such a row', () => {
  for (const codec of codecsOf(M))
    expect(() => codec.encode({ n: 1 })).toThrow(fault('mismatch', /^s: .*partial: true/));
});

it('leaves out a field with a default, which then reads as that', () => {
  for (const codec of codecsOf(message('optional int32 n = 1 [default = 7];', PROTO2, { defaults: true }), {
    partial: true,
  })) {
    expect(codec.decode(codec.encode({}))).toEqual({ n: 7 });
  }
});

it.each([
  ['a required field', (message('required int32 n = 1;', PROTO2) as StructNode).fields[0]!.type],
  ['a list of fixed length', t.list(t.i32, 2)],
  ['a record that is not nullable', t.struct({})],
  ['a time', t.timestamp()],
  ['a UUID', t.uuid],
  ['a field whose zero is written', t.hint(t.i32, { protobuf: { writeZero: true } })],
])('needs %s', (_, field) => {
  expect(canOmit(field)).toBe(false);
  for (const codec of codecsOf(t.struct({ field }), { partial: true })) {
    expect(() => codec.encode({})).toThrow(fault('mismatch', 'field: expected'));
  }
});
