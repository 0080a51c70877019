import { t, Table } from '@byteloom/core';
import { expect, it } from 'vitest';
import { arrow } from '../src/index.js';

const Shape = t.union({ r: t.f64, label: t.string });
const write = (table) => arrow.codec(table.schema).encodeTable(table);

it.each(['us', '100ns', 'ns'])('refuses a time in %s that was changed to one outside the day', (unit) => {
  const table = Table.fromRows(t.struct({ at: t.list(t.time(unit)) }), [{ at: [1n] }, { at: [] }, { at: [2n, 3n] }]);
  table.column('at').child('item').values[2] = -1n;
  expect(() => write(table)).toThrow('rows[2].at[1]: expected a time of day');
  expect(() => write(table.slice(1))).toThrow('rows[1].at[1]: expected a time of day');
});

it('refuses a union that was changed to have no member, as a field and as the row', () => {
  const nested = Table.fromRows(t.struct({ shape: Shape }), [{ shape: { r: 1 } }, { shape: { r: 2 } }]);
  nested.column('shape').child('r').validity.set(1, false);
  expect(() => write(nested)).toThrow('rows[1].shape: expected exactly one member');
  const rows = Table.fromRows(Shape, [{ r: 1 }, { r: 2 }]);
  rows.column('label').validity.set(1, true);
  expect(() => write(rows)).toThrow('rows[1]: expected exactly one member');
});

it('passes over what lies under a null', () => {
  const Row = t.struct({ shift: t.nullable(t.struct({ day: t.date, at: t.time('us'), shape: Shape })) });
  const table = Table.fromRows(Row, [{ shift: null }]);
  const shift = table.column('shift');
  shift.child('day').values[0] = shift.child('at').values[0] = -1n;
  shift.child('shape').child('r').validity.set(0, false);
  expect(arrow.codec(Row).decodeTable(write(table)).toRows()).toEqual([{ shift: null }]);
});
