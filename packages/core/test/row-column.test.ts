import { expect, it } from 'vitest';
import { t, Table } from '../src/index.js';
import { rowColumn } from '../src/plugin.js';

it('gives the rows of a table as one column, with their validity', () => {
  const rows = rowColumn(Table.fromRows(t.nullable(t.struct({ a: t.i8 })), [{ a: 1 }, null, { a: 3 }]).slice(1));
  expect([rows.toArray(), [...rows.validity!]]).toEqual([
    [null, { a: 3 }],
    [false, true],
  ]);
});
