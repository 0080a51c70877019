// What a program that does not pass `strict` relies on. The bytes are those that version 0.1.0 wrote for each value.
import { fromHex, schemaFromJSON, schemaToJSON, t, toHex } from '@byteloom/core';
import { describe, expect, it } from 'vitest';
import { loadSamples, usingsOf } from '../interop/contracts/check.js';
import { adapter as msgpack } from '../interop/msgpack-adapter.js';
import { adapter as protobuf } from '../interop/protobuf-adapter.js';
import { csharp, parseCSharp, printCHeader, printCSharp, view } from '../src/index.js';
import { bytesOf, error, expectBytes, offsets, parse } from './support.js';

const STRICT = { strict: true };
const codecOf = (adapter, source, options?) => adapter.codec(parse(source, options), { generate: true });

function expectMessage(codec, value, hex) {
  expect(toHex(codec.encode(value))).toBe(hex);
  expect(codec.decode(fromHex(hex))).toEqual(value);
}

describe('a layout does not depend on a [DataContract]', () => {
  const property = '[DataMember(Order = 1)] public int A { get => a; set => a = value; }';

  it.each([
    ['struct S { [DataMember(Order = 1)] public char C; public short B; }', { C: 'a', B: 2 }, '61 0200'],
    ['unsafe struct S { [DataMember(Order = 1)] public fixed char C[2]; }', { C: 'ab' }, '6162'],
    ['class S { [DataMember(Order = 1)] public int A; public string B; }', { A: 1, B: 'x' }, '01000000 0178'],
    ['class S { [DataMember(Order = 1)] public List<int>? A; }', { A: [1] }, '01 01000000 01000000'],
    [`class S { int a; ${property} }`, { a: 1 }, '01000000'],
    [
      'class S { List<S> kids; [DataMember(Order = 1)] public List<S> Kids => kids; }',
      { kids: [{ kids: [] }] },
      '01000000 00000000',
    ],
  ])('%s', (source, value, hex) => {
    for (const contracts of [undefined, ['msgpack'], ['protobuf']]) {
      const schema = schemaFromJSON(schemaToJSON(parse(`[DataContract] ${source}`, { contracts })));
      expectBytes(schema, { layout: 'binary-writer' }, value, hex);
    }
  });

  it('in offsets, views and printed declarations', () => {
    const source = `struct S { byte z; int a; ${property} }`;
    const [S, plain] = [parse(`[DataContract] ${source}`), parse(source)];
    expect(offsets(S)).toBe('z@0 a@4 =8');
    expect(view(t.list(S), bytesOf('01000000 02000000')).get(0)).toEqual({ z: 1, a: 2 });
    for (const print of [printCSharp, printCHeader]) expect(print(S)).toBe(print(plain));
  });

  it('with a base class', () => {
    const head = '[DataContract, StructLayout(LayoutKind.Sequential)] class';
    expect(offsets(parse(`${head} B { ${property} int a; byte z; } ${head} S : B { byte c; }`))).toBe(
      'a@0 z@4 c@8 =12',
    );
  });

  it('while the serializers still get its members', () => {
    const source = `[DataContract] class S { int a; S parent; ${property} [DataMember(Order = 2)] public int?[] B; }`;
    expectMessage(codecOf(protobuf, source), { a: null, parent: null, A: 5, B: [6] }, '08051006');
    expectMessage(codecOf(msgpack, source, STRICT), { A: 5, B: [6] }, '93c0059106');
    expect(() => codecOf(protobuf, source).encode({ a: 5, B: [] })).toThrow(/^A: /);
  });

  it('or say that a char needs strict', () => {
    const source = '[DataContract] struct S { [DataMember(Order = 1)] public char C; }';
    expect(() => codecOf(protobuf, source)).toThrow(error('schema', /line 1: .*strict: true/));
    expectMessage(codecOf(protobuf, source, STRICT), { C: 97 }, '0861');
  });
});

