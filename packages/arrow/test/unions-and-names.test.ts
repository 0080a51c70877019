// @module-tag needs-eval
import { rowsOf } from '@byteloom/contract';
import { t } from '@byteloom/core';
import * as f from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { fromFlechette } from '../src/flechette.js';
import { arrow } from '../src/index.js';
import { fault, read } from './support.js';

const data = (values, type) => apache.vectorFromArray(values, type).data[0]!;
const members = [new apache.Field('f', new apache.Float32(), true), new apache.Field('s', new apache.Utf8(), true)];

function unionOf(typeIds: number[], floats, texts, offsets?: number[]) {
  const type = new (offsets ? apache.DenseUnion : apache.SparseUnion)([5, 7], members) as apache.DenseUnion;
  const children = [data(floats, new apache.Float32()), data(texts, new apache.Utf8())];
  const column = apache.makeData({ type, length: typeIds.length, typeIds, valueOffsets: offsets, children });
  return apache.tableToIPC(new apache.Table({ x: new apache.Vector([column]) }));
}

describe('a Union', () => {
  const expected = [{ f: 1.5, s: null }, null, { f: null, s: 'joe' }, { f: 3.25, s: null }];

  it.each([
    ['dense', () => unionOf([5, 5, 7, 5], [1.5, null, 3.25], ['joe'], [0, 1, 0, 2])],
    ['sparse', () => unionOf([5, 5, 7, 5], [1.5, null, 9, 3.25], ['unused', 'unused', 'joe', null])],
  ])('that is %s reads as t.union, and is null where its member is', (_, write) => {
    const bytes = write();
    const table = read(bytes);
    expect(table.column('x').schema).toEqual(t.nullable(t.union({ f: t.f32, s: t.string })));
    expect(table.column('x').toArray()).toEqual(expected);
    expect(fromFlechette(f.tableFromIPC(bytes)).column('x').toArray()).toEqual(expected);
    const own = t.struct({ x: t.nullable(t.union({ s: t.string, f: t.f64 })) });
    expect(arrow.codec(own).decodeTable(bytes).column('x').toArray()).toEqual(expected);
  });

  it('is read inside a list', () => {
    const type = f.union(f.UnionMode.Dense, [f.int32(), f.utf8()], null, (value) => Number(typeof value === 'string'));
    const bytes = f.tableToIPC(f.tableFromColumns({ x: f.columnFromArray([[1, 'a'], []], f.list(type)) }), {})!;
    expect(read(bytes).column('x').toArray()).toEqual([
      [
        { _0: 1, _1: null },
        { _0: null, _1: 'a' },
      ],
      [],
    ]);
  });

  it('is refused for a type id or an offset that leads nowhere', () => {
    expect(() => read(unionOf([5, 6], [1, 2], ['a', 'b']))).toThrow(fault('malformed', /^x.*type id 6/));
    const bytes = f.tableFromIPC(unionOf([5, 7], [1], ['a'], [0, 0]));
    bytes.getChild('x').data[0]!.offsets[1] = 1;
    expect(() => fromFlechette(bytes)).toThrow(fault('malformed', /^x.*outside its member/));
  });
});

describe('some columns of union rows', () => {
  const codec = arrow.codec(t.union({ A: t.i32, B: t.string }));
  const loose = arrow.codec(t.struct({ A: t.nullable(t.i32), B: t.nullable(t.string) }));
  const columns = ['A'] as const;

  it('are a plain record', () => {
    const bytes = loose.encodeTable([{ A: 1 }, { B: 'b' }]);
    expect(codec.decodeTable(bytes, { columns }).toRows()).toEqual([{ A: 1 }, { A: null }]);
  });

  it.each([{ A: 1, B: 'b' }, {}])('refuse %j, as all columns do', async (row) => {
    const bytes = loose.encodeTable([{ A: 1 }, row]);
    const refusal = fault('mismatch', /^rows\[1\].*one member/);
    expect(() => codec.decodeTable(bytes, { columns })).toThrow(refusal);
    await expect(rowsOf(codec.decodeStream([bytes], { columns }))).rejects.toEqual(refusal);
  });
});

it('numbers repeated names, of columns and of fields, and leaves a name that is taken alone', () => {
  const names = ['id', 'id', 'id_2', 'id'];
  const columns = names.map((_, k) => f.columnFromArray([k], f.int8()));
  const fields = names.map((name) => f.field(name, f.int8()));
  const [
    {
      data: [batch],
    },
  ] = [f.columnFromArray([{}], f.struct([]))];
  const type = f.struct(fields);
  const record = new f.Column([Object.assign(batch!, { type, children: columns.map(({ data }) => data[0]) })]);
  const table = new f.Table({ fields: [...fields, f.field('inner', type)] }, [...columns, record]);
  const bytes = f.tableToIPC(table, {})!;
  const row = { id: 0, id_3: 1, id_2: 2, id_4: 3 };
  expect(read(bytes).toRows()).toEqual([{ ...row, inner: row }]);
  expect(arrow.codec(t.struct({ id_4: t.i32 })).decode(bytes)).toEqual({ id_4: 3 });
});
