import { recordSchemas } from '@byteloom/contract';
import { t } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { layoutOf, parseCSharp, printCHeader, printCSharp } from '../src/index.js';
import { sources } from './random-source.js';
import { parse } from './support.js';

const Reading = t.struct(
  { class: t.u8, 'max value': t.f64, samples: t.vector(t.i16, 2), ok: t.bool },
  { name: 'Reading' },
);

it('prints C# with valid names', () => {
  expect(printCSharp(Reading)).toBe(`using System;
using System.Runtime.InteropServices;

[StructLayout(LayoutKind.Sequential)]
public unsafe struct Reading
{
    public byte @class;
    public double max_value;
    public fixed short samples[2];
    public bool ok;
}
`);
});

it('prints a C header that asserts its size and offsets', () => {
  expect(printCHeader(Reading, { name: 'reading' })).toContain(`#pragma pack(push, 8)
typedef struct reading {
    uint8_t class2;
    uint8_t padding[7];
    double max_value;
    int16_t samples[2];
    int32_t ok; /* bool */
} reading;
#pragma pack(pop)
static_assert(sizeof(reading) == 24, "size of reading");
static_assert(offsetof(reading, class2) == 0, "offset of reading.class2");`);
});

it.each(['marshal', 'memory'] as const)('prints C# that parses back to the same %s layout', (layout) => {
  const parsed = sources(layout).map(({ source, name }) => parseCSharp(source)[name]);
  const written = recordSchemas({
    leaves: [t.u8, t.f64, t.bool, t.uuid, t.f16],
    containers: ['struct', 'fixed list', 'fixed vector'],
  });
  const places = (schema) => layoutOf(schema, { layout }).fields.map(({ offset, size }) => [offset, size]);
  const property = fc.property(fc.oneof(parsed, written), (schema) => {
    expect(places(parse(printCSharp(schema, { name: 'S', layout })))).toEqual(places(schema));
  });
  fc.assert(property, { numRuns: 100, seed: 1 });
});

it('prints types with no fixed size, and a recursive one as a class', () => {
  const Node = t.struct({
    id: t.nullable(t.i32),
    tags: t.map(t.string, t.list(t.uuid)),
    next: t.nullable(t.lazy(() => Node)),
  });
  expect(printCSharp(Node, { name: 'Node' })).toContain(`public class Node
{
    public int? id;
    public Dictionary<string, List<Guid>> tags;
    public Node next;
}`);
});
