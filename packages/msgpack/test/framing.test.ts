import { collect, cut, rowsOf } from '@byteloom/contract';
import { concatBytes, t, type Schema } from '@byteloom/core';
import { encode } from '@msgpack/msgpack';
import { expect, it } from 'vitest';
import { msgpack, type MsgpackOptions } from '../src/index.js';
import { error, hex, readsTable } from './support.js';

const Row = t.struct({ a: t.u8 });
const rows = [{ a: 1 }, { a: 2 }];

it('tells an array of rows from concatenated rows by the first value', async () => {
  for (const bytes of ['92 81a16101 81a16102', '81a16101 81a16102', '91 81a16101 dc0000 dd00000001 9102']) {
    await readsTable(Row, bytes, rows);
  }
  await readsTable(Row, '', []);
  await readsTable(Row, '9101 9102', rows, { framing: 'concatenated' });
});

it('refuses a change of framing, and input that is not the framing asked for', async () => {
  const cases = [
    ['90 81a16101', undefined, 'mismatch'],
    ['81a16101', 'array', 'mismatch'],
    ['', 'array', 'truncated'],
    ['93 81a16101', undefined, 'truncated'],
    ['dd ffffffff', undefined, 'truncated'],
  ] as const;
  for (const [bytes, framing, code] of cases) {
    const codec = msgpack.codec(Row, { framing });
    expect(() => codec.decodeTable(hex(bytes))).toThrow(error({ code }));
    await expect(rowsOf(codec.decodeStream([hex(bytes)]))).rejects.toThrow(error({ code }));
  }
});

it('streams bare rows, or an array a batch where a row could pass for a table', async () => {
  const streamed = async (schema: Schema, batches: unknown[][], options?: MsgpackOptions) =>
    concatBytes(await collect(msgpack.codec(schema, options).encodeStream(batches)));
  const batches = rows.map((row) => [row]);
  expect(await streamed(Row, batches)).toEqual(hex('81a16101 81a16102'));
  expect(await streamed(Row, batches, { framing: 'array' })).toEqual(hex('91 81a16101 91 81a16102'));
  expect(await streamed(Row, batches, { recordLayout: 'array' })).toEqual(hex('91 9101 91 9102'));
  for (const schema of [t.any, t.list(t.u8)])
    await readsTable(schema, await streamed(schema, [[[1]], [[]]]), [[1], []]);
});

it('yields batches from inside one array that is far over maxValueBytes', async () => {
  const many = Array.from({ length: 5000 }, (_, k) => ({ a: k & 255 }));
  const batches = await collect(msgpack.codec(Row, { maxValueBytes: 16 }).decodeStream(cut(encode(many), [1000])));
  expect(batches.length).toBeGreaterThan(20);
  expect(batches.flatMap((batch) => batch.toRows())).toEqual(many);
});

it('refuses a streamed value as soon as it declares too much', async () => {
  for (const head of ['db', 'c6', 'dd', 'df']) {
    const chunks = (function* () {
      yield hex(`81 a161 ${head} ffffffff`);
      throw new Error('read on');
    })();
    await expect(rowsOf(msgpack.codec(t.any).decodeStream(chunks))).rejects.toThrow(error({ code: 'limit' }));
  }
});

it('delivers the rows before a fault, then says where it is', async () => {
  const batches = msgpack.codec(Row).decodeStream([hex('93 81a16101 81a16102 81a161c1')]);
  expect((await batches.next()).value?.toRows()).toEqual(rows);
  await expect(batches.next()).rejects.toThrow(error({ code: 'malformed', offset: 12, path: 'rows[2]' }));
});

it('names the option for rows that are arrays with no array around them', () => {
  const codec = msgpack.codec(t.struct({ id: t.i32 }), { recordLayout: 'array' });
  expect(() => codec.decodeTable(hex('9101 9102'))).toThrow("framing: 'concatenated'");
});
