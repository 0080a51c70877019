import { t, toHex } from '@byteloom/core';
import { encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bothPaths, error, hex, reads, refuses, roundTrips, writes } from './support.js';

describe('numbers', () => {
  it('keeps all 64 bits, and refuses them in a narrower field', () => {
    const bytes = 'cf ff ff 02 04 00 00 d8 2c';
    for (const schema of [t.u64, t.any]) roundTrips(schema, bytes, 18446464814936021036n);
    for (const schema of [t.i64, t.u32, t.i32, t.f64]) refuses(schema, bytes, { code: 'range', offset: 0 });
  });

  it('writes a large integer as an integer', () => {
    for (const schema of [t.i64, t.u64, t.any]) writes(schema, 298080447363, 'cf 00 00 00 45 66 fa ab 83');
  });

  it('writes 3 and -0 as floats in a float field', () => {
    roundTrips(t.f64, 'cb 4008000000000000', 3);
    roundTrips(t.f32, 'ca 80000000', -0);
    roundTrips(t.any, 'cb 8000000000000000', -0);
  });

  it('reads integers into float fields and whole floats into integer fields', () => {
    reads(t.f32, 'd1 ff00', -256);
    reads(t.f64, 'cf 8000000000000000', 2 ** 63);
    reads(t.u8, 'cb 4008000000000000', 3);
    reads(t.u64, 'ca 5f000000', 2n ** 63n);
    refuses(t.i64, 'ca 5f000000', { code: 'range' });
    refuses(t.i32, 'ca 3fc00000', { code: 'range' });
  });

  it('never wraps an integer', () => {
    for (const schema of [t.u8, t.u16, t.u32, t.u64]) refuses(schema, 'ff', { code: 'range' });
    refuses(t.i32, 'ce 80000000', { code: 'range' });
    refuses(t.u64, 'd3 ffffffffffffffff', { code: 'range' });
    roundTrips(t.u32, 'ce ffffffff', 2 ** 32 - 1);
  });
});

describe('times', () => {
  it('reads a time before 1970', () => {
    for (const schema of [t.timestamp(), t.any])
      roundTrips(schema, 'c7 0c ff 20c85580 fffffffffffffffd', new Date(-2450));
  });

  it('refuses a billion nanoseconds and a wrong length', () => {
    for (const schema of [t.timestamp(), t.timestamp('ns'), t.any]) {
      for (const bytes of ['d7 ff ee6b2800 00000000', 'd4 ff ff'])
        refuses(schema, bytes, { code: 'malformed', offset: 0 });
    }
  });

  it('refuses to round an exact unit', () => {
    refuses(t.timestamp('us'), 'd7 ff 00000004 00000000', { code: 'range' });
  });

  it('is exact over all 64 bits of each unit', () => {
    for (const unit of ['us', '100ns', 'ns'] as const) {
      const [fast, plain] = bothPaths(t.timestamp(unit));
      const check = (count: bigint) => {
        expect(fast!.encode(count)).toEqual(plain!.encode(count));
        expect(fast!.decode(plain!.encode(count))).toBe(count);
      };
      fc.assert(fc.property(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), check), { seed: 1, numRuns: 300 });
    }
  });

  it('refuses an invalid Date and undefined, which is nil where nullable', () => {
    for (const codec of [...bothPaths(t.timestamp()), ...bothPaths(t.any)]) {
      for (const value of [new Date(NaN), undefined]) {
        expect(() => codec.encode(value as Date)).toThrow(error({ code: 'mismatch' }));
      }
    }
    for (const schema of [t.timestamp(), t.any]) writes(t.nullable(schema), undefined, 'c0');
  });
});

describe('text', () => {
  const lengths = [0, 1, 10, 30, 60, 300, 70_000];

  it('keeps a leading U+FEFF at every length', () => {
    for (const schema of [t.string, t.any]) {
      roundTrips(schema, 'a4 ef bb bf 41', '\ufeffA');
      for (const text of lengths.map((n) => '\ufeff' + 'a'.repeat(n))) roundTrips(schema, toHex(encode(text)), text);
    }
  });

  it('takes the shortest head for the bytes, not the characters', () => {
    for (const n of [15, 16, 127, 128, 32_768]) roundTrips(t.string, toHex(encode('é'.repeat(n))), 'é'.repeat(n));
  });

  it('refuses a lone surrogate and invalid UTF-8 at every length', () => {
    for (const schema of [t.string, t.any]) {
      for (const text of lengths.map((n) => 'a'.repeat(n))) {
        refuses(schema, encode(text + 'b').fill(0xff, -1), { code: 'malformed' });
        for (const codec of bothPaths(schema))
          expect(() => codec.encode(text + '\ud800')).toThrow(error({ code: 'malformed' }));
      }
    }
  });
});

describe('bytes and vectors', () => {
  it('copies bytes unless views are asked for', () => {
    for (const codec of [...bothPaths(t.bytes), ...bothPaths(t.any)]) {
      const input = Buffer.from(hex('c4 01 07'));
      const values = [codec.decode(input), codec.decode(input, { copy: false })];
      input[2] = 9;
      expect(values).toEqual([Uint8Array.of(7), Uint8Array.of(9)]);
    }
  });

  it('reads the text type of old producers as bytes', () => reads(t.bytes, 'a2 ff 00', Uint8Array.of(255, 0)));

  it('reads a vector from an array or from bin at an odd offset', () => {
    const vector = Float64Array.of(1, -2);
    const packed = 'c4 10 000000000000f03f 00000000000000c0';
    reads(t.vector(t.f64), '92 01 fe', vector);
    reads(t.vector(t.f64), packed, vector);
    writes(t.hint(t.vector(t.f64), { msgpack: { as: 'bin' } }), vector, packed);
    reads(t.list(t.u8), 'c4 02 01 02', [1, 2]);
  });

  it('refuses bin that does not divide, or that has the wrong length', () => {
    refuses(t.vector(t.i16), 'c4 03 010203', { code: 'mismatch' });
    refuses(t.vector(t.i16, 2), 'c4 02 0102', { code: 'mismatch' });
  });

  it('reads shared memory', () => {
    const text = 'é'.repeat(2000);
    const shared = new Uint8Array(new SharedArrayBuffer(4003));
    shared.set(encode(text));
    reads(t.any, shared, text);
  });
});
