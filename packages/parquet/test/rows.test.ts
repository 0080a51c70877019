import { t, Table, type Schema } from '@byteloom/core';
import { expect, it } from 'vitest';
import { parquet } from '../src/index.js';
import { failure, read } from './support.js';

const Tree: Schema = t.lazy(() => Branch);
const Branch: Schema = t.struct({ n: t.i32, more: t.list(Tree) });
const tree = { n: 1, more: [{ n: 2, more: [] }] };

it.each<[string, Schema, unknown[]]>([
  ['numbers', t.f64, [1.5, -0]],
  ['lists', t.list(t.string), [['a'], []]],
  ['records or null', t.nullable(t.struct({ n: t.i32 })), [null, { n: 1 }]],
  ['empty records', t.struct({}), [{}, {}]],
  ['unions with an empty member', t.union({ None: t.struct({}), N: t.i32 }), [{ None: {}, N: null }]],
  ['any values', t.any, [null, 1n, new Map([[1, NaN]]), { $date: 1 }]],
  ['maps with any keys', t.map(t.any, t.any), [new Map([[null, null]])]],
  ['trees', Tree, [tree]],
  ['trees or null', t.nullable(Tree), [null, tree]],
  ['lists of no items', t.struct({ none: t.list(t.i32, 0) }), [{ none: [] }]],
  ['ticks of any age', t.timestamp('100ns'), [-621_355_967_999_999_999n]],
])('gives back rows that are %s, without a schema', (_, schema, rows) => {
  expect(read(parquet.codec(schema).encodeTable(rows)).toRows()).toEqual(rows);
});

it('refuses what Parquet cannot hold, by name', () => {
  const write = (schema: Schema) => () => parquet.codec(schema).encodeTable([]);
  expect(write(t.struct({ m: t.map(t.nullable(t.i32), t.i32) }))).toThrow(failure('schema', { path: 'm' }));
  expect(write(t.struct({ '\ud800': t.i32 }))).toThrow(/lone surrogate/);
  expect(write(t.hint(t.decimal, { parquet: { precision: 2, scale: 3 } }))).toThrow(/scale must be/);
});

it('refuses a date that a task has changed into none', () => {
  const table = Table.fromRows(t.struct({ day: t.date }), [{ day: new Date(0) }]);
  table.column('day').values[0] = 1n;
  expect(() => parquet.codec(table.schema).encodeTable(table)).toThrow(failure('range', { path: 'rows[0].day' }));
});

it('refuses a slip in the name of an option or a hint', () => {
  expect(() => parquet.codec(t.i32, { rowGroupRow: 1 } as never)).toThrow('Did you mean rowGroupRows?');
  expect(() => parquet.codec(t.i32, { compression: 'zstd' } as never)).toThrow(failure('argument'));
  expect(() => parquet.codec(t.hint(t.decimal, { parquet: { scales: 1 } } as never))).toThrow('Did you mean scale?');
});
