import { loadGenerated } from '@byteloom/contract';
import { concatBytes, decodeMessages, fromHex, t } from '@byteloom/core';
import { pack, Packr } from 'msgpackr';
import { describe, expect, it } from 'vitest';
import { msgpack } from '../src/index.js';

const Row = t.struct({ id: t.i32, name: t.string });
const ROWS = ['a', 'x'.repeat(40), ''].map((name, id) => ({ id, name }));
const shortest = new Packr({ useRecords: false, variableMapSize: true });

const codecsOf = (options?) => [
  ...[true, false].map((generate) => msgpack.codec(Row, { ...options, generate })),
  loadGenerated(msgpack, Row, { options, tables: true }),
];

/** Extension 99 with the plain length and an LZ4 block of literals alone, for 15 to 127 bytes. */
function compressed(plain: Uint8Array) {
  const body = [plain.length, 0xf0, plain.length - 15, ...plain];
  return Uint8Array.of(0xc7, body.length, 99, ...body);
}

const PREFIXES = {
  delimited: (length: number) => [length],
  grpc: (length: number) => [0, 0, 0, 0, length],
  u32le: (length: number) => [length, 0, 0, 0],
  u32be: (length: number) => [0, 0, 0, length],
};

describe.each(Object.entries(PREFIXES))('%s', (framing, prefix) => {
  const framed = (messages: Uint8Array[]) =>
    concatBytes(messages.flatMap((message) => [Uint8Array.from(prefix(message.length)), message]));
  const input = framed(ROWS.map((row) => shortest.pack(row)));

  it("puts a length before each of msgpackr's messages", async () => {
    for (const codec of codecsOf({ framing })) {
      expect(codec.encodeTable(ROWS)).toEqual(input);
      expect(codec.decodeTable(input).toRows()).toEqual(ROWS);
      const rows = [];
      for await (const batch of codec.decodeStream(Array.from(input, (byte) => Uint8Array.of(byte)))) {
        rows.push(...batch.toRows());
      }
      expect(rows).toEqual(ROWS);
    }
  });

  it('infers a schema', () => expect(msgpack.infer(input, { framing })).toEqual(Row));

  it('reads compressed messages', () => {
    const mixed = framed([pack(ROWS[0]), compressed(pack(ROWS[1])), pack(ROWS[2])]);
    for (const codec of codecsOf({ framing })) expect(codec.decodeTable(mixed).toRows()).toEqual(ROWS);
  });

  it.each([
    ['a longer frame', concatBytes([pack(ROWS[0]), fromHex('c0')])],
    ['a shorter frame', pack(ROWS[0]).subarray(0, -1)],
    ['an empty frame', new Uint8Array()],
  ])('refuses a message in %s', (_, message) => {
    const error = expect.objectContaining({ code: 'malformed', path: expect.stringContaining('rows[0]') });
    for (const codec of codecsOf({ framing })) {
      expect(() => codec.decodeTable(framed([message, pack(ROWS[1])]))).toThrow(error);
    }
  });
});

it('reads separate messages that are compressed or define records', () => {
  const long = { id: 64, name: 'x'.repeat(40) };
  const messages = [compressed(pack(long)), new Packr({ useRecords: true }).pack(ROWS[0]), pack(long)];
  for (const codec of codecsOf()) expect(decodeMessages(codec, messages).toRows()).toEqual([long, ROWS[0], long]);
});
