import { expect, it } from 'vitest';
import { codecsOf, expectBothWays, expectReads, expectRefused, fault, message, PROTO2 } from './support.js';

it('reads packed, unpacked and mixed runs alike', () => {
  const schema = message('repeated int32 a = 1;');
  expectBothWays(schema, '0a 03 01 02 03', { a: [1, 2, 3] });
  for (const hex of ['08 01 08 02 08 03', '0a 02 01 02 08 03']) expectReads(schema, hex, { a: [1, 2, 3] });
  expectBothWays(message('repeated int32 a = 1;', PROTO2), '08 01 08 02', { a: [1, 2] });
});

it('merges a message that occurs twice, and keeps the last scalar', () => {
  const schema = message('message C { int32 x = 1; int32 y = 2; } C c = 1; string s = 2;');
  expectReads(schema, '0a 02 08 01 0a 02 10 02', { c: { x: 1, y: 2 }, s: '' });
  expectReads(schema, '12 02 61 61 12 01 62', { c: null, s: 'b' });
});

it('reads fields in any order', () => {
  const schema = message('string a = 1; repeated string b = 2; optional bool c = 3;');
  expectReads(schema, '18 01 12 01 78 0a 01 61 12 01 79', { a: 'a', b: ['x', 'y'], c: true });
});

it('tells an absent field from zero only where it tracks presence', () => {
  expectBothWays(message('optional int32 a = 1;'), '', { a: null });
  expectBothWays(message('optional int32 a = 1;'), '08 00', { a: 0 });
  expectBothWays(message('int32 a = 1; bytes b = 2;'), '', { a: 0, b: new Uint8Array() });
});

it('fills in what a map entry lacks, in either order, and keeps the last of a key', () => {
  const schema = message('map<string, string> m = 1;');
  expectReads(schema, '0a 03 0a 01 61', { m: new Map([['a', '']]) });
  expectReads(schema, '0a 03 0a 01 61 0a 06 12 01 62 0a 01 61', { m: new Map([['a', 'b']]) });
  expectBothWays(message('map<int64, int32> m = 1;'), '0a 04 08 05 10 00', { m: new Map([[5n, 0]]) });
  expectReads(message('message C { int32 x = 1; } map<bool, C> m = 1;'), '0a 00', { m: new Map([[false, { x: 0 }]]) });
});

it('keeps the last member of a oneof, and refuses to write two', () => {
  const schema = message('oneof o { int32 a = 1; string b = 2; }');
  expectBothWays(schema, '08 00', { a: 0, b: null });
  expectReads(schema, '08 01 12 00', { a: null, b: '' });
  expectReads(schema, '12 00 08 01', { a: 1, b: null });
  for (const codec of codecsOf(schema)) {
    expect(() => codec.encode({ a: 1, b: '' })).toThrow(fault('mismatch', 'both "a" and "b"'));
    expect(codec.decodeTable(Uint8Array.of(10, 4, 8, 1, 18, 0), { columns: ['a'] }).toRows()).toEqual([{ a: null }]);
  }
});

it('insists on a required field, which may come in a later part', () => {
  const schema = message('message C { required int32 x = 1; } optional C c = 1;', PROTO2);
  expectBothWays(schema, '0a 02 08 00', { c: { x: 0 } });
  expectReads(schema, '0a 00 0a 02 08 07', { c: { x: 7 } });
  expectRefused(schema, '0a 00', fault('mismatch', 'required', { path: 'c.x' }));
});

it('reads and writes groups, under the name that protoc gives them', () => {
  const schema = message('repeated group MyItem = 1 { optional int32 x = 2; } optional MyItem other = 2;', PROTO2);
  expectBothWays(schema, '0b 10 05 0c 0b 0c 12 00', { myitem: [{ x: 5 }, { x: null }], other: { x: null } });
});

it('reads a group in a oneof or an extension, and one with options or a oneof of its own', () => {
  const schema = message(
    `oneof o { group A = 1 [deprecated = true] { oneof p { group B = 1 {} } } int32 group = 2; } extensions 3;`,
    `${PROTO2} extend M { optional group C = 3 { optional string s = 1 [default = "group D = 1 {"]; } }`,
  );
  expectBothWays(schema, '0b 0b 0c 0c 1b 1c', { a: { b: {} }, group: null, c: { s: null } });
});

it('reads extensions as fields', () => {
  const head = `${PROTO2} extend M { optional int32 b = 10; } message N { extend M { repeated bool a = 11; } }`;
  const schema = message('optional int32 a = 1; extensions 10 to 20;', head);
  expectBothWays(schema, '08 01 50 02 58 01', { a: 1, b: 2, '[N.a]': [true] });
});

it('reads and writes a message set', () => {
  const head = `${PROTO2} message E { extend M { optional E e = 100; } optional int32 x = 1; }`;
  const schema = message('option message_set_wire_format = true; extensions 4 to max;', head);
  expectBothWays(schema, '0b 10 64 1a 02 08 07 0c', { e: { x: 7 } });
  expectReads(schema, '0b 1a 02 08 07 10 64 0c', { e: { x: 7 } });
});

it('follows the features of an edition from the file down to the field', () => {
  const schema = message(
    `int32 a = 1;
     int32 b = 2 [features.field_presence = EXPLICIT];
     repeated int32 c = 3 [features.repeated_field_encoding = EXPANDED];
     M d = 4 [features.message_encoding = DELIMITED];`,
    'edition = "2023"; option features.field_presence = IMPLICIT;',
  );
  expectBothWays(schema, '10 00 18 01 18 02 23 24', { a: 0, b: 0, c: [1, 2], d: { a: 0, b: null, c: [], d: null } });
});

it('keeps an enum number that has no name', () => {
  expectBothWays(message('enum E { A = 0; } E e = 1;'), '08 07', { e: 7 });
});
