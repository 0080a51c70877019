import { recordSchemas } from '@byteloom/contract';
import { t, toHex } from '@byteloom/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { csharp, layoutOf, parseCSharp, printCHeader, printCSharp } from '../src/index.js';
import { generate, USINGS } from './structs/generate.js';
import { HARNESS } from './structs/trade.js';
import { build, run, save } from './support.js';

const OVERLAPS = `${USINGS}
  public struct Two { public byte A; public float B; }
  [StructLayout(LayoutKind.Explicit, Pack = 4)] public unsafe struct Root {
    [FieldOffset(4)] public long Wide; [FieldOffset(4)] public Two Pair; [FieldOffset(10)] public fixed byte Tail[5];
    [FieldOffset(24)] public Guid Id; [FieldOffset(1)] public byte First; }`;
const UNITY = 'using UnityEngine; struct Root { byte A; Color32 Tint; byte B; Bounds Box; }';

/** Prints a type's size, and then the offset of each public field in order. */
const MEASURE = `${USINGS} using System.Linq; using System.Reflection; using System.Reflection.Emit;
  static class Measure {
    static int InMemory(Type type, FieldInfo field) {
      var method = new DynamicMethod("m", typeof(int), null, typeof(Measure).Module, true);
      var il = method.GetILGenerator();
      var local = il.DeclareLocal(type);
      il.Emit(OpCodes.Ldloca, local); il.Emit(OpCodes.Ldflda, field); il.Emit(OpCodes.Ldloca, local);
      il.Emit(OpCodes.Sub); il.Emit(OpCodes.Conv_I4); il.Emit(OpCodes.Ret);
      return (int)method.Invoke(null, null);
    }
    public static void Print(Type type, bool marshal) {
      var offsets = type.GetFields().OrderBy(field => field.MetadataToken)
        .Select(field => marshal ? (int)Marshal.OffsetOf(field.DeclaringType, field.Name) : InMemory(type, field));
      Console.WriteLine(string.Join(" ", offsets.Prepend(marshal ? Marshal.SizeOf(type) : RuntimeHelpers.SizeOf(type.TypeHandle))));
    }
  }`;

const Shape = t.union({ Circle: t.struct({ r: t.f64 }), Flag: t.bool, Day: t.date }, { name: 'Shape' });
const Event = t.struct({ day: t.date, at: t.time('us'), shape: Shape }, { name: 'Event' });
const EVENT = { day: new Date('2024-03-04'), at: 34_200_000_000n, shape: { Circle: { r: 1.5 } } };

describe.each(['marshal', 'memory'] as const)('%s', (layout) => {
  const options = { name: 'Root', layout, autoCharSet: process.platform === 'win32' ? 'unicode' : 'ansi' } as const;
  const sources = [...generate(layout, 60, 1).map(({ source }) => `${USINGS}\n${source}`), OVERLAPS, UNITY];
  const records = recordSchemas({
    leaves: [t.u8, t.i16, t.f64, t.bool, t.uuid, t.date, t.time('us'), t.enum({ 'a b': 1, int: 2 }, t.u8)],
    containers: ['struct', 'fixed vector', 'fixed list'],
  });
  const unions = records.map(({ fields }) => t.union(fields.map(({ name, type }) => [name, type])));
  const written = fc.sample(fc.oneof(records, unions), { numRuns: 60, seed: 1 });
  const schemas = [...sources.map((source) => parseCSharp(source).Root), ...written];
  const eventHex = toHex(csharp.codec(Event, { layout }).encode(EVENT));

  const ours = (schema) => {
    const { size, fields } = layoutOf(schema, options);
    return [size, ...fields.map(({ offset }) => offset)];
  };

  it('prints C# that .NET lays out the same', () => {
    const files = schemas.map((schema, k) => [`Case${k}.cs`, `namespace N${k};\n${printCSharp(schema, options)}`]);
    const main = `${schemas.map((_, k) => `Measure.Print(typeof(N${k}.Root), ${layout === 'marshal'});`).join('\n')}
      var shape = new Shape { Key = ShapeKey.Circle, Circle = new() { r = 1.5 } };
      var value = new Event { day = new(2024, 3, 4), at = new(9, 30), shape = shape };
      System.Console.Write(System.Convert.ToHexStringLower(Harness.${layout === 'marshal' ? 'ToMarshalled' : 'ToMemory'}(value)));`;
    const program = build({
      ...Object.fromEntries(files),
      'Event.cs': printCSharp(Event, { layout }),
      'Harness.cs': HARNESS,
      'Measure.cs': MEASURE,
      'Main.cs': main,
    });
    expect(program.run().split(/\r?\n/)).toEqual([...schemas.map((schema) => ours(schema).join(' ')), eventHex]);
  });

  it('prints C whose assertions gcc finds true', () => {
    const files = schemas.map((schema, k) => {
      const header = printCHeader(schema, options);
      const asserted = [...header.matchAll(/(?:sizeof|offsetof)\(Root\b.*?== (\d+)/g)].map(([, value]) => +value);
      expect(asserted.sort()).toEqual(ours(schema).sort());
      return save(`case${k}.c`, header);
    });
    run('gcc', '-std=c11', '-pedantic', '-Wall', '-Werror', '-fsyntax-only', ...files);
  });

  it('prints C that gives the same bytes for a union, a date and a time', () => {
    const source = `${printCHeader(Event, { layout })}
      #include <stdio.h>
      Event value = { .day = 738948, .at = 342000000000, .shape = { .key = Shape_Circle_key, .Circle = { 1.5 } } };
      int main(void) { for (size_t k = 0; k < sizeof value; k++) printf("%02x", ((uint8_t *)&value)[k]); }`;
    run('gcc', '-o', 'event', save('event.c', source));
    expect(run('./event')).toBe(eventHex);
  });
});

it('prints C# that compiles for types with no fixed size', () => {
  const schemas = fc.sample(recordSchemas({ refined: true }), { numRuns: 100, seed: 1 });
  const files = schemas.map((schema, k) => [
    `Case${k}.cs`,
    `namespace N${k};\n${printCSharp(schema, { name: 'Root', layout: 'binary-writer' })}`,
  ]);
  const main = `System.Console.Write(new[] { ${schemas.map((_, k) => `typeof(N${k}.Root)`)} }.Length);`;
  expect(build({ ...Object.fromEntries(files), 'Main.cs': main }).run()).toBe('100');
});
