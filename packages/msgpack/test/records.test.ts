import { t, type Schema } from '@byteloom/core';
import { WireReader } from '@byteloom/core/plugin';
import { encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { msgpack } from '../src/index.js';
import { bothPaths, error, hex, reads, readsTable, refuses, roundTrips } from './support.js';

const key = <S extends Schema>(schema: S, value: number | string) => t.hint(schema, { msgpack: { key: value } });
const Point = t.struct({ x: t.i32, y: t.i32, label: t.nullable(t.string) });

it.each([3, 30, 60, 130])(
  'reads %i fields in any order, some missing or unknown, without the plain path',
  { tags: ['needs-eval'] },
  (width) => {
    const names = Array.from({ length: width }, (_, k) => `${k % 3 ? 'f' : 'a long name, over 31 bytes of it '}${k}`);
    const schema = t.struct(names.map((name, k) => [name, k % 2 ? t.nullable(t.string) : t.nullable(t.i32)] as const));
    const [fast, plain] = bothPaths(schema);
    const keys = [...names, 'f', 'fx', 'unknown'];
    const orders = fc.oneof(fc.shuffledSubarray(keys), fc.subarray(keys), fc.constantFrom(keys, names));
    // Only the plain path calls this.
    const enter = vi.spyOn(WireReader.prototype, 'enter');
    const check = (present: string[][]) => {
      const valueOf = (k: number) => (k < 0 ? [{ deep: [1.5] }] : k % 2 ? `text ${k}` : 1000 * k);
      const sent = present.map((some) => Object.fromEntries(some.map((name) => [name, valueOf(names.indexOf(name))])));
      const rows = sent.map((row) => Object.fromEntries(names.map((name) => [name, row[name] ?? null])));
      enter.mockClear();
      expect(fast!.decodeTable(encode(sent)).toRows()).toEqual(rows);
      expect(fast!.decode(encode(sent[0]))).toEqual(rows[0]);
      expect(enter).not.toHaveBeenCalled();
      expect(plain!.decodeTable(encode(sent)).toRows()).toEqual(rows);
      expect(enter).toHaveBeenCalled();
    };
    fc.assert(fc.property(fc.array(orders, { minLength: 1, maxLength: 4 }), check), { seed: 1, numRuns: 30 });
    enter.mockRestore();
  },
);

it('reads keys and heads in longer encodings than needed', () => {
  reads(Point, 'de 0002 d9 01 78 01 da 0001 79 02', { x: 1, y: 2, label: null });
});

it('skips keys of any type, and takes the last of a repeated key', () => {
  reads(Point, '85 a178 01 9101 c3 07 c0 a179 02 a178 03', { x: 3, y: 2, label: null });
});

it('names a missing field', () => {
  for (const bytes of ['81 a178 01', '91 01', '82 a178 01 a178 01'])
    refuses(Point, bytes, { code: 'mismatch', path: 'y' });
});

it('reads records by position, short or long, whatever the layout', async () => {
  const rows = [null, 'a', null].map((label) => ({ x: 1, y: 2, label }));
  for (const recordLayout of ['map', 'array'] as const) {
    await readsTable(Point, '93 920102 940102a1619100 82a17902a17801', rows, { recordLayout });
  }
  roundTrips(Point, '93 01 02 c0', rows[0], { recordLayout: 'array' });
});

it('uses integer and renamed keys', () => {
  const schema = t.struct({ a: key(t.u8, 300), b: key(t.bool, -1), c: key(t.u8, 'see') });
  roundTrips(schema, '83 cd012c 01 ff c3 a3736565 02', { a: 1, b: true, c: 2 });
  reads(schema, '83 a3736565 02 d3ffffffffffffffff c3 a161 01', { a: 1, b: true, c: 2 });
  refuses(schema, '93 01 c3 02', { code: 'mismatch' });
});

it('takes the key and the layout of a nested record from one node', () => {
  const inner = t.hint(t.struct({ n: key(t.u8, 1) }), { msgpack: { key: 5, layout: 'array' } });
  roundTrips(t.struct({ inner: t.nullable(inner) }), '81 05 92 c0 07', { inner: { n: 7 } });
});

it('skips the columns that were not asked for, whatever they hold', () => {
  for (const codec of bothPaths(Point)) {
    const table = codec.decodeTable(hex('92 82a178c3a17902 92a003'), { columns: ['y'] });
    expect(table.toRows()).toEqual([{ y: 2 }, { y: 3 }]);
  }
});

it('compiles a type that doubles with each level', () => {
  let schema: Schema = t.u8;
  for (let level = 0; level < 40; level++) schema = t.nullable(t.struct({ a: schema, b: schema }));
  roundTrips(schema, '82 a161 c0 a162 c0', { a: null, b: null });
});

it('refuses hints and options that make no sense', () => {
  const schemas = [
    t.struct({ a: key(t.u8, 'b'), b: t.u8 }),
    t.struct({ a: key(t.u8, 1.5) }),
    t.hint(t.struct({ a: key(t.u8, -1) }), { msgpack: { layout: 'array' } }),
    t.hint(t.struct({}), { msgpack: { layout: 'list' } }),
  ];
  for (const schema of schemas) expect(() => msgpack.codec(schema)).toThrow(error({ code: 'schema' }));
  for (const options of [
    { framing: 'lines' },
    { extensions: [{ type: 1 }] },
    { structures: ['a'] },
    { exactTime: 1 },
  ]) {
    expect(() => msgpack.codec(Point, options as never)).toThrow(error({ code: 'argument' }));
  }
});
