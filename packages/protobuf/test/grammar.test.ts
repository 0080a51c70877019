import { fromHex, t, toHex } from '@byteloom/core';
import { expect, it } from 'vitest';
import { parseProto, protobuf } from '../src/index.js';
import { ACCEPTED, LOOSE, REFUSED } from './grammar-cases.js';
import { codecsOf, expectBothWays, fault, message } from './support.js';

const PROTO3 = 'syntax = "proto3";';

it.each(ACCEPTED)('reads %s', (_, source) => {
  expect(protobuf.codec(parseProto(source).M!).decode(fromHex('0805'))).toMatchObject({ a: 5 });
});

it.each(LOOSE)('reads what protobufjs allows: %s', (source) => {
  expect(protobuf.codec(parseProto(source).M!).decode(fromHex('0805'))).toMatchObject({ a: 5 });
});

it.each(['[packed = "false"];', '[packed = 0];', '{ option packed = false; }'])('does not pack under %s', (options) => {
  expectBothWays(message(`repeated int32 a = 1 ${options}`, PROTO3), '08 01 08 02', { a: [1, 2] });
});

it.each(REFUSED)('refuses %s', (source, reason) => expect(() => parseProto(source)).toThrow(fault('schema', reason)));

it('refuses endless nesting before the stack does', () => {
  expect(() => parseProto('message M {'.repeat(100_000))).toThrow(fault('schema', 'nested more than'));
});

it('reads the additions of edition 2024, and features given as a block', () => {
  const types = parseProto(`edition = "2024"; import option "absent.proto";
    option features = { field_presence: IMPLICIT [pb.cpp] { field_presence: EXPLICIT } };
    local enum E { Z = 0; } export message M { reserved b; int32 a = 1; }`);
  expectBothWays(types.M!, '', { a: 0 });
});

it.each([
  ['import', { n: -3 }],
  ['import public', { far: 5 }],
])('sees a type behind another file only through a public import: %s', (statement, value) => {
  const imports = {
    'outer.proto': `${PROTO3} message T { sint32 n = 1; }`,
    'between.proto': `${PROTO3} ${statement} "far.proto";`,
    'far.proto': `${PROTO3} package p; message T { int32 far = 1; }`,
  };
  const source = `${PROTO3} package p; import "outer.proto"; import "between.proto"; message M { T t = 1; }`;
  expectBothWays(parseProto(source, { imports })['p.M']!, '0a 02 08 05', { t: value });
});

it('still finds a type whose import was left out', () => {
  const imports = { 'b.proto': 'import "c.proto";', 'c.proto': 'message C {}' };
  expectBothWays(message('C c = 1;', `${PROTO3} import "b.proto";`, { imports }), '0a 00', { c: {} });
});

it('has the types of the files of options, without listing them', () => {
  const types = parseProto(
    `${PROTO3} import "google/api/resource.proto"; message M { google.api.ResourceReference r = 1; }`,
  );
  expect(Object.keys(types)).toEqual(['M']);
  expectBothWays(types.M!, '0a 03 12 01 61', { r: { type: '', child_type: 'a' } });
  expect(types['google.api.ResourceDescriptor']!.kind).toBe('struct');
});

it('writes the high number of an item of a message set, and allows it nowhere else', () => {
  const { Bag } = parseProto(`message Bag { option message_set_wire_format = true; extensions 4 to max; }
    message Item { optional int32 n = 1; } extend Bag { optional Item item = 2147483646; }`);
  expectBothWays(Bag!, '0b 10 fe ff ff ff 07 1a 02 08 02 0c', { item: { n: 2 } });
  const high = t.hint(t.i32, { protobuf: { number: 2 ** 29 } });
  for (const schema of [high, t.struct({ high })])
    expect(() => protobuf.codec(schema)).toThrow(fault('schema', '536870911'));
});

it('reads repeated numbers as TypedArrays on request, with the same bytes', () => {
  const body =
    'repeated sint32 a = 1; repeated uint64 b = 2 [packed = false]; repeated float c = 3; repeated bool d = 4;';
  const bytes = '0a020104' + '10071008' + '1a040000c03f' + '220101';
  for (const codec of codecsOf(message(body, PROTO3, { typedArrays: true }))) {
    const row = codec.decode(fromHex(bytes));
    expect(row).toEqual({ a: Int32Array.of(-1, 2), b: BigUint64Array.of(7n, 8n), c: Float32Array.of(1.5), d: [true] });
    expect(toHex(codec.encode(row))).toBe(bytes);
  }
});
