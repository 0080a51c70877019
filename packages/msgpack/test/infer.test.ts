import { cut, recordSchemas, valuesOf } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { pack, Packr } from 'msgpackr';
import { expect, it } from 'vitest';
import { msgpack } from '../src/index.js';
import { hex } from './support.js';

it('widens across all rows', () => {
  const rows = [
    { id: 1, size: 1, mixed: 1, tags: [] },
    { id: 2 ** 40, size: 0.5, mixed: 'a', tags: ['x'], late: true },
  ];
  const expected = t.struct({ id: t.i64, size: t.f64, mixed: t.any, tags: t.list(t.string), late: t.nullable(t.bool) });
  expect(msgpack.infer(encode(rows))).toEqual(expected);
  const bytes = new Packr({ useRecords: true }).pack([{ a: 64 }, { a: 1 }]);
  expect(msgpack.infer(bytes)).toEqual(t.struct({ a: t.i32 }));
});

it('keeps a whole float a float', () => {
  expect(msgpack.infer(hex('cb 4008000000000000'))).toEqual(t.f64);
  expect(msgpack.infer(hex('ca 40400000'))).toEqual(t.f32);
});

it('sees every value of a map whose keys are floats', () => {
  expect(msgpack.infer(hex('82 ca3fc00000 a161 ca40400000 01'))).toEqual(t.map(t.f32, t.any));
});

it("takes msgpackr's undefined for null", () => {
  expect(msgpack.infer(pack([{ a: undefined }, { a: 1 }]))).toEqual(t.struct({ a: t.nullable(t.i32) }));
});

it('picks the coarsest unit that holds every time exactly', () => {
  const [whole, yearOne] = ['d6ff 00000001', 'c70cff 00000000 fffffff1886e0900'];
  const after = (nanoseconds: number) => `d7ff ${(4 * nanoseconds).toString(16).padStart(8, '0')} 00000001`;
  expect(msgpack.infer(hex(whole + after(1e6)))).toEqual(t.timestamp());
  expect(msgpack.infer(hex(whole + after(1000)))).toEqual(t.timestamp('us'));
  expect(msgpack.infer(hex(yearOne + after(100)))).toEqual(t.timestamp('100ns'));
  expect(msgpack.infer(hex(after(1000) + after(1)))).toEqual(t.timestamp('ns'));
  expect(msgpack.infer(hex(yearOne + after(1)))).toEqual(t.any);
});

/** A key that some records lack is inferred as nullable, and so comes back as null. */
function withoutNulls(value) {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, withoutNulls(item)]));
  if (value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === null ? [] : [[key, withoutNulls(item)]])),
  );
}

it('infers, whole or from a stream, a schema that decodes the same bytes', async () => {
  const cases = recordSchemas().chain((schema) =>
    fc.tuple(fc.constant(schema), fc.array(valuesOf(schema), { maxLength: 4 })),
  );
  const property = fc.asyncProperty(cases, fc.constantFrom('map', 'array'), async ([schema, rows], recordLayout) => {
    const bytes = msgpack.codec(schema, { recordLayout }).encodeTable(rows);
    const inferred = msgpack.infer(bytes);
    expect(await msgpack.inferStream(cut(bytes, [13]))).toEqual(inferred);
    const [codec, any] = [msgpack.codec(inferred, { exactTime: true }), msgpack.codec(t.any, { exactTime: true })];
    expect(withoutNulls(any.decode(codec.encodeTable(codec.decodeTable(bytes))))).toEqual(
      withoutNulls(any.decode(bytes)),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

it('takes an empty map among maps with integer keys for one of them', () => {
  // [{ m: { 1: 2 } }, { m: {} }]
  expect(msgpack.infer(hex('92 81a16d 810102 81a16d 80'))).toEqual(t.struct({ m: t.map(t.i32, t.i32) }));
});
