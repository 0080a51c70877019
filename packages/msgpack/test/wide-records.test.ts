import { t, Table } from '@byteloom/core';
import { decode, encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bothPaths, error } from './support.js';

const SEEDED = { seed: 1, numRuns: 30 };
const WIDTH = 150;

/** Each kind of field: its schema, a value for field `n`, and whether a record may lack it. */
const KINDS = [
  { schema: () => t.i32, value: (n) => -1000 * n - 1 },
  { schema: () => t.nullable(t.string), value: (n) => `text ${n}`, optional: true },
  { schema: () => t.f64, value: (n) => n + 0.5 },
  { schema: () => t.nullable(t.list(t.u16)), value: (n) => [n, n + 1], optional: true },
  { schema: () => t.bool, value: (n) => n % 3 === 0 },
  { schema: () => t.nullable(POINT), value: (n) => ({ x: n }), optional: true },
];
const POINT = t.struct({ x: t.u8 });

// Names of every length, so that keys end at each byte of a word.
const FIELDS = Array.from({ length: WIDTH }, (_, n) => ({ n, name: 'k'.repeat(1 + (n % 40)) + n, ...KINDS[n % 6] }));
const ROW = Object.fromEntries(FIELDS.map(({ name, value, n }) => [name, value(n)]));
const OPTIONAL = FIELDS.filter(({ optional }) => optional).map(({ name }) => name);

describe('a wide record as a map', () => {
  const schema = t.struct(FIELDS.map(({ name, schema }) => [name, schema()]));
  const codecs = bothPaths(schema);

  it('is written as @msgpack/msgpack writes it, from rows and from columns', () => {
    for (const codec of codecs) {
      expect(codec.encode(ROW)).toEqual(encode(ROW));
      expect(codec.encodeTable(Table.fromRows(schema, [ROW, ROW]))).toEqual(encode([ROW, ROW]));
    }
  });

  it('is read with keys moved, left out and added, whole or by columns', () => {
    const moves = fc.array(fc.tuple(fc.nat(WIDTH - 1), fc.nat(WIDTH - 1)), { maxLength: 3 });
    const columns = fc.shuffledSubarray(Object.keys(ROW), { minLength: 1, maxLength: 8 });
    const property = fc.property(fc.subarray(OPTIONAL), moves, fc.nat(300), columns, (absent, swaps, extra, chosen) => {
      const entries = Object.entries(ROW);
      for (const [a, b] of swaps) [entries[a], entries[b]] = [entries[b], entries[a]];
      if (extra <= WIDTH) entries.splice(extra, 0, ['unknown', [1, { a: 2 }]]);
      const sent = Object.fromEntries(entries.filter(([name]) => !absent.includes(name)));
      const expected = { ...ROW, ...Object.fromEntries(absent.map((name) => [name, null])) };
      const pick = (row) => Object.fromEntries(chosen.map((name) => [name, row[name]]));
      const bytes = encode([ROW, sent, ROW]);
      for (const codec of codecs) {
        expect(codec.decode(encode(sent))).toEqual(expected);
        expect(codec.decodeTable(bytes).toRows()).toEqual([ROW, expected, ROW]);
        expect(codec.decodeTable(bytes, { columns: chosen }).toRows()).toEqual([ROW, expected, ROW].map(pick));
      }
    });
    fc.assert(property, SEEDED);
  }, 60_000);

  it.each([0, 74, 148])('names required field %i if it is missing, or does not fit', (n) => {
    const { name } = FIELDS[n];
    const without = Object.fromEntries(Object.entries(ROW).filter(([key]) => key !== name));
    for (const codec of codecs) {
      expect(() => codec.decode(encode(without))).toThrow(error({ code: 'mismatch', path: name }));
      expect(() => codec.decode(encode({ ...ROW, [name]: 'x' }))).toThrow(error({ code: 'mismatch', path: name }));
      expect(() => codec.encode({ ...ROW, [name]: 'x' })).toThrow(error({ code: 'mismatch', path: name }));
    }
  });

  it('is truncated wherever it is cut', () => {
    const bytes = encode(ROW);
    for (let end = 1; end < bytes.length; end += 23) {
      expect(() => codecs[0].decode(bytes.subarray(0, end))).toThrow(error({ code: 'truncated' }));
    }
  });
});

describe('a wide record as an array', () => {
  // Declared backwards, with a gap after every key. The last field on the wire may be absent.
  const fields = FIELDS.map(({ name, schema, n }) => [name, t.hint(schema(), { msgpack: { key: 2 * n } })]);
  const schema = t.hint(t.struct(fields.toReversed()), { msgpack: { layout: 'array' } });
  const items = FIELDS.flatMap(({ name }) => [ROW[name], null]).slice(0, -1);

  it('has nil in the gaps, and may be short or long', () => {
    const short = { ...ROW, [FIELDS.at(-1).name]: null };
    for (const codec of bothPaths(schema)) {
      expect(decode(codec.encode(ROW))).toEqual(items);
      const bytes = encode([items, items.slice(0, -1), [...items, 'more', [1]]]);
      expect(codec.decodeTable(bytes).toRows()).toEqual([ROW, short, ROW]);
      expect(codec.decodeTable(bytes, { columns: ['kkk2'] }).toRows()).toEqual(Array(3).fill({ kkk2: 2.5 }));
      expect(() => codec.decode(encode(items.slice(0, 20)))).toThrow(error({ code: 'mismatch' }));
    }
  });
});

it('keeps the sign of a default of zero in a wide record', () => {
  const zeros = Array.from({ length: WIDTH }, (_, n) => [`f${n}`, n % 2 ? -0 : 0] as const);
  const Row = t.struct(zeros.map(([name, zero]) => [name, t.hint(t.f64, { msgpack: { default: zero } })] as const));
  for (const codec of bothPaths(Row)) expect(codec.decode(encode({}))).toEqual(Object.fromEntries(zeros));
});
