import { BitVector, t, Table } from '@byteloom/core';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { inTask, range, start } from './support.js';

it('delivers a Buffer as a Buffer, and a Uint8Array as one, by every route', async () => {
  const pool = start();
  const shared = Buffer.from(new SharedArrayBuffer(8), 2, 4).fill('ab');
  for (const buffer of [Buffer.from('abab'), shared]) {
    const plain = new Uint8Array(buffer.buffer);
    expect(await pool.submit('areBuffers', [buffer, plain, [buffer]])).toEqual([true, false, true]);
    expect((await pool.submit('echo', [new Map([[1, { buffer }]])])).get(1).buffer.toString()).toBe('abab');
    expect(await inTask(pool, (task, buffer) => task.submit('areBuffers', [buffer]), [buffer])).toEqual([true]);
    expect(await pool.parallelFor('areBuffers', [buffer], { split: [buffer], batchRows: 2 })).toEqual([[true], [true]]);
    const progress = await new Promise((onProgress) => pool.submit('report', [buffer], { onProgress }));
    expect(progress.toString()).toBe('abab');
  }
  const moved = Buffer.alloc(4);
  expect(await pool.submit('areBuffers', [moved], { transfer: [moved] })).toEqual([true]);
});

/** The size of all the ordinary memory that a value keeps alive. */
function ordinaryBytes(value) {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? value.buffer.byteLength : 0;
  return Object.values(value instanceof Object ? value : {}).reduce((sum, item) => sum + ordinaryBytes(item), 0);
}

const Row = t.struct({ n: t.nullable(t.f64), text: t.string, items: t.list(t.struct({ on: t.bool, n: t.i32 })) });
const rows = range(8000).map((n) => ({ n: n % 3 ? n : null, text: `row ${n}`, items: [{ on: n % 2 > 0, n }] }));
const table = Table.fromRows(Row, rows);
const WHOLES = {
  table,
  'column of numbers': table.column('n'),
  'column of text': table.column('text'),
  'column of lists': table.column('items'),
  'bit vector': BitVector.from(range(80_003).map((n) => n % 3 === 0)).slice(3),
  'table that is partly shared': Table.fromColumns(Row, {
    n: Table.fromRows(Row, rows, { shared: true }).column('n'),
    text: table.column('text'),
    items: table.column('items'),
  }),
};

it.each(Object.keys(WHOLES))('sends each task of a parallelFor only its chunk of an ordinary %s', async (name) => {
  const whole = WHOLES[name];
  const chunks = await start().parallelFor('echo', [whole], { split: [whole], batchRows: whole.length / 10 });
  expect(chunks.flatMap((chunk) => [...chunk])).toEqual([...whole]);
  expect(chunks.length).toBe(10);
  expect(ordinaryBytes(chunks)).toBeLessThan(1.1 * ordinaryBytes(whole));
});

it('finds a table in a Map of another realm', async () => {
  const map = runInNewContext('new Map([[1, table]])', { table: Table.fromRows(t.i32, [7]) });
  expect(await inTask(start(), (_, map) => map.get(1).toRows(), [map])).toEqual([7]);
});
