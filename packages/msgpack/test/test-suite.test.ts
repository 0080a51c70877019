import { createRequire } from 'node:module';
import { t, type Schema } from '@byteloom/core';
import { expect, it } from 'vitest';
import { Extension } from '../src/index.js';
import { bothPaths, hex, reads } from './support.js';

interface Case {
  msgpack: string[];
  binary?: string;
  number?: number;
  bignum?: string;
  string?: string;
  timestamp?: [number, number];
  ext?: [number, string];
}

const cases = Object.values(createRequire(import.meta.url)('msgpack-test-suite') as Record<string, Case[]>).flat();

/** The case's value under each schema that can hold it. */
function readingsOf({ binary, number, bignum, string, timestamp, ext, ...rest }: Case): [Schema, unknown][] {
  if (ext) return [[t.any, new Extension(ext[0], hex(ext[1]))]];
  if (binary !== undefined) return [t.any, t.bytes].map((schema) => [schema, hex(binary)]);
  if (string !== undefined) return [t.any, t.string].map((schema) => [schema, string]);
  if (timestamp) {
    const [seconds, nanoseconds] = timestamp;
    const exact = BigInt(seconds) * 10n ** 9n + BigInt(nanoseconds);
    const date = new Date(seconds * 1000 + Math.floor(nanoseconds / 1e6));
    const readings: [Schema, unknown][] = [t.any, t.timestamp()].map((schema) => [schema, date]);
    return BigInt.asIntN(64, exact) === exact ? [...readings, [t.timestamp('ns'), exact]] : readings;
  }
  if (number === undefined && bignum === undefined) return [[t.any, Object.values(rest)[0]]];
  if (number !== undefined && number % 1) return [t.any, t.f32, t.f64].map((schema) => [schema, number]);
  const whole = BigInt(bignum ?? number!);
  return [
    [t.any, number ?? whole],
    [whole < 0n ? t.i64 : t.u64, whole],
  ];
}

it('decodes all 233 encodings of msgpack-test-suite, with and without a type', () => {
  expect(cases.flatMap(({ msgpack }) => msgpack)).toHaveLength(233);
  for (const given of cases) {
    for (const [schema, value] of readingsOf(given)) for (const bytes of given.msgpack) reads(schema, bytes, value);
    if (given.number !== undefined) for (const bytes of given.msgpack) reads(t.f64, bytes, given.number);
  }
});

it('writes an encoding that the suite accepts', () => {
  for (const given of cases) {
    const accepted = given.msgpack.map(hex);
    for (const [schema, value] of readingsOf(given)) {
      if (value instanceof Date && given.timestamp![1] % 1e6) continue;
      for (const codec of bothPaths(schema)) expect(accepted).toContainEqual(codec.encode(value));
    }
    const exact = bothPaths(t.any, { exactTime: true })[0]!;
    expect(accepted).toContainEqual(exact.encode(exact.decode(accepted[0]!)));
  }
});
