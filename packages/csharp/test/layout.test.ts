import { schemaFromJSON, schemaToJSON, t } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { csharp, layoutOf, parseCSharp } from '../src/index.js';
import { sources } from './random-source.js';
import { error, offsets, parse } from './support.js';

const marshal = { layout: 'marshal' } as const;
const memory = { layout: 'memory' } as const;
const ODD = '[StructLayout(LayoutKind.Sequential, Size = 5)] struct Odd { int a; }';

it("gives the offsets that .NET's own tests assert", () => {
  const types = 'byte short short int byte int double char char char double byte byte decimal char'.split(' ');
  const { fields, size } = layoutOf(
    parse(`struct S { ${types.map((type, k) => `${type} f${k};`).join(' ')} }`),
    marshal,
  );
  expect([fields.map(({ offset }) => offset), size]).toEqual([
    [0, 2, 4, 8, 12, 16, 24, 32, 33, 34, 40, 48, 49, 56, 72],
    80,
  ]);
  expect(offsets(parse('struct S { byte a; Guid b; short c; }'))).toBe('a@0 b@4 c@20 =24');
});

it.each([
  ['[StructLayout(LayoutKind.Sequential, Pack = 2)] struct S { byte a; long b; byte c; }', 'a@0 b@2 c@10 =12'],
  ['[StructLayout(LayoutKind.Sequential, Size = 12)] struct S { long a; uint b; }', 'a@0 b@8 =12'],
  ['[StructLayout(LayoutKind.Sequential, Size = 2)] struct S { long a; byte b; }', 'a@0 b@8 =9'],
  ['[StructLayout(LayoutKind.Explicit)] struct S { [FieldOffset(1)] long a; }', 'a@1 =16'],
  ['[StructLayout(LayoutKind.Explicit, Pack = 2)] struct S { [FieldOffset(1)] long a; }', 'a@1 =10'],
  ['struct E {} struct S { E a; E b; short c; }', 'a@0 b@1 c@2 =4'],
  ['struct S { byte a; Int128 b; Half c; }', 'a@0 b@16 c@32 =48'],
  [
    'using System.Numerics; struct S { byte a; Vector3 b; Matrix4x4 c; Plane d; Complex e; }',
    'a@0 b@4 c@16 d@80 e@96 =112',
  ],
  ['[InlineArray(3)] struct A { short x; } struct S { byte a; A b; byte c; }', 'a@0 b@2 c@8 =10'],
  // As .NET 10 measures it: three items of 5 bytes, in the room of three of 8.
  [`${ODD} [InlineArray(3)] struct A { Odd x; } struct S { A a; byte b; }`, 'a@0 b@24 =28'],
  ['[DataContract] struct S { [DataMember] byte a; int b; [DataMember] short c; }', 'a@0 b@4 c@8 =12'],
  ['struct P<T, U> { T a; U b; } struct S { P<byte, P<byte, long>> a; P<byte, byte> b; }', 'a@0 b@24 =32'],
  [
    'unsafe struct S { byte a; void* b; delegate* unmanaged[Cdecl]<List<int>, void> c; nint d; }',
    'a@0 b@8 c@16 d@24 =32',
  ],
  [
    `[StructLayout(LayoutKind.Sequential)] class B { int a; byte b; }
     [StructLayout(LayoutKind.Sequential, Pack = 1)] class S : B, IDisposable { byte c; short d; }`,
    'a@0 b@4 c@8 d@9 =11',
  ],
])('lays out %s', (source, expected) => expect(offsets(parse(source))).toBe(expected));

it('sizes bool, char and pointers by layout, CharSet and options', () => {
  const S = parse('struct S { bool a; char b; [MarshalAs(UnmanagedType.VariantBool)] bool c; IntPtr d; }');
  expect(offsets(S, marshal)).toBe('a@0 b@4 c@6 d@8 =16');
  expect(offsets(S, { ...memory, pointerSize: 4 })).toBe('a@0 b@2 c@4 d@8 =12');
  const Auto = parse('[StructLayout(LayoutKind.Sequential, CharSet = CharSet.Auto)] struct S { char a, b; }');
  expect(() => layoutOf(Auto)).toThrow(error('schema', /autoCharSet/));
  expect(offsets(Auto, { ...marshal, autoCharSet: 'ansi' })).toBe('a@0 b@1 =2');
  expect(offsets(Auto, { autoCharSet: 'unicode' })).toBe('a@0 b@2 =4');
});

it('shows sizes and padding', () => {
  expect(layoutOf(t.struct({ a: t.u8, b: t.f64, c: t.vector(t.i16, 3) }))).toEqual({
    size: 24,
    align: 8,
    fields: [
      { name: 'a', offset: 0, size: 1 },
      { name: 'b', offset: 8, size: 8 },
      { name: 'c', offset: 16, size: 6 },
    ],
    padding: [
      { offset: 1, size: 7 },
      { offset: 22, size: 2 },
    ],
  });
});

