import { schemaFromJSON, schemaToJSON, t } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseProto } from '../src/index.js';
import { codecsOf, expectBothWays, expectReads, expectRefused, fault, message } from './support.js';

const HEAD = `syntax = "proto3"; import "protobuf-net/bcl.proto";
  ${['timestamp', 'duration', 'wrappers', 'struct'].map((name) => `import "google/protobuf/${name}.proto";`).join('')}`;
const holding = (type: string, options = {}) => message(`${type} a = 1;`, HEAD, options);
const MINUS_ONE = 'ff ff ff ff ff ff ff ff ff 01';

it('reads a Timestamp as a Date, as nanoseconds or as it is', () => {
  const [type, hex] = ['google.protobuf.Timestamp', `0a 0f 08 ${MINUS_ONE} 10 c0 84 3d`];
  expectBothWays(holding(type), hex, { a: new Date(-999) });
  expectBothWays(holding(type, { exactTime: true }), hex, { a: -999_000_000n });
  expectBothWays(holding(type, { wellKnown: false }), hex, { a: { seconds: -1n, nanos: 1_000_000 } });
  expectBothWays(holding(type), '', { a: null });
  expectReads(holding(type), '0a 02 08 01 0a 04 10 c1 84 3d', { a: new Date(1001) });
});

it('gives both parts of a Duration the same sign', () => {
  const schema = holding('google.protobuf.Duration');
  expectBothWays(schema, `0a 16 08 ${MINUS_ONE} 10 ${MINUS_ONE}`, { a: -1_000_000_001n });
  expectRefused(schema, `0a 0d 08 01 10 ${MINUS_ONE}`, fault('malformed', 'not a valid google.protobuf.Duration'));
});

it('splits any 64-bit count of time as bigint division does', () => {
  const parts = codecsOf(holding('google.protobuf.Duration', { wellKnown: false }))[1];
  const counts = fc.oneof(
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.tuple(fc.bigInt(-9n * 10n ** 9n, 9n * 10n ** 9n), fc.bigInt(-1n, 1n)).map(([s, off]) => s * 10n ** 9n + off),
  );
  for (const [unit, step] of [['ns', 1n] as const, ['us', 1000n] as const]) {
    const codecs = codecsOf(t.struct({ a: t.duration(unit) }));
    const property = fc.property(counts, (a) => {
      const expected = parts.encode({ a: { seconds: (a * step) / 10n ** 9n, nanos: Number((a * step) % 10n ** 9n) } });
      for (const codec of codecs) expect([codec.encode({ a }), codec.decode(expected)]).toEqual([expected, { a }]);
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  }
});

it('refuses a time that the declared unit cannot hold', () => {
  expectRefused(t.struct({ a: t.timestamp('us') }), '0a 02 10 01', fault('range', 'whole number'));
  expectRefused(t.struct({ a: t.timestamp('ns') }), '0a 07 08 80 80 80 80 80 01', fault('range', '64 bits'));
});

it('reads wrappers as nullable scalars', () => {
  expectBothWays(holding('google.protobuf.Int64Value'), '0a 02 08 05', { a: 5n });
  expectBothWays(holding('google.protobuf.StringValue'), '0a 00', { a: '' });
  expectBothWays(holding('google.protobuf.BytesValue'), '0a 00', { a: new Uint8Array() });
  expectBothWays(holding('google.protobuf.BoolValue'), '', { a: null });
  expectBothWays(holding('repeated google.protobuf.UInt32Value'), '0a 00 0a 02 08 01', { a: [0, 1] });
});

it("keeps the declared names in Google's other types", () => {
  const [codec] = codecsOf(holding('google.protobuf.Value'));
  expect(codec.decode(Uint8Array.of(10, 2, 32, 1))).toMatchObject({ a: { bool_value: true, struct_value: null } });
});

it.each([
  ['DateTime', '0a 04 08 a2 97 01', new Date('1996-07-04')],
  ['DateTime', '0a 04 08 01 10 0f', new Date('0001-01-01')],
  ['TimeSpan', '0a 05 08 b3 01 10 02', -90n * 600_000_000n],
  ['TimeSpan', '0a 04 08 02 10 0f', 2n ** 63n - 1n],
  ['Decimal', '0a 05 08 ba 02 18 05', '-3.14'],
  ['Decimal', '0a 02 10 01', '18446744073709551616'],
  ['Guid', '0a 12 09 33 22 11 00 55 44 77 66 11 88 99 aa bb cc dd ee ff', '00112233-4455-6677-8899-aabbccddeeff'],
])('reads and writes bcl.%s %s', (type, hex, a) => expectBothWays(holding(`bcl.${type}`), hex, { a }));

it('reads every scale of a bcl time, and refuses others', () => {
  const schema = holding('bcl.DateTime', { exactTime: true });
  [864e9, 36e9, 6e8, 1e7, 1e4, 1].forEach((ticks, scale) => {
    expectReads(schema, `0a 06 08 02 10 0${scale} 18 01`, { a: BigInt(ticks) });
  });
  expectRefused(schema, '0a 04 08 02 10 06', fault('malformed', 'scale 6'));
});

it.each([
  ['0001-01-01T00:00:00.000Z', '0a 0b 08 80 92 b8 c3 98 fe ff ff ff 01'],
  ['9999-12-31T23:59:59.999Z', '0a 0d 08 ff 82 d1 ff af 07 10 ff 93 eb dc 03'],
])('gives ways out that work when %s does not fit nanoseconds', (date, hex) => {
  const exact = holding('google.protobuf.Timestamp', { exactTime: true });
  expectRefused(exact, hex, fault('range', /1677 to 2262.*unit to "ms".*without exact times/));
  expectReads(schemaFromJSON(schemaToJSON(exact).replace('"ns"', '"ms"')), hex, { a: new Date(date) });
  expectReads(holding('google.protobuf.Timestamp'), hex, { a: new Date(date) });
});

it("keeps a message that only shares its name with one of protobuf-net's", () => {
  const types = parseProto(`syntax = "proto3"; package bcl;
    message Decimal { uint64 units = 1; uint32 cents = 2; } message M { Decimal a = 1; }`);
  expectBothWays(types['bcl.M']!, '0a 04 08 03 10 0e', { a: { units: 3n, cents: 14 } });
});

it('gives a way out that works when a Duration does not fit nanoseconds', () => {
  const [schema, hex] = [holding('google.protobuf.Duration'), '0a 07 08 80 bc ae ce 97 09'];
  expectRefused(schema, hex, fault('range', /292 years.*unit to "us".*wellKnown: false/));
  expectReads(schemaFromJSON(schemaToJSON(schema).replace('"ns"', '"us"')), hex, { a: 315_576_000_000_000_000n });
});
