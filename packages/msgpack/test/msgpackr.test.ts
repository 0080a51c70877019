import { concatBytes, t } from '@byteloom/core';
import { pack, Packr, unpack, unpackMultiple } from 'msgpackr';
import { expect, it } from 'vitest';
import { msgpack } from '../src/index.js';
import { reads, readsTable, refuses } from './support.js';

const Row = t.struct({ id: t.i32, at: t.struct({ x: t.i32 }), tags: t.map(t.string, t.i32), extra: t.any });
const sent = [0, 64, 100, 70_000].map((id) => ({
  id,
  at: { x: id },
  unknown: { u: id },
  tags: { k: id },
  extra: { id },
}));
const rows = sent.map(({ id, at, extra }) => ({ id, at, tags: new Map([['k', id]]), extra }));

it("reads msgpackr's records with and without a schema", async () => {
  const bytes = new Packr({ useRecords: true }).pack(sent);
  reads(t.any, bytes, sent);
  reads(t.list(Row), bytes, rows);
  await readsTable(Row, bytes, rows);
  await readsTable(t.any, bytes, sent);
});

it('carries definitions from one concatenated value to the next', async () => {
  const packr = new Packr({ sequential: true });
  await readsTable(Row, concatBytes(sent.map((row) => packr.pack(row).slice())), rows);
});

it('reads more shapes than there are ids, and two-byte ids', async () => {
  const shapes = Array.from({ length: 300 }, (_, k) => ({ [`key${k % 150}`]: k }));
  for (const options of [{}, { maxOwnStructures: 200 }]) {
    await readsTable(t.any, new Packr({ useRecords: true, ...options }).pack(shapes), shapes);
  }
});

it('reads shared structures', async () => {
  const structures: string[][] = [];
  const packr = new Packr({ structures, maxSharedStructures: 100 });
  const shapes = Array.from({ length: 90 }, (_, k) => ({ [`key${k}`]: k }));
  const [table, value] = [packr.pack(sent).slice(), packr.pack(shapes)];
  await readsTable(Row, table, rows, { structures });
  reads(t.any, value, shapes, { structures });
});

it('never takes a record for an integer, even one defined inside a skipped or untyped value', () => {
  const bytes = '82 a161 d47240 90 a162 40';
  refuses(t.struct({ a: t.any, b: t.u8 }), bytes, { code: 'mismatch', path: 'b' });
  refuses(t.struct({ b: t.u8 }), bytes, { code: 'mismatch', path: 'b' });
  reads(t.struct({ b: t.u8 }), '82 a162 40 a161 d47240 90', { b: 64 });
});

it("reads msgpackr's undefined as null in a nullable field", () => {
  reads(t.struct({ a: t.nullable(t.u8), b: t.u8 }), pack({ a: undefined, b: 1 }), { a: null, b: 1 });
});

it('writes tables that msgpackr reads', () => {
  const points = [{ x: 1 }, { x: -70_000 }];
  const Point = t.struct({ x: t.i32 });
  expect(unpack(msgpack.codec(Point).encodeTable(points))).toEqual(points);
  expect(unpackMultiple(msgpack.codec(Point, { framing: 'concatenated' }).encodeTable(points))).toEqual(points);
});
