import { cut, rowsOf } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { protobuf } from '../src/index.js';
import { bytes, codecsOf, fault, hexOf, message, PROTO2 } from './support.js';

const Row = t.struct({ a: t.i32 });

/** The rows or the error's code, whole and streamed, on both paths. */
async function outcomes(hex: string, options = {}) {
  const reads = codecsOf(Row, options).flatMap((codec) => [
    async () => codec.decodeTable(bytes(hex)).toRows(),
    ...[1, 3, 99].map((size) => () => rowsOf(codec.decodeStream(cut(bytes(hex), [size]), { batchRows: 2 }))),
  ]);
  const results = await Promise.all(reads.map((read) => read().catch((error) => error.code)));
  return [...new Set(results.map((result) => JSON.stringify(result)))].map((text) => JSON.parse(text));
}

it('writes rows as a repeated field of any number, or delimited', () => {
  const written = (options) => hexOf(protobuf.codec(Row, options).encodeTable([{ a: 1 }, { a: 0 }]));
  expect(written({})).toBe('0a 02 08 01 0a 00');
  expect(written({ fieldNumber: 16 })).toBe('82 01 02 08 01 82 01 00');
  expect(written({ framing: 'delimited' })).toBe('02 08 01 00');
});

it("passes over the wrapper's other fields, before, between and after the rows", async () => {
  const hex = '0a 01 61 82 01 02 08 01 13 08 01 14 8a 01 00 82 01 00 82 01 02 08 03 18 07';
  expect(await outcomes(hex, { fieldNumber: 16 })).toEqual([[{ a: 1 }, { a: 0 }, { a: 3 }]]);
});

it.each([
  ['rows that are not messages', '08 01 08 02', 'mismatch'],
  ['a field of another wire type', '0a 05 0d 00 00 00 00', 'mismatch'],
  ['rows in another field', '1a 02 08 01', 'mismatch'],
  ['delimited rows', '02 08 01', 'malformed'],
  ['JSON', '5b 7b 7d 5d', 'truncated'],
  ['a cut row', '0a 02 08 01 0a 02 08', 'truncated'],
])('refuses %s', async (_, hex, code) => expect(await outcomes(hex)).toEqual([code]));

it('reads a wrapper without rows as empty when it is empty, or the field was named', async () => {
  expect(await outcomes('')).toEqual([[]]);
  expect(await outcomes('10 00', { fieldNumber: 1 })).toEqual([[]]);
  expect(() => protobuf.codec(Row).decodeTable(bytes('1a 00'))).toThrow(fault('mismatch', 'Pass fieldNumber: 3'));
});

it('delivers the rows before a fault in a stream, and names the row', async () => {
  const rows = [];
  const read = async () => {
    for await (const batch of protobuf.codec(Row).decodeStream([bytes('0a 02 08 01 08 01')]))
      rows.push(...batch.toRows());
  };
  await expect(read()).rejects.toThrow(fault('mismatch', '', { path: 'rows[1]', offset: 4 }));
  expect(rows).toEqual([{ a: 1 }]);
});

it('refuses to wait for a row over the limit', async () => {
  const stream = protobuf.codec(Row, { maxValueBytes: 100 }).decodeStream([bytes('0a ff 7f')]);
  await expect(rowsOf(stream)).rejects.toThrow(fault('limit', '16383'));
});

it('puts nested and repeated fields in child columns', () => {
  for (const codec of codecsOf(message('message C { repeated sint32 v = 1; } C c = 1;'))) {
    const list = codec.decodeTable(bytes('0a 06 0a 04 0a 02 01 04 0a 00')).column('c').children[0];
    expect([list.offsets, list.children[0].values]).toEqual([Int32Array.of(0, 2, 2), Int32Array.of(-1, 2)]);
  }
});

it('does not look inside the fields that a projection leaves out', () => {
  const schema = message(
    'optional string s = 1; optional group G = 2 {} required int32 r = 3; optional int32 a = 4;',
    PROTO2,
  );
  for (const codec of codecsOf(schema)) {
    expect(codec.decodeTable(bytes('0a 07 0a 01 ff 13 14 20 05'), { columns: ['a'] }).toRows()).toEqual([{ a: 5 }]);
  }
});

it.each([{ framing: 'u16' }, { fieldNumber: 0 }, { framing: 'delimited', fieldNumber: 2 }, { keepUnknown: 'no' }])(
  'refuses the options %j',
  (options) => expect(() => protobuf.codec(Row, options)).toThrow(fault('argument')),
);
