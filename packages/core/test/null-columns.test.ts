import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { revive, t, Table } from '../src/index.js';
import { TableBuilder } from '../src/plugin.js';
import { Everything, everything } from './every-type.js';
import { fault } from './support.js';

const TYPES = Everything.fields.map(({ name, type }) => [name, t.nullable(type)]);
const Flat = t.struct(TYPES);
const Nested = t.struct({
  lists: t.nullable(t.list(Everything)),
  record: t.nullable(t.struct(Everything.fields.slice(0, -2).map(({ name, type }) => [name, type]))),
  union: t.nullable(t.union({ A: t.i32, B: t.string })),
});

const contentOf = (part) => part && [part.constructor.name, part.length, Array.from(part.bytes ?? part)];

const layoutOf = ({ length, validity, values, offsets, data, children }) => ({
  length,
  parts: [validity, values, offsets, data].map(contentOf),
  children: children.map(layoutOf),
});

const layoutsOf = (table) => table.columnNames.map((name) => layoutOf(table.column(name)));

describe.each([Flat, Nested])('columns of nothing but nulls', (schema) => {
  it.each([0, 1, 9])('have the arrays that they have in shared memory, with %i rows', (length) => {
    const rows = Array(length).fill({});
    const expected = layoutsOf(Table.fromRows(schema, rows, { shared: true }));
    expect(layoutsOf(Table.fromRows(schema, rows))).toEqual(expected);
    expect(layoutsOf(revive(structuredClone(Table.fromRows(schema, rows))))).toEqual(expected);
  });
});

it('keeps what is written to a column of nulls', () => {
  const table = Table.fromRows(t.struct({ n: t.nullable(t.i32) }), [{}, {}]);
  table.column('n').values[1] = 7;
  table.column('n').validity.set(1, true);
  expect(table.toRows()).toEqual([{ n: null }, { n: 7 }]);
});

it('refuses a column of nulls after a release, whether or not it was looked at', () => {
  const table = Table.fromRows(Nested, [{}]);
  const [lists, seen] = [table.column('lists'), table.column('record').child('small')];
  table.release();
  for (const use of [() => lists.offsets, () => lists.get(0), () => seen.values]) {
    expect(use).toThrow(fault('detached'));
  }
});

it('gives each table its own values, whatever its builders built before', () => {
  const names = fc.subarray(
    TYPES.map(([name]) => name),
    { maxLength: 3 },
  );
  const batch = fc.record({ rows: fc.array(names, { maxLength: 20 }), shared: fc.boolean(), counted: fc.boolean() });
  const property = fc.property(fc.array(batch, { minLength: 2, maxLength: 6 }), (batches) => {
    const schema = t.struct(TYPES);
    const pairs = batches.map(({ rows, shared, counted }) => {
      const values = rows.map((set, n) => Object.fromEntries(set.map((name) => [name, everything(n)[name]])));
      const builder = new TableBuilder(schema, { shared });
      if (counted) builder.expect(values.length);
      for (const row of values) builder.push(row);
      return [builder.finishLast(), Table.fromRows(schema, values, { shared: true })];
    });
    for (const [built, fresh] of pairs) expect(layoutsOf(built)).toEqual(layoutsOf(fresh));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
