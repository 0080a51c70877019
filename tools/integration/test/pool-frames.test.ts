import { concatBytes, encodeMessages } from '@byteloom/core';
import { PartReader } from '@byteloom/core/plugin';
import { createPool } from '@byteloom/tasks';
import { afterAll, expect, it } from 'vitest';
import * as codecs from './fixtures/frames.js';
import { expectAgreement } from './outcome.js';
import { rowsUpTo } from './support.js';

const pool = createPool(new URL('./fixtures/frames.js', import.meta.url), { threads: 2 });
afterAll(() => pool.close());

const ROWS = rowsUpTo(1000);
const agrees = (name, bytes) => expectAgreement(pool, name, codecs[name], bytes);

/** A thousand rows. */
function blockOf(name) {
  if (name !== 'groups') return codecs[name].encodeTable(ROWS);
  return concatBytes(encodeMessages(codecs.groups, ROWS).map((row) => Uint8Array.of(0x0b, ...row, 0x0c)));
}
const repeated = (block) => concatBytes(Array(20).fill(block));

it.each(Object.keys(codecs))('cuts %s at rows, and reads what one thread reads', async (name) => {
  const block = blockOf(name);
  const bytes = repeated(block);
  const from = block.length - 3;
  expect(PartReader.open(codecs[name], bytes, true).guess(bytes.subarray(from), from)).toBe(block.length);
  expect(await agrees(name, bytes)).toMatchObject({ rows: 20_000 });
  expect(await agrees(name, bytes.subarray(0, -3))).toMatchObject({ code: 'truncated' });
});

it("heeds gRPC-Web's trailer", async () => {
  const ending = (status) =>
    concatBytes([repeated(blockOf('grpc')), Buffer.from(`\x80\0\0\0\x0dgrpc-status:${status}`, 'latin1')]);
  expect(await agrees('grpc', ending(0))).toMatchObject({ rows: 20_000 });
  expect(await agrees('grpc', ending(4))).toMatchObject({ code: 'io', path: 'rows[20000]' });
});

it('refuses gRPC frames as delimited rows', async () => {
  const bytes = repeated(blockOf('grpc'));
  await expect(pool.decodeTable('delimited', bytes)).rejects.toThrow("framing: 'grpc'");
});
