import { t, toHex, type Schema } from '@byteloom/core';
import { pack } from 'msgpackr';
import { expect, it } from 'vitest';
import { msgpack } from '../src/index.js';
import { bothPaths, error, hex, reads, readsTable, refuses, roundTrips, writes } from './support.js';

const key = (schema: Schema, value) => t.hint(schema, { msgpack: { key: value } });
const Shape = t.union({ Circle: t.struct({ r: t.u8 }), Label: t.string }, { name: 'Shape' });
const [circle, label] = [
  { Circle: { r: 3 }, Label: null },
  { Circle: null, Label: 'a' },
];

it('is [key, value], with keys from 0', () => {
  roundTrips(Shape, '92 00 81a17203', circle);
  roundTrips(Shape, '92 01 a161', label);
  writes(Shape, { Label: 'a' }, '92 01 a161');
  roundTrips(t.nullable(Shape), 'c0', null);
  reads(
    t.list(Shape),
    pack([
      [1, 'a'],
      [0, { r: 3 }],
    ]),
    [label, circle],
  );
});

it('takes keys from hints, and counts on from the last', () => {
  const Keyed = t.union({ a: key(t.u8, -1), b: key(t.u8, 300), c: t.u8, d: key(t.u8, 'dee') });
  const none = { a: null, b: null, c: null, d: null };
  const keys = { a: 'ff', b: 'cd012c', c: 'cd012d', d: 'a3646565' };
  for (const [name, bytes] of Object.entries(keys)) roundTrips(Keyed, `92 ${bytes} 07`, { ...none, [name]: 7 });
  expect(() => msgpack.codec(t.union({ a: t.u8, b: key(t.u8, 0) }))).toThrow(/key 0 is used twice/);
});

it('reads a key and a head in any width', () => {
  for (const bytes of ['92 d200000001 a161', '92 cc01 a161', 'dc0002 01 a161']) reads(Shape, bytes, label);
});

it.each([
  ['92 07 01', /Shape has no member with the key 7\b.*0 \(Circle\), 1 \(Label\)/],
  ['92 a178 01', /no member with the key "x"/],
  ['92 01 c0', /^Label: expected the member's value, found nil/],
  ['92 01 05', /^Label: expected string/],
  ['93 01 a161 00', /as \[key, value\], found an array of 3/],
  ['81 01 a161', /as \[key, value\], found a map/],
  ['c0', /found nil/],
])('refuses %s', (bytes, message) => {
  refuses(Shape, bytes, { code: 'mismatch', message: expect.stringMatching(message) });
  for (const codec of bothPaths(t.struct({ shape: Shape }))) {
    expect(() => codec.decodeTable(hex(`91 91 ${bytes}`))).toThrow(error({ code: 'mismatch' }));
  }
});

it.each([[{}], [{ Circle: { r: 1 }, Label: 'a' }], [{ Square: 1 }]])('refuses to write %j', (value) => {
  for (const codec of bothPaths(Shape)) expect(() => codec.encode(value)).toThrow(error({ code: 'mismatch' }));
});

it('is a row of a table, with a column for each member', async () => {
  const bytes = '92 9201a161 920081a17203';
  await readsTable(Shape, bytes, [label, circle]);
  await readsTable(Shape, bytes.slice(2), [label, circle], { framing: 'concatenated' });
  for (const codec of bothPaths(Shape)) {
    expect(toHex(codec.encodeTable(codec.decodeTable(hex(bytes))))).toBe(toHex(hex(bytes)));
    const labels = codec.decodeTable(hex(bytes), { columns: ['Label'] });
    expect(labels.toRows()).toEqual([{ Label: 'a' }, { Label: null }]);
  }
});
