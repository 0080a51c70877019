import { concatBytes, t, Table, toShared } from '@byteloom/core';
import { TableBuilder } from '@byteloom/core/plugin';
import { expect, it } from 'vitest';
import { fault } from './support.js';

it.each([undefined, { shared: true }])(
  'keeps many megabytes of text in %j memory, whatever rows are refused',
  (memory) => {
    const table = new TableBuilder(t.struct({ lines: t.list(t.string), n: t.u8 }), memory);
    const rows = [];
    for (let n = 0; n < 40; n++) {
      const lines = Array.from({ length: n % 7 }, (_, k) => `${n}é${k}`.repeat(n === 20 ? 900_000 : 40_001));
      if (n % 3 === 0)
        expect(() => table.push({ lines: lines.map((line) => `x${line}${line}`), n: -1 })).toThrow(fault('range'));
      else for (const list of [rows, table]) list.push({ lines, n });
    }
    const read = table.finish();
    expect(JSON.stringify(read.toRows()) === JSON.stringify(rows)).toBe(true);
    expect(read.column('lines').child('item').data.length).toBe(
      Buffer.byteLength(rows.flatMap(({ lines }) => lines).join('')),
    );
  },
);

it('copies to and from shared memory at every alignment', () => {
  const bytes = Buffer.from(Array.from({ length: 40_000 }, (_, at) => at % 251));
  for (let from = 0; from < 8; from++) {
    for (let to = 0; to < 8; to++) {
      const joined = concatBytes([bytes.subarray(0, to), toShared(bytes).subarray(from)], { shared: to % 2 === 0 });
      expect(Buffer.concat([bytes.subarray(0, to), bytes.subarray(from)]).equals(joined)).toBe(true);
    }
  }
});

it.each([undefined, { shared: true }])('goes on after finish in %j memory, and changes no earlier table', (memory) => {
  const builder = new TableBuilder(
    t.struct({ text: t.string, block: t.vector(t.f64, 8192), odd: t.nullable(t.bool) }),
    memory,
  );
  const rowAt = (n) => ({ text: `${n} `.padEnd(200_000, 'x'), block: new Float64Array(8192).fill(n), odd: n % 2 > 0 });
  const tables = [3, 3, 100, 100, 125].map((length) => {
    while (builder.length < length) builder.push(rowAt(builder.length));
    const table = builder.finish();
    // This one takes whatever scratch memory was passed on.
    Table.fromRows(t.struct({ a: t.string, b: t.string }), [{ a: 'other', b: 'other' }]);
    return table;
  });
  const isRight = ({ text, block, odd }, n) => text === rowAt(n).text && block[8191] === n && odd === n % 2 > 0;
  expect(tables.map((table) => table.toRows().filter(isRight).length)).toEqual([3, 3, 100, 100, 125]);
});
