import { itHasCodeVersion } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { csharp } from '../src/index.js';

const hinted = (schema, hints) => t.hint(schema, { csharp: hints });

const Fixed = t.struct({
  numbers: t.struct({ a: t.u8, b: t.i64, c: t.f16, d: t.bool, e: hinted(t.i64, { type: 'nint' }) }),
  wide: t.struct({ a: t.uuid, b: t.decimal }),
  times: t.struct({ a: t.timestamp(), b: t.timestamp('100ns'), c: t.date, d: t.time('us'), e: t.duration('100ns') }),
  text: t.struct({ a: hinted(t.string, { length: 4, array: 'InlineArray' }), b: hinted(t.string, { type: 'char' }) }),
  items: t.list(t.union({ A: t.i32, B: t.vector(t.f32, 2) }), 20),
  overlaps: t.struct({ a: hinted(t.i32, { offset: 0 }), b: hinted(t.nullable(t.decimal), { offset: 0 }) }),
});

itHasCodeVersion(csharp, [
  { options: { layout: 'binary-writer' } },
  { schema: Fixed, options: { layout: 'binary-writer', encoding: 'windows-1252' } },
  { schema: Fixed, options: { layout: 'marshal', pointerSize: 4 } },
  { schema: Fixed, options: { layout: 'memory', byteOrder: 'big' } },
  { schema: t.struct({ name: hinted(t.string, { length: 8 }) }) },
  { schema: t.list(Fixed), options: { layout: 'memory' } },
]);
