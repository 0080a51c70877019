import { ByteloomError, schemaToJSON } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { csharp, layoutOf, parseCSharp, printCHeader, printCSharp } from '../src/index.js';
import { REAL_WORLD } from './real-world.js';

/** What was thrown that is not our error. */
function strays(source: string): unknown[] {
  const found = [];
  function guarded(run) {
    try {
      return run();
    } catch (error) {
      if (!(error instanceof ByteloomError)) found.push(error);
    }
  }
  for (const schema of Object.values(guarded(() => parseCSharp(source)) ?? {}).slice(-4)) {
    guarded(() => layoutOf(schema));
    guarded(() => printCSharp(schema) + printCHeader(schema));
    for (const layout of ['marshal', 'binary-writer'])
      guarded(() => csharp.codec(schema, { layout }).decode(new Uint8Array(8)));
    if (source.length < 5000 && !source.includes('A0')) guarded(() => schemaToJSON(schema));
  }
  return found;
}

const CONTRACTS = `[ProtoContract(ImplicitFields = ImplicitFields.AllPublic), ProtoInclude(9, typeof(D<int>)), MessagePackObject]
  class B { [Key(0), ProtoMember(1), DefaultValue(1.5f)] public float? a; [Key(1)] public virtual Dictionary<char, B[]> b { get; set; } }
  [ProtoContract] record D<T>([property: ProtoMember(2)] T x) : B; [InlineArray(2)] struct I<T> { T e; }
  [StructLayout(LayoutKind.Explicit)] struct U { [FieldOffset(0)] I<char> a; [FieldOffset(0)] DateTime b; }`;

it.each([REAL_WORLD, CONTRACTS])('answers damaged source with types or a ByteloomError (%#)', (source) => {
  const pieces = source.match(/\w+|\s+|./g);
  const edit = fc.tuple(
    fc.nat(pieces.length),
    fc.nat(2),
    fc.array(fc.constantFrom(...pieces, 'constructor', '__proto__'), { maxLength: 2 }),
  );
  const property = fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
    const damaged = [...pieces];
    for (const [at, removed, added] of edits) damaged.splice(at, removed, ...added.map((piece) => ` ${piece} `));
    expect(strays(damaged.join(''))).toEqual([]);
  });
  fc.assert(property, { numRuns: Number(process.env.FUZZ_RUNS ?? 100), seed: 1 });
});

const many = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join('\n');

it.each([
  [
    'brackets',
    `struct S { int a = ${'('.repeat(1e4)}${')'.repeat(1e4)}; fixed byte b[${'('.repeat(1e4)}1${')'.repeat(1e4)}]; }`,
  ],
  ['namespaces', 'namespace A {'.repeat(1e4) + '}'.repeat(1e4)],
  ['type arguments', `struct S { ${'A<'.repeat(1e4)} x; int y = ${'a<b,'.repeat(3000)}; }`],
  ['interpolations', '$"{'.repeat(1e4) + '$'.repeat(1e5)],
  ['generic expansion', 'struct A0<T> { A0<A0<T>> a; A0<T[]> b; A0<List<T>> c; } struct S { A0<int> a; }'],
  ['doubling structs', `struct A0 { byte a; } ${many(28, (k) => `struct A${k + 1} { A${k} a, b; }`)}`],
  ['chains of types', `${many(1500, (k) => `struct A${k + 1} { A${k} a; string s; }`)} struct A0 { }`],
  [
    'cycles',
    'using X = X; class A : B { } class B : A.C { const int N = M, M = N; fixed byte b[N]; } enum E : E { V = V }',
  ],
])('comes to an end on %s without limit', (_, source) => expect(strays(source)).toEqual([]));