it('asks for a layout only when two are possible and differ, and names the field', () => {
  expect(() => layoutOf(parse('struct S { int Id; bool Active; bool B; }'))).toThrow(
    error('schema', /S is 12 bytes marshalled and 8 in memory, because of bool field Active\. Pass layout/),
  );
  expect(() => layoutOf(parse('struct I { DateTime At; } struct S { I In; }'))).toThrow(
    error('schema', /DateTime field In\.At/),
  );
  expect(offsets(parse('struct S { bool a; [MarshalAs(UnmanagedType.ByValTStr, SizeConst = 2)] string b; }'))).toBe(
    'a@0 b@4 =8',
  );
  expect(offsets(parse('unsafe struct S { bool a; fixed bool b[2]; }'))).toBe('a@0 b@1 =3');
});

it.each([
  ['string x;', {}, /binary-writer.*address.*ByValTStr/],
  ['int[] x;', {}, /ByValArray/],
  ['string x;', memory, /reference/],
  ['List<int> x;', marshal, /ByValArray/],
  ['int? x;', marshal, /null.*bool field/],
  ['Dictionary<int, int> x;', marshal, /no fixed size/],
  ['object x;', marshal, /no layout/],
  ['(int, byte) x;', memory, /tuple/],
  ['DateTimeOffset x;', memory, /differs by runtime/],
  ['Missing x;', memory, /Missing is not known/],
  ['S x;', memory, /contains itself/],
  ['event Action x;', marshal, /event/],
  ['fixed bool x[2];', marshal, /fixed bool/],
  ['fixed char x[2];', marshal, /CharSet\.Unicode/],
  ['fixed byte x[Other.Size];', memory, /Other is not known/],
  ['[FieldOffset(0)] int x;', memory, /Explicit/],
  ['[MarshalAs(UnmanagedType.U1)] int x;', marshal, /I4 or U4/],
  ['[MarshalAs(UnmanagedType.LPStr)] int x;', marshal, /LPStr.*IntPtr/],
  ['[MarshalAs(UnmanagedType.ByValArray, SizeConst = 2)] string x;', marshal, /ByValTStr for a string/],
  ['[MarshalAs(UnmanagedType.ByValArray, SizeConst = 2)] int[] x;', memory, /reference/],
])('refuses %s with the file, line and field, and leaves other types usable', (field, options, reason) => {
  const { S, Good } = parseCSharp({ name: 'a.cs', source: `struct Good { int a; }\nstruct S {\n${field} }` });
  expect(() => csharp.codec(S, options)).toThrow(error('schema', /^S\.x: a\.cs:3: /));
  expect(() => csharp.codec(S, options)).toThrow(reason);
  expect(layoutOf(Good).size).toBe(4);
});

it.each([
  ['[StructLayout(LayoutKind.Auto)] struct S { int a; }', /LayoutKind\.Auto/],
  ['class S { int a; }', /class without/],
  ['[StructLayout(LayoutKind.Sequential)] class S : Header { int a; }', /base class Header/],
  ['[StructLayout(LayoutKind.Sequential, Pack = 3)] struct S { int a; }', /power of two/],
  ['[StructLayout(LayoutKind.Explicit)] struct S { int a; }', /FieldOffset/],
  ['partial struct S { int a; } partial struct S { int b; }', /no defined order/],
  ['struct S { int a; } struct S { int b; }', /also declared/],
  [
    `[StructLayout(LayoutKind.Sequential, CharSet = CharSet.Unicode)] class B { char a; }
     [StructLayout(LayoutKind.Sequential)] class S : B { int b; }`,
    /S\.a: .*the same CharSet/,
  ],
  ['struct S { int a, a; }', /twice/],
  ['struct S(int a) { int Twice => 2 * a; }', /hidden field/],
  ['struct S { public int a public int b; }', /cannot be read/],
  ['struct S { public int a = 1 public int b; }', /cannot be read/],
  ['struct S<T> { T a; }', /instantiate/],
])('refuses %s', (source, reason) => expect(() => layoutOf(parse(source))).toThrow(error('schema', reason)));

it('checks options and hints', () => {
  const S = t.struct({ a: t.u8 });
  for (const options of [
    { layout: 'Marshal' },
    { pointerSize: 2 },
    { byteOrder: 'be' },
    { encoding: 'utf-16' },
    { encoding: 'x' },
  ]) {
    expect(() => csharp.codec(S, options)).toThrow(error('argument', Object.keys(options)[0]));
  }
  expect(() => layoutOf(t.hint(S, { csharp: { Pack: 1 } }))).toThrow(error('schema', /no csharp hint "Pack"/));
  expect(() => layoutOf(t.hint(S, { csharp: { pack: 3 } }))).toThrow(error('schema', /pack cannot be 3/));
  expect(() => layoutOf(t.hint(t.u8, { csharp: { length: 3 } }))).toThrow(error('schema', /does not apply/));
});

it.each(['marshal', 'memory'] as const)('keeps the %s layout through JSON and structured cloning', (layout) => {
  const property = fc.property(sources(layout), ({ source, name }) => {
    const schema = parseCSharp(source)[name];
    for (const copy of [schemaFromJSON(schemaToJSON(schema)), structuredClone(schema)]) {
      expect(layoutOf(copy, { layout })).toEqual(layoutOf(schema, { layout }));
    }
  });
  fc.assert(property, { numRuns: 40, seed: 1 });
});
