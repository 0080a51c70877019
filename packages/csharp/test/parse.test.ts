import { schemaFromJSON, schemaToJSON, t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { layoutOf, parseCSharp } from '../src/index.js';
import { REAL_WORLD } from './real-world.js';
import { error, offsets, parse } from './support.js';

const EXPECTED =
  'Magic@0 a@4 b@5 Position@6 Kind@30 Name@31 Count@41 class@43 Lazy@45 IHas.Tag@49 Wheels@50 Last@58 =59';

it('finds the fields that take room among all the code around them', () => {
  const types = parseCSharp(REAL_WORLD);
  expect(Object.keys(types)).toEqual(['Vector3', 'Frame', 'Kinds']);
  expect(offsets(types.Frame)).toBe(EXPECTED);
  expect(types['Game.Net.Wire.Frame']).toBe(types.Frame);
});

it.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${REAL_WORLD}`)],
  ['UTF-16', Buffer.from(`\ufeff${REAL_WORLD}`, 'utf16le')],
  ['a code page in its comments', Buffer.from(REAL_WORLD, 'latin1')],
  ['CRLF', REAL_WORLD.replaceAll('\n', '\r\n')],
  ['CR', REAL_WORLD.replaceAll('\n', '\r')],
])('reads a file saved with %s', (_, file) => expect(offsets(parseCSharp(file).Frame)).toBe(EXPECTED));

it('follows #if, #elif and #define', () => {
  const source = `#define OWN\nstruct S {\n#if A && !(B || false) // note\nbyte a;\n#elif B == true\n#if OWN\nshort b;\n#else\n{ "\n#endif\n#else\nint c;\n#endif\n}`;
  expect([['A'], ['A', 'B'], []].map((symbols) => offsets(parse(source, { symbols })))).toEqual([
    'a@0 =1',
    'b@0 =2',
    'c@0 =4',
  ]);
});

it('puts the parameters of a record first, and heeds field targets', () => {
  expect(
    offsets(parse('namespace N; readonly record struct S(byte A, int B = 2) { public short C { get; init; } }')),
  ).toBe('A@0 B@4 C@8 =12');
  expect(offsets(parse('record struct S(byte A, int B) { public byte A { get; } = A; }'))).toBe('B@0 A@4 =8');
  expect(offsets(parse('struct S(int a) { int A = a; }'))).toBe('A@0 =4');
  const source = `[StructLayout(LayoutKind.Explicit)] record struct S([field: FieldOffset(4)] int A) {
    [field: FieldOffsetAttribute(0x1)] public byte B { get; init; } }`;
  expect(offsets(parse(source))).toBe('A@4 B@1 =8');
});

it.each([
  ['1 + 2 * 3 - 8 / 4 % 3', 5],
  ['(int)Kind.C << 1 | 1', 13],
  ['(N) - 1', 2],
  ['sizeof(long) + sizeof(Kind)', 9],
  ['byte.MaxValue - 0b1111_0000', 15],
  ["unchecked((byte)~0xF0) ^ '\\x1'", 14],
  ['-1 >>> 29', 7],
  ['Limits.Twice', 6],
])('works out the length %s', (length, size) => {
  const source = `using static Limits; static class Limits { public const int Twice = N * 2, N = 3; } enum Kind : byte { A, B = 5, C }
    unsafe struct S { fixed byte a[${length}]; }`;
  expect(layoutOf(parse(source)).size).toBe(size);
});

it("lets a type's attributes use its own constants, which hide those around it", () => {
  const inner = '[StructLayout(LayoutKind.Sequential, Size = Len)] struct S { const int Len = 96; int a; }';
  expect(offsets(parse(inner))).toBe('a@0 =96');
  expect(offsets(parse(`class Outer { const int Len = 8; ${inner} }`))).toBe('a@0 =96');
  expect(layoutOf(parse('[InlineArray(N)] struct S { const int N = 3; int first; }')).size).toBe(12);
});

it("follows another type's constants, and a decompiler's numbers, in attributes", () => {
  const source = `static class K { const CharSet Text = Wide, Wide = CharSet.Unicode; const UnmanagedType Flag = UnmanagedType.U1; }
    [StructLayout(0, CharSet = K.Text)] struct S {
      [MarshalAs(K.Flag)] bool a; [MarshalAs(3)] bool b; [MarshalAs((UnmanagedType)23, SizeConst = 4)] string c; }`;
  expect(offsets(parse(source))).toBe('a@0 b@1 c@2 =10');
  expect(() => layoutOf(parse('struct S { const UnmanagedType A = A; [MarshalAs(A)] bool a; }'))).toThrow(
    error('schema', /too deeply/),
  );
});

