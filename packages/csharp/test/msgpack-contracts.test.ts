import { fromHex, schemaFromJSON, schemaToJSON, toHex } from '@byteloom/core';
import { describe, expect, it } from 'vitest';
import { checkSample, loadSamples } from '../interop/contracts/check.js';
import { adapter } from '../interop/msgpack-adapter.js';
import { layoutOf, parseCSharp } from '../src/index.js';
import { bytesOf, error } from './support.js';

const parse = (source, options?) => parseCSharp({ name: 'a.cs', source }, { strict: true, ...options }).T;
const codecOf = (source, options?) => adapter.codec(parse(source, options), { generate: true });

describe.each(['samples', 'corners'])('what MessagePack-CSharp wrote for the %s', (name) => {
  const samples = loadSamples(new URL(`./msgpack-${name}.ndjson`, import.meta.url));
  const saved = {
    ...adapter,
    codec: (schema, options) => adapter.codec(schemaFromJSON(schemaToJSON(schema)), options),
  };

  it.each(samples)('is read in case $seed, also through a saved schema', (sample) => {
    expect(checkSample(saved, sample)).toEqual(checkSample(adapter, sample));
  });
});

it.each([
  [
    '[MessagePackObject] class T {\n[Key(0), MessagePackFormatter(typeof(Own))] public Foreign A; }',
    /custom formatter Own.*`object`/,
  ],
  [
    '[MessagePackObject] class T {\n[Key(0), MessagePackFormatter(typeof(TypelessFormatter))] public object A; }',
    /Typeless/,
  ],
  ['[MessagePackObject] class T { [Key(0)] public List<E> A; }\n[MessagePackFormatter(typeof(Own))] enum E { }', /Own/],
  [
    '[MessagePackObject] class T { [Key(0)] public S A; }\n[MessagePackFormatter(typeof(Own<>))] struct S { }',
    /formatter/,
  ],
  ['class T : Base { }\n[MessagePackFormatter(typeof(Own))] class Base { }', /Own/],
  [
    'class NativeGuidFormatter { } [MessagePackObject] class T {\n[Key(0), MessagePackFormatter(typeof(NativeGuidFormatter))] public Guid A; }',
    /custom/,
  ],
  ['[MessagePackObject] class T { }\nclass Own : IMessagePackFormatter<T?> { }', /Own may decide the bytes of T/],
  [
    '[MessagePackObject] class T { [Key(0)] public DateTime[] A; }\nclass Own : IMessagePackFormatter<DateTime> { }',
    /bytes of DateTime/,
  ],
  ['[DataContract] class T { [DataMember(Order = 0)] public int A;\n[DataMember] public int B; }', /an Order, or none/],
  ['[MessagePackObject] class T { [Key(0)] public int A;\n[Key(0)] public int B; }', /B has the same key as A/],
  ['[MessagePackObject(true)] class B { public int A; } class T : B {\npublic new int A; }', /A hides/],
  ['\n[MessagePackObject(true, AllowPrivate = true)] class T { }', /AllowPrivate/],
  ['[MessagePackObject(true)] partial class T {\n[ObservableProperty] int _age; }', /generated property Age/],
  ['class A { }\n[Union(0, "A, Game")] interface T { }', /typeof/],
  ['class A { } class B { } [Union(0, typeof(A))]\n[Union(0, typeof(B))] interface T { }', /repeats/],
  ['class A { } [Union(0, typeof(A))] interface I { }\nclass T : List<I> { }', /without their union keys/],
  ['\n[ProtoContract, DataContract] class T { [DataMember] public int A; }', /contracts: \['msgpack'\]/],
])('refuses with the file and line: %s', (source, reason) => {
  const use = () => codecOf(source, { unions: true });
  expect(use).toThrow(error('schema', reason));
  expect(use).toThrow(/a\.cs:2: /);
});

it.each([
  [
    'that a member names',
    'class U { [MessagePackFormatter(typeof(Own))] T t; } class Own : IMessagePackFormatter<T> { }',
  ],
  [
    'that is generated',
    'class GeneratedResolverGetFormatterHelper { } namespace MessagePack.Formatters { class TFormatter : IMessagePackFormatter<T> { } }',
  ],
])('lets a type be beside a formatter %s', (_, rest) => {
  const codec = codecOf(`[MessagePackObject] class T { [Key(0)] public int A; } ${rest}`);
  expect(codec.decode(fromHex('9105'))).toEqual({ A: 5 });
});

it.each([
  'public Guid B = Guid.NewGuid();',
  'public int B; public T() { B = 4; }',
  'public int B { get => b; set => b = value; } int b = 4;',
  'public int B => 4;',
])('does not guess what an older message lacks for %s', (member) => {
  const codec = codecOf(`[MessagePackObject] class T { [Key(0)] public int A; [Key(1)] ${member} }`);
  expect(() => codec.decode(fromHex('9105'))).toThrow(error('mismatch', /^B: the record lacks/));
});

it('writes a name in place of a [Key] under keyAsPropertyName, and reads either', () => {
  const codec = codecOf('[MessagePackObject(true)] class T { [Key("n")] public int A; }');
  expect(toHex(codec.encode(codec.decode(fromHex('81a16e05'))))).toBe('81a14105');
});

it('keys a generated property by its own name, and not by that of its field', () => {
  const codec = codecOf('[DataContract] partial class T { [ObservableProperty][property: DataMember] int _age; }');
  expect(toHex(codec.encode(codec.decode(fromHex('81a341676505'))))).toBe('81a341676505');
});

// The orders are those of the formatters in MessagePack.Unity.
it.each([
  ['Color32', '94 01 02 03 04', { r: 1, g: 2, b: 3, a: 4 }],
  ['Rect', '94 01 02 03 04', { x: 1, y: 2, width: 3, height: 4 }],
  ['Bounds', '92 93010203 93040506', { center: { x: 1, y: 2, z: 3 }, size: { x: 4, y: 5, z: 6 } }],
  ['Matrix4x4', 'dc0010 000102030405060708090a0b0c0d0e0f', { m00: 0, m10: 1, m01: 4, m23: 14, m33: 15 }],
])("reads Unity's %s", (type, bytes, A) => {
  const codec = codecOf(`using UnityEngine; [MessagePackObject] struct T { [Key(0)] public ${type} A; }`);
  expect(codec.decode(bytesOf(`91 ${bytes}`))).toMatchObject({ A });
});

it('does not take the size of a Bounds for its extents', () => {
  const source = 'using UnityEngine; [MessagePackObject] struct T { [Key(0)] public Bounds A; }';
  expect(() => layoutOf(parse(source))).toThrow(error('schema', /extents.*contracts: \[\]/));
});

it('keeps the layout of a struct that has a [DataContract]', () => {
  const source = '[DataContract] struct T { [DataMember(Order = 0)] public int A; public int B; }';
  expect(layoutOf(parse(source)).size).toBe(8);
  expect(toHex(codecOf(source).encode({ A: 1, B: 2 }))).toBe('9101');
});
