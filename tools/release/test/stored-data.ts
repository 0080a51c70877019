import { t } from '@byteloom/core';

// What the files in stored/ hold. They are never rewritten, so neither is this.

const Part = t.struct({ label: t.string, parts: t.list(t.lazy(() => Part)) }, { name: 'Part' });

const fixed = {
  ...{ flag: t.bool, i8: t.i8, u8: t.u8, i16: t.i16, u16: t.u16, i32: t.i32, u32: t.u32, i64: t.i64, u64: t.u64 },
  ...{ f16: t.f16, f32: t.f32, f64: t.f64, id: t.uuid, price: t.decimal, date: t.timestamp() },
  span: t.duration('100ns'),
  mode: t.enum({ Off: 0, On: 1 }, t.u8),
  point: t.vector(t.f32, 2),
  corners: t.list(t.struct({ x: t.i16, y: t.i16 }), 2),
};

export const Fixed = t.struct(fixed, { name: 'Fixed' });

export const Full = t.struct(
  {
    ...fixed,
    text: t.hint(t.string, { example: { kept: [1, 'two'] } }),
    raw: t.bytes,
    tick: t.timestamp('100ns'),
    gate: t.nullable(t.u8),
    tags: t.list(t.string),
    samples: t.vector(t.f64),
    counts: t.map(t.string, t.i32),
    part: Part,
  },
  { name: 'Full' },
);

export const fixedRows = [0, 1].map((n) => ({
  ...{ flag: n === 1, i8: n && -128, u8: n && 255, i16: n && -32768, u16: n && 65535, i32: n && -(2 ** 31) },
  ...{ u32: (2 ** 32 - 1) * n, i64: -(2n ** 63n) * BigInt(n), u64: (2n ** 64n - 1n) * BigInt(n) },
  ...{ f16: 1.5 * n, f32: 0.25 * n, f64: Math.PI * n },
  id: '00112233-4455-6677-8899-aabbccddeeff',
  price: n ? '-32.3800' : '0',
  date: new Date(n ? '2019-03-14T19:00:00.123Z' : 0),
  span: -123456789n * BigInt(n),
  mode: n ? 7 : 1,
  point: Float32Array.of(n, -2.5),
  corners: [
    { x: n, y: 2 },
    { x: 3, y: -4 },
  ],
}));

export const fullRows = fixedRows.map((row, n) => ({
  ...row,
  text: n ? '=größe, "😀"\n' : '',
  raw: n ? Uint8Array.of(0, 255) : new Uint8Array(),
  tick: 15525900001234567n * BigInt(n),
  gate: n ? 0 : null,
  tags: n ? ['a', ''] : [],
  samples: n ? Float64Array.of(0.1, 3) : new Float64Array(),
  counts: new Map(n ? [['a', -1]] : []),
  part: { label: 'top', parts: n ? [{ label: 'inner', parts: [] }] : [] },
}));
