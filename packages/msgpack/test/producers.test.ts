import { t } from '@byteloom/core';
import { pack } from 'msgpackr';
import { expect, it } from 'vitest';
import { Extension, msgpack, type ExtensionHandler } from '../src/index.js';
import { bothPaths, hex, reads, readsTable, refuses, writes } from './support.js';

it('finds fields under bin keys of each width, among text keys and unknown ones', async () => {
  const Row = t.struct({ a: t.nullable(t.u8), bb: t.nullable(t.u8), c: t.u8 });
  const bytes = '84 c4 01 7a 09 c5 0002 6262 02 a1 63 03 c6 00000001 61 01';
  await readsTable(Row, bytes, [{ a: 1, bb: 2, c: 3 }]);
  reads(t.struct({ a: t.nullable(t.u8) }), '81 c4 01 61 01', { a: 1 });
});

it("reads msgpackr's undefined as null wherever an untyped value is nullable", async () => {
  const maybe = t.nullable(t.any);
  const rows = [{ a: undefined }, { a: 1 }, { a: 'x' }];
  const expected = [{ a: null }, { a: 1 }, { a: 'x' }];
  const bytes = pack(rows);
  await readsTable(t.struct({ a: maybe }), bytes, expected);
  await readsTable(msgpack.infer(bytes), bytes, expected);
  reads(t.list(maybe), pack([undefined, true]), [null, true]);
  reads(t.any, 'd4 00 00', new Extension(0, Uint8Array.of(0)));
});

/** Fluentd's EventTime: seconds and nanoseconds, each a big-endian u32. */
const eventTime: ExtensionHandler<bigint> = {
  type: 0,
  test: () => false,
  encode: () => new Uint8Array(),
  decode(data) {
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    return BigInt(view.getUint32(0)) * 1_000_000_000n + BigInt(view.getUint32(4));
  },
};
const json = (type: number): ExtensionHandler => ({
  ...eventTime,
  type,
  decode: (data) => JSON.parse(new TextDecoder().decode(data)),
});
const ext = (text: string) => msgpack.codec(t.any).encode(new Extension(1, new TextEncoder().encode(text)));

it("fills a timestamp column from a handler, beside standard timestamps and msgpackr's undefined", async () => {
  const Entry = t.struct({ time: t.nullable(t.timestamp('ns')), n: t.u8 });
  const bytes =
    '94 92 d7 00 00000002 00000005 01  92 c7 08 00 00000003 00000000 02  92 d6 ff 00000004 03  92 d4 00 00 04';
  const rows = [2_000_000_005n, 3_000_000_000n, 4_000_000_000n, null].map((time, k) => ({ time, n: k + 1 }));
  await readsTable(Entry, bytes, rows, { extensions: [eventTime] });
  for (const codec of bothPaths(Entry, { extensions: [eventTime] })) {
    expect(codec.decodeTable(hex(bytes), { columns: ['time'] }).get(0)).toEqual({ time: 2_000_000_005n });
  }
});

it('takes any type from a handler, as decoding would give it', async () => {
  const options = { extensions: [json(1)] };
  const Point = t.struct({ x: t.i64, tags: t.list(t.string) });
  reads(t.nullable(t.string), ext('null'), null, options);
  reads(t.vector(t.u8), Uint8Array.of(0x92, 1, ...ext('2')), Uint8Array.of(1, 2), options);
  await readsTable(Point, ext('{"x":5,"tags":["a"],"other":1}'), [{ x: 5n, tags: ['a'] }], options);
});

it("refuses a handler's value that is not of the field's type, and names the field", () => {
  const [Row, options] = [t.struct({ n: t.u8 }), { extensions: [json(1)] }];
  const row = (text: string) => Uint8Array.of(0x91, ...ext(text));
  refuses(Row, row('300'), { code: 'range', path: 'n' }, options);
  refuses(Row, row('"a"'), { code: 'mismatch', path: 'n' }, options);
  refuses(Row, row('null'), { code: 'mismatch', path: 'n' }, options);
  refuses(Row, row('{'), { code: 'malformed', path: 'n' }, options);
  refuses(Row, row('1'), { code: 'mismatch', path: 'n' }, { extensions: [json(2)] });
});

it('keeps the standard form of a timestamp field whatever the handlers', () => {
  const options = { extensions: [{ ...json(-1), test: () => true }] };
  reads(t.timestamp(), 'd6 ff 00000001', new Date(1000), options);
  writes(t.timestamp(), new Date(1000), 'd6 ff 00000001', options);
});