it.each([
  ['=> All.Sum(field => field.Size);', false],
  ['=> All.Select((field, k) => field.Size * k).Sum();', false],
  ['{ get { foreach (var field in All) return field.Size; return 0; } }', false],
  ['{ get { List<int> field = Find(); return field[0]; } }', false],
  ['{ get { int[] field = Find(); return field[0]; } }', false],
  ['{ get { return field; } set { if (value > field) field = value; else field = 0; } }', true],
  ['{ get => a > field ? field : 0; set => Set(ref field, value); }', true],
])('tells a variable called field from the keyword in %s', (body, takesRoom) => {
  expect(offsets(parse(`struct S { int a; int B ${body} }`))).toBe(takesRoom ? 'a@0 B@4 =8' : 'a@0 =4');
});

it('knows the library types that Win32 and Unity structs use', () => {
  const source = `using System.IO; using System.Drawing; using Time = System.Runtime.InteropServices.ComTypes.FILETIME;
    struct S { FileAttributes a; Time b; Rectangle c; PointF d; UnityEngine.Vector3Int e; }`;
  expect(offsets(parse(source))).toBe('a@0 b@4 c@12 d@28 e@36 =48');
  expect(() => layoutOf(parse('using System.Windows; struct S { Point p; }'))).toThrow(error('schema', /not known/));
});

it('prefers a using inside a namespace to a type outside it', () => {
  expect(offsets(parse('struct Guid { byte a; } namespace N { using System; struct S { Guid g; } }'))).toBe('g@0 =16');
  expect(offsets(parse('using System; struct Guid { byte a; } namespace N { struct S { Guid g; } }'))).toBe('g@0 =1');
});

it('numbers enum members as the compiler does', () => {
  const { A, B, C } = parseCSharp(`enum A { X = 1 << 31, Y, [Obsolete("a, b")] Z = X | 2, W = Other.Unknown, }
    enum B : System.UInt32 { All = ~0u, Top = (uint)1 << 31 } enum C : ulong { Top = 1UL << 63 }`);
  expect([A.members, B.members]).toEqual([
    { X: -(2 ** 31), Y: 1 - 2 ** 31, Z: 2 - 2 ** 31 },
    { All: 2 ** 32 - 1, Top: 2 ** 31 },
  ]);
  expect(C).toBe(t.u64);
});

it('resolves names across files by scope, alias and using', () => {
  const types = parseCSharp([
    'global using Id = System.UInt16; namespace A { struct P { byte x; } struct Only { long x; } } namespace B { struct P { int x; } }',
    'using A; using Q = B.P; namespace B.Inner { struct S { P near; A.P far; Q alias; Id id; global::A.Only only; } }',
    { name: 'c.cs', source: 'using A; using B;\nstruct Unsure { P p; }' },
  ]);
  expect(offsets(types.S)).toBe('near@0 far@4 alias@8 id@12 only@16 =24');
  expect(Object.keys(types)).toEqual(['Only', 'S', 'Unsure', 'A.P', 'B.P']);
  expect(() => types.P).toThrow(error('schema', /"A.P" or "B.P"/));
  expect(() => layoutOf(types.Unsure)).toThrow(error('schema', /Unsure\.p: c\.cs:2: P may be A\.P or B\.P/));
});

it("does not take another library's Vector3 for the built-in", () => {
  expect(() => layoutOf(parse('using Physics; struct S { Vector3 v; }'))).toThrow(
    error('schema', /Vector3 is not known/),
  );
  expect(() => layoutOf(parse('using Vector3 = Physics.Vector3; struct S { Vector3 v; }'))).toThrow(
    error('schema', /not known/),
  );
  expect(offsets(parse('using UnityEngine; struct S { Vector3 v; }').fields[0].type)).toBe('x@0 y@4 z@8 =12');
});

it('instantiates generic types on request', () => {
  const types = parseCSharp(
    'namespace N { struct Box<T> where T : unmanaged { byte tag; T item; } enum E : short {} }',
    {
      instantiate: ['Box<E>', 'N.Box<System.Int64>'],
    },
  );
  expect([offsets(types['Box<E>']), offsets(types['N.Box<System.Int64>'])]).toEqual([
    'tag@0 item@2 =4',
    'tag@0 item@8 =16',
  ]);
  expect(() => parseCSharp('', { instantiate: ['Box<int>'] })).toThrow(error('schema', /Box<int>/));
});

it('uses a lazy reference only to close a cycle', () => {
  const { A } = parseCSharp('class A { B b; } class B { List<A> all; }');
  const B = schemaFromJSON(schemaToJSON(A)).fields[0].type;
  expect([B.kind, B.fields[0].type.item.kind]).toEqual(['struct', 'lazy']);
});

it.each([
  ['struct S {\nint a;', /a\.cs:1: \{ is never closed/],
  ['struct S {\n) }', /a\.cs:2: \) does not close the \{ on line 1/],
  ['\n/* struct', /a\.cs:2: a comment never ends/],
  ['\n\n#if A\n', /a\.cs:3: #if has no #endif/],
  [Buffer.from('struct S { int größe; }', 'latin1'), /UTF-8/],
])('refuses a broken file (%#)', (source, message) => {
  expect(() => parseCSharp({ name: 'a.cs', source })).toThrow(error('malformed', message));
});
