import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { revive, t, Table } from '../src/index.js';
import { fault } from './support.js';

const lookalikes = ['Table', 'Column', 'BitVector'].map((name) => ({ '~shareable': name, length: 3 }));

it("leaves a column's values and a schema's hints alone, whatever their keys", () => {
  const rows = [...lookalikes, { '~shareable': 'other' }];
  const schema = t.hint(t.any, { mine: { '~shareable': 'other' } });
  const table = revive(structuredClone(Table.fromRows(schema, rows)));
  expect([table.toRows(), table.schema]).toEqual([rows, schema]);
});

it('leaves data that only has the name of a built-in type', () => {
  expect(revive(structuredClone(lookalikes))).toStrictEqual(lookalikes);
});

it('refuses an unknown type, and a message deeper than the stack', () => {
  expect(() => revive({ '~shareable': 'other' })).toThrow(fault('argument'));
  let deep = [];
  for (let level = 0; level < 1e5; level++) deep = [deep];
  expect(() => revive(deep)).toThrow(fault('limit'));
});

it('looks inside the Maps and Sets of another realm', () => {
  const clone = structuredClone(Table.fromRows(t.i32, [7]));
  const [map, set] = revive(runInNewContext('[new Map([[1, clone]]), new Set([clone])]', { clone }));
  expect([map.get(1), ...set].map((table) => table.toRows())).toEqual([[7], [7]]);
});
