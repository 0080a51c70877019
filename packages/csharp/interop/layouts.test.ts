import { recordSchemas } from '@byteloom/contract';
import { t } from '@byteloom/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { layoutOf, parseCSharp, printCHeader, printCSharp } from '../src/index.js';
import { sources } from '../test/random-source.js';
import { compile, run, save } from './support.js';

const UNIONS = `using System; using System.Runtime.InteropServices;
  public struct Two { public byte A; public float B; }
  [StructLayout(LayoutKind.Explicit, Pack = 4)] public unsafe struct S {
    [FieldOffset(4)] public long Wide; [FieldOffset(4)] public Two Pair; [FieldOffset(10)] public fixed byte Tail[5];
    [FieldOffset(24)] public Guid Id; [FieldOffset(1)] public byte First; }`;
const CLASSES = `using System.Runtime.InteropServices;
  [StructLayout(LayoutKind.Sequential)] public class Header { public int Id; public byte Kind; }
  [StructLayout(LayoutKind.Sequential)] public class S : Header { public byte Flag; public double Value; }`;

/** For each type, Mono's size and then the offset of each field in order. */
function measure(layout: string, cases: { source: string; name: string }[]): number[][] {
  const files = cases.map(({ source }, k) => save(`case${k}.cs`, `namespace N${k} {\n${source}\n}`));
  const main = `using System; using System.Linq; using System.Reflection; using System.Reflection.Emit; using System.Runtime.InteropServices;
    static class Program {
      static int Run(Action<ILGenerator> emit) {
        var method = new DynamicMethod("m", typeof(int), null, typeof(Program).Module, true);
        var il = method.GetILGenerator(); emit(il); il.Emit(OpCodes.Ret);
        return (int)method.Invoke(null, null);
      }
      static int Offset(Type type, FieldInfo field) => ${layout === 'marshal'} ? (int)Marshal.OffsetOf(field.DeclaringType, field.Name) : Run(il => {
        var local = il.DeclareLocal(type);
        il.Emit(OpCodes.Ldloca, local); il.Emit(OpCodes.Ldflda, field); il.Emit(OpCodes.Ldloca, local); il.Emit(OpCodes.Sub); il.Emit(OpCodes.Conv_I4);
      });
      static void Main() {
        foreach (var type in new[] { ${cases.map(({ name }, k) => `typeof(N${k}.${name})`).join(', ')} }) {
          var size = ${layout === 'marshal'} ? Marshal.SizeOf(type) : Run(il => il.Emit(OpCodes.Sizeof, type));
          var offsets = type.GetFields().OrderBy(field => field.MetadataToken).Select(field => Offset(type, field));
          Console.WriteLine(size + " " + string.Join(" ", offsets));
        }
      }
    }`;
  const lines = run('mono', compile(save('main.cs', main), ...files)).trim();
  return lines.split('\n').map((line) => line.split(' ').map(Number));
}

describe.each(['marshal', 'memory'] as const)('%s', (layout) => {
  const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { numRuns, seed: 1 });
  const extra = (layout === 'marshal' ? [UNIONS, CLASSES] : [UNIONS]).map((source) => ({ source, name: 'S' }));
  const cases = [...sample(sources(layout, { modern: false }), 150), ...extra];
  const parsed = cases.map(({ source, name }) => parseCSharp(source)[name]);
  // Mono has no InlineArray, so lists are printed for the marshalled layout only.
  const containers = ['struct', 'fixed vector', ...(layout === 'marshal' ? ['fixed list'] : [])];
  const written = sample(
    recordSchemas({ leaves: [t.u8, t.i16, t.f64, t.uuid, t.enum({ 'a b': 1, int: 2 }, t.u8)], containers }),
    60,
  );

  const ours = (schema) => {
    const { size, fields } = layoutOf(schema, { layout });
    return [size, ...fields.map(({ offset }) => offset)];
  };

  it('agrees with Mono on random structs', () => {
    expect(parsed.map(ours)).toEqual(measure(layout, cases));
  });

  it('prints C# that Mono compiles to the same layout', () => {
    const schemas = [...parsed, ...written];
    const printed = schemas.map((schema) => ({ source: printCSharp(schema, { name: 'Root', layout }), name: 'Root' }));
    expect(measure(layout, printed)).toEqual(schemas.map(ours));
  });

  it('prints C whose assertions gcc finds true', () => {
    const modern = sample(sources(layout), 60).map(({ source, name }) => parseCSharp(source)[name]);
    const files = [...parsed.slice(-30), ...modern, ...written].map((schema, k) => {
      const header = printCHeader(schema, { name: 'Root', layout });
      const asserted = [...header.matchAll(/(?:sizeof|offsetof)\(Root\b.*?== (\d+)/g)].map(([, value]) =>
        Number(value),
      );
      expect(asserted.sort()).toEqual(ours(schema).sort());
      return save(`case${k}.c`, header);
    });
    run('gcc', '-std=c11', '-pedantic', '-Wall', '-Werror', '-fsyntax-only', ...files);
  });
});
