import { t, Table } from '@byteloom/core';
import * as f from '@uwdata/flechette';
import { describe, expect, it } from 'vitest';
import { fromFlechette, toFlechette } from '../src/flechette.js';
import { arrow } from '../src/index.js';
import { fault } from './support.js';

const Row = t.struct({ id: t.i64, name: t.nullable(t.string), mode: t.enum({ Off: 0, On: 1 }) });
const rows = [
  { id: 2n ** 60n, name: 'a', mode: 1 },
  { id: 2n, name: null, mode: 0 },
];

describe('sharing memory', () => {
  it('views the input only when asked to', () => {
    const codec = arrow.codec(Row);
    const bytes = codec.encodeTable(rows);
    expect(codec.decodeTable(bytes, { copy: false }).column('id').values.buffer).toBe(bytes.buffer);
    expect(codec.decodeTable(bytes).column('id').values.buffer).not.toBe(bytes.buffer);
    expect(codec.decodeTable(bytes, { copy: false, shared: true }).column('id').values.buffer).toBeInstanceOf(
      SharedArrayBuffer,
    );
  });

  it('goes to flechette and back on the same memory, with the same schema', () => {
    const table = Table.fromRows(Row, rows);
    const theirs = toFlechette(table);
    expect(theirs.toArray()).toEqual(rows);
    const back = fromFlechette(theirs);
    expect([back.schema, back.toRows()]).toEqual([Row, rows]);
    expect((back.column('id').values as BigInt64Array).buffer).toBe(table.column('id').values.buffer);
    expect(back.column('name').data!.buffer).toBe(table.column('name').data.buffer);
  });

  it('joins the batches of a flechette table into the schema asked for', () => {
    const data = { name: ['a', null, 'a'], at: [new Date(0), new Date(1), new Date(2)] };
    const theirs = f.tableFromArrays(data, { maxBatchRows: 2, useDate: true });
    const table = fromFlechette(theirs, { schema: t.struct({ at: t.timestamp('us'), name: t.nullable(t.string) }) });
    expect(table.toRows()).toEqual([0n, 1000n, 2000n].map((at, i) => ({ at, name: data.name[i] })));
    expect(() => fromFlechette(table as never)).toThrow(fault('argument'));
  });
});
