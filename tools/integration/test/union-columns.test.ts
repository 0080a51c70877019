import { t } from '@byteloom/core';
import { ndjson } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import { describe, expect, it } from 'vitest';

const Event = t.union({ A: t.i32, B: t.string });
const Loose = t.struct({ A: t.nullable(t.i32), B: t.nullable(t.string) });
const columns = ['A'];

describe.each([true, false])('some columns of union rows, with generate: %s', (generate) => {
  it.each([ndjson, msgpack, protobuf])('are a plain record in $name', async (format) => {
    const codec = format.codec(Event, { generate });
    const bytes = codec.encodeTable([{ A: 1 }, { B: 'b' }]);
    const table = codec.decodeTable(bytes, { columns, shared: true });
    const column = table.column('A');
    expect([table.columnNames, table.toRows()]).toEqual([['A'], [{ A: 1 }, { A: null }]]);
    expect((await codec.decodeStream([bytes], { columns }).next()).value.toRows()).toEqual(table.toRows());
    table.release();
    expect(() => column.values).toThrow('released');
  });

  it.each([{ A: 1, B: 'b' }, {}])('refuse %j, as all columns do', (row) => {
    const bytes = new TextEncoder().encode(`{"A":1}\n${JSON.stringify(row)}\n`);
    expect(() => ndjson.codec(Event, { generate }).decodeTable(bytes, { columns })).toThrow(/^rows\[1\].*one member/);
  });

  it('have the last member that protobuf sent', () => {
    const bytes = protobuf.codec(Loose).encodeTable([{ A: 1, B: 'b' }]);
    expect(protobuf.codec(Event, { generate }).decodeTable(bytes, { columns }).toRows()).toEqual([{ A: null }]);
  });
});
