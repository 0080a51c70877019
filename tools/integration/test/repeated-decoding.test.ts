// Decoding keeps builders, short strings and small bigints from call to call. None of that may show in a result.
import { t, Table } from '@byteloom/core';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import fc from 'fast-check';
import { expect, it } from 'vitest';

const SEEDED = { seed: 1, numRuns: 60 };

const Stop = t.struct({ id: t.nullable(t.string), at: t.nullable(t.struct({ time: t.i64, late: t.bool, by: t.f32 })) });
const Trip = t.struct({
  n: t.u32,
  vehicle: t.nullable(t.struct({ label: t.string, speed: t.f64, seats: t.u8, stops: t.list(Stop), on: t.bool })),
  tags: t.map(t.string, t.i32),
});

const text = fc.oneof(fc.string({ unit: fc.constantFrom('a', 'b', 'é'), maxLength: 14 }), fc.string());
const time = fc.oneof(fc.bigInt(-2n, 70_000n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const stop = record({
  id: fc.option(text),
  at: fc.option(record({ time, late: fc.boolean(), by: fc.nat(99) }), { freq: 2 }),
});
const trip = record({
  n: fc.nat(),
  vehicle: fc.option(
    record({ label: text, speed: fc.nat(), seats: fc.nat(255), stops: fc.array(stop), on: fc.boolean() }),
    { freq: 2 },
  ),
  tags: fc.array(fc.tuple(text, fc.integer()), { maxLength: 2 }).map((entries) => new Map(entries)),
});

const memoryOf = ({ validity, values, offsets, data, children }) => [
  [validity?.bytes, values?.bytes ?? values, offsets, data].map((part) => part && Array.from(part)),
  children.map(memoryOf),
];
const columnsOf = (table) => table.columnNames.map((name) => memoryOf(table.column(name)));

it.each([
  ['MessagePack', msgpack.codec(Trip)],
  ['protobuf', protobuf.codec(Trip)],
])('gives each %s table the memory that a first table would have, and changes no earlier one', (_, codec) => {
  const batch = fc.tuple(fc.array(trip, { maxLength: 20 }), fc.boolean());
  const property = fc.property(fc.array(batch, { maxLength: 5 }), (batches) => {
    const tables = batches.map(([rows, shared]) => codec.decodeTable(codec.encodeTable(rows), { shared }));
    batches.forEach(([rows], k) => {
      expect(tables[k].toRows()).toEqual(rows);
      expect(columnsOf(tables[k])).toEqual(columnsOf(Table.fromRows(Trip, rows)));
    });
  });
  fc.assert(property, SEEDED);
});

it('gives the same rows from a long table, and its slices, as one at a time', () => {
  const Row = t.struct([...Trip.fields.map(({ name, type }) => [name, type]), ['__proto__', t.nullable(t.u64)]]);
  const rows = fc
    .sample(trip, { seed: 2, numRuns: 2500 })
    .map((row, k) => ({ ...row, ['__proto__']: k % 3 ? BigInt(k) : null }));
  const codec = msgpack.codec(Row);
  const table = codec.decodeTable(codec.encodeTable(rows));
  expect(table.toRows()).toStrictEqual(rows);
  expect(table.slice(3, 700).toRows()).toStrictEqual(rows.slice(3, 700));
  expect(table.column('vehicle').child('label').toArray()).toEqual(rows.map((row) => row.vehicle?.label ?? ''));
});

it('tells apart short texts that differ in one byte, however often they come', () => {
  const texts = Array.from({ length: 14 }, (_, length) =>
    Array.from({ length: length + 1 }, (_, at) => ('a'.repeat(at) + 'b').padEnd(length, 'a').slice(0, length)),
  ).flat();
  const thrice = [...texts, ...texts, ...texts, '\0', '\0\0', '\0', '\0\0', '\0\0\0\0', '\0\0\0\0'];
  const codec = msgpack.codec(t.list(t.string));
  expect(codec.decode(codec.encode(thrice))).toEqual(thrice);
});
