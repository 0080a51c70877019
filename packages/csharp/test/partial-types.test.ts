import { hintsOf } from '@byteloom/core/plugin';
import { expect, it } from 'vitest';
import { csharp, layoutOf, parseCSharp } from '../src/index.js';
import { error, offsets, parse } from './support.js';

it.each([
  '[GenerateBuffer(3)] partial struct Part;',
  '[StronglyTypedId] readonly partial record struct Part { }',
  '[ValueObject<int>] partial struct Part { static int Count; bool Check() => true; } partial struct Part { }',
  'partial struct Part { int Twice => 2 * Value; }',
  'partial struct Part { int a; [Bits(3)] public partial int Low { get; set; } }',
  '[AutoInlineArray(4)] partial struct Part { float first; }',
  'class Head { int id; } [Packet] partial class Part : Head { }',
])('refuses a type that holds %s', (part) => {
  const { S } = parseCSharp({ name: 'a.cs', source: `struct S { Part p; ushort id; }\n${part}` });
  for (const layout of ['marshal', 'memory', 'binary-writer'] as const) {
    expect(() => csharp.codec(S, { layout })).toThrow(
      error('schema', /^S\.p: a\.cs:2: .*partial.*EmitCompilerGeneratedFiles/),
    );
  }
});

it.each([
  ['[GenerateEquality] partial struct S { int a; }', 'a@0 =4'],
  ['[StronglyTypedId] partial struct S; partial struct S { public long Value { get; } }', 'Value@0 =8'],
  ['[StructLayout(LayoutKind.Sequential, Size = 16)] partial struct S { }', '=16'],
  ['[AutoInlineArray(4)] partial struct S { float first; } [InlineArray(4)] partial struct S;', '=16'],
  ['partial struct S { } partial struct S { }', '=1'],
  ['[MemoryPackable] partial struct S { }', '=1'],
  ['partial struct S { int a; partial int B { get; } } partial struct S { partial int B => a; }', 'a@0 =4'],
  [
    'partial struct S { partial int B { get; set; } } partial struct S { partial int B { get; set => field = value; } }',
    'B@0 =4',
  ],
])('trusts %s', (source, expected) => expect(offsets(parse(source))).toBe(expected));

it('refuses a bodiless type for the serializers, but not an empty message', () => {
  const { Id, Unknown, Ping } = parseCSharp(`[StronglyTypedId] partial struct Id { }
    [MessagePackObject, ProtoContract] partial class Unknown;
    [MessagePackObject, ProtoContract, Opcode(3)] partial class Ping { }`);
  for (const format of ['msgpack', 'protobuf']) {
    for (const type of [Id, Unknown]) expect(() => hintsOf(type, format)).toThrow(/is partial/);
    expect(() => hintsOf(Ping, format)).not.toThrow();
  }
});

it('gives a partial property the attributes of both its halves', () => {
  const definition = '[MessagePackObject] partial class S { [Key(2)] public partial int A { get; set; } }';
  const implementation = 'partial class S { public partial int A { get => 1; set { } } }';
  const whole = parse('[MessagePackObject] class S { [Key(2)] public int A { get; set; } }').fields[0].type;
  for (const sources of [[definition], [definition, implementation], [implementation, definition]]) {
    expect(parse(sources).fields.map(({ type }) => hintsOf(type, 'msgpack'))).toEqual([hintsOf(whole, 'msgpack')]);
  }
});

it.each(['class S { int Level; }', 'struct S { int Level; Tag Tag; } struct Tag { string Name; }'])(
  'says that MemoryPack has a format of its own for %s',
  (type) => {
    const S = parse(`[MemoryPackable] partial ${type}`);
    expect(() => layoutOf(S)).toThrow(error('schema', /^(?!.*binary-writer).*MemoryPack/));
    expect(() => csharp.codec(S, { layout: 'binary-writer' })).toThrow(/MemoryPack/);
  },
);

it('lays out a struct that MemoryPack copies as it is', () => {
  expect(offsets(parse('[MemoryPackable] partial struct S { byte a; int b; }'))).toBe('a@0 b@4 =8');
});