describe('MessagePack', () => {
  it.each([
    ['DateOnly', 738948, new Date('2024-03-04'), 'ce000b4684'],
    ['TimeOnly', 5, 5n, '05'],
    ['(int, string)', [1, 'a'], { Item1: 1, Item2: 'a' }, '9201a161'],
    ['List<KeyValuePair<int, int>>', [[1, 2]], [{ Key: 1, Value: 2 }], '91920102'],
    ['Stack<long>', [1], [1n], '9101'],
    ['UnityEngine.Color32', [1, 2, 3, 4], { r: 1, g: 2, b: 3, a: 4 }, '9401020304'],
  ])('types %s only with strict', (type, untyped, typed, hex) => {
    const source = `[MessagePackObject] class S { [Key(0)] public ${type} A = new(); }`;
    expectMessage(codecOf(msgpack, source), { A: untyped }, `91${hex}`);
    expectMessage(codecOf(msgpack, source, STRICT), { A: typed }, `91${hex}`);
    const plain = `class S { public ${type} A; }`;
    expectMessage(codecOf(msgpack, plain), { A: untyped }, `81a141${hex}`);
    expectMessage(codecOf(msgpack, plain, { contracts: ['contractless'] }), { A: typed }, `81a141${hex}`);
  });

  it('refuses a type for a formatter only if other code names that', () => {
    const source = `[MessagePackObject] class S { [Key(0)] public int A; }
      class Own : IMessagePackFormatter<S> { public static Own Instance = new Own(); }`;
    expectMessage(codecOf(msgpack, source), { A: 1 }, '9101');
    const used = `${source} class Setup { object all = CompositeResolver.Create(Own.Instance); }`;
    expect(() => codecOf(msgpack, used)).toThrow(/Own may decide/);
  });

  it('reads a [DataContract] that is also a [ProtoContract]', () => {
    const source = '[ProtoContract, DataContract] class S { [ProtoMember(2), DataMember] public List<int> B; }';
    expectMessage(codecOf(msgpack, source), { B: [2] }, '81a1429102');
    expectMessage(codecOf(protobuf, source), { B: [2] }, '1002');
  });

  it('gives way to protobuf-net where the two disagree about a member of such a type', () => {
    const source = `readonly record struct Pair(char A);
      [ProtoContract, DataContract] class S { [DataMember(Order = 1)] public Pair P; }`;
    expectMessage(codecOf(protobuf, source, STRICT), { P: { A: 97 } }, '0a020861');
    expect(() => codecOf(msgpack, source, STRICT)).toThrow(/different forms.*contracts: \['msgpack'\]/);
  });

  it('keeps the read-only members of a map, which a message may lack', () => {
    const codec = codecOf(msgpack, '[MessagePackObject(true)] class S { public int A; public int B => 1; }');
    expectMessage(codec, { A: 1, B: 1 }, '82a14101a14201');
    expect(codec.decode(fromHex('81a14101'))).toEqual({ A: 1, B: null });
  });
});

describe('protobuf', () => {
  it.each([
    ['List<List<int>>', [[1, 2], [3]], '0a040a0201020a030a0103'],
    ['List<List<DateTime>>', [[new Date(5)]], '0a060a04080a1004'],
    ['List<Dictionary<int, string>>', [new Map([[1, 'a']])], '0a070a050801120161'],
    ['Memory<int>', Int32Array.of(1, 2), '08010802'],
    ['Half', 1.5, '0d0000c03f'],
    ['Int128', '5', '0a0135'],
    ['System.Numerics.Vector3', { X: 1, Y: 2, Z: 3 }, '0a0f0d0000803f15000000401d00004040'],
    ['Plain', { X: 1, Y: 's' }, '0a050801120173'],
  ])('carries a %s, which protobuf-net cannot', (type, A, hex) => {
    const source = `[ProtoContract] class S { [ProtoMember(1)] ${type} A; } class Plain { public int X; public string Y; }`;
    expectMessage(codecOf(protobuf, source), { A }, hex);
  });

  it('refuses a base class that is not in the sources only with strict', () => {
    const source = (base) => `[ProtoContract] class S : ${base} { [ProtoMember(1)] int A; }`;
    expectMessage(codecOf(protobuf, source('Missing')), { A: 1 }, '0801');
    expectMessage(codecOf(protobuf, source('Extensible'), STRICT), { A: 1 }, '0801');
    expect(() => codecOf(protobuf, source('Missing'), STRICT)).toThrow(/Missing is not known/);
  });

  it('reads what protobuf-net wrote for random contracts', () => {
    for (const sample of loadSamples(new URL('./protobuf-net.ndjson', import.meta.url))) {
      const schema = parseCSharp(`${usingsOf(protobuf)} ${sample.source}`, sample.parseOptions)[sample.root];
      try {
        const codec = protobuf.codec(schema, { generate: false });
        for (const { hex, expected } of sample.values) expect(codec.decode(fromHex(hex))).toMatchObject(expected);
      } catch (error) {
        if (!/strict: true/.test(error.message)) throw error;
      }
    }
  });
});

it('takes a blank partial struct for empty, unless strict', () => {
  expect(offsets(parse('partial struct S { }'))).toBe('=1');
  expect(() => offsets(parse('partial struct S { }', STRICT))).toThrow(/is partial/);
});

it("keeps the fields of a class that only implements a collection's interface", () => {
  expectBytes(parse('class S : ICollection<int> { int a; }'), { layout: 'binary-writer' }, { a: 1 }, '01000000');
});

it('names strict for a member that a layout needs typed', () => {
  const use = () => csharp.codec(parse('class S { DateOnly A; }'), { layout: 'binary-writer' });
  expect(use).toThrow(error('schema', /DateOnly.*strict: true/));
});

it.each([
  [() => parseCSharp('', { union: true }), 'unions'],
  [() => parseCSharp('', { doc: true }), 'docs'],
  [() => printCSharp(t.i32, { Layout: 'memory' }), 'layout'],
  [() => printCHeader(t.i32, { Name: 'a' }), 'name'],
])('refuses a misspelt option (%#)', (call, name) => expect(call).toThrow(`Did you mean ${name}?`));
