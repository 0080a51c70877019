import { readFileSync } from 'node:fs';
import { concatBytes, t, toHex } from '@byteloom/core';
import protobufjs from 'protobufjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { protobuf } from '../src/index.js';
import { bytes, codecsOf, fault, hexOf } from './support.js';

const Row = t.struct({ id: t.i32, name: t.string });
const row = (id: number, name = '') => ({ id, name });
const FRAMES = ['delimited', 'grpc', 'u32le', 'u32be'] as const;

async function streamed(codec, chunks) {
  const rows = [];
  for await (const batch of codec.decodeStream(chunks)) rows.push(...batch.toRows());
  return rows;
}

/** Every way to read the input: whole, in one chunk and a byte at a time, on each path. */
const readings = (input: Uint8Array, options) =>
  codecsOf(Row, options).flatMap((codec) => [
    async () => codec.decodeTable(input).toRows(),
    () => streamed(codec, [input]),
    () =>
      streamed(
        codec,
        Array.from(input, (byte) => Uint8Array.of(byte)),
      ),
  ]);

async function expectRows(input: Uint8Array, options, rows) {
  for (const read of readings(input, options)) expect(await read()).toEqual(rows);
}

async function expectFault(input: Uint8Array, options, error) {
  for (const read of readings(input, options)) await expect(read()).rejects.toThrow(error);
}

describe('what protobuf-net wrote', () => {
  const written = JSON.parse(readFileSync(new URL('protobuf-net-prefixes.json', import.meta.url), 'utf8'));
  const rows = [row(150, 'é'), row(0), row(-1, 'x'.repeat(300))];

  it.each([
    ['Fixed32', 'u32le'],
    ['Fixed32BigEndian', 'u32be'],
    ['Base128', 'delimited'],
  ] as const)('with PrefixStyle.%s is %s', async (style, framing) => {
    await expectRows(bytes(written[style]), { framing }, rows);
    for (const codec of codecsOf(Row, { framing })) expect(toHex(codec.encodeTable(rows))).toBe(written[style]);
  });

  it('as groups is a table', () => expectRows(bytes(written.Group), {}, rows));
});

it('reads rows that are groups among sized ones and other fields', async () => {
  await expectRows(bytes('13 08 07 14 08 01 12 02 08 08 13 14'), { fieldNumber: 2 }, [row(7), row(8), row(0)]);
  await expectFault(bytes('0b 08 07 0c 0b 08'), {}, fault('truncated', 'rows[1]'));
  await expectFault(bytes('0b 08 07 14'), {}, fault('malformed', 'group 2 ends'));
});

it('writes and reads varints of each size, as protobufjs does', { tags: ['needs-eval'] }, () => {
  const type = protobufjs.parse('syntax = "proto3"; message M { string name = 2; }').root.lookupType('M');
  const rows = [125, 126, 16_380, 16_381, 2 ** 21].map((length) => row(0, 'x'.repeat(length)));
  const expected = concatBytes(rows.map((each) => type.encodeDelimited(each).finish()));
  for (const codec of codecsOf(Row, { framing: 'delimited' })) {
    expect(Buffer.compare(codec.encodeTable(rows), expected)).toBe(0);
    expect(codec.decodeTable(expected).toRows()).toEqual(rows);
  }
});

describe('gRPC', () => {
  const options = { framing: 'grpc' } as const;
  const TWO = '00 00 00 00 02 08 01 00 00 00 00 00';
  const withTrailer = (text: string) =>
    concatBytes([bytes(TWO), Uint8Array.of(0x80, 0, 0, 0, text.length), Buffer.from(text)]);

  it('has a flag and four big-endian bytes before each message', () => {
    for (const codec of codecsOf(Row, options)) expect(hexOf(codec.encodeTable([row(1), row(0)]))).toBe(TWO);
  });

  it.each(['grpc-status:0\r\ngrpc-message:\r\n', 'X-Trace: 7\r\nGrpc-Status: 0'])('ends at the trailer %j', (text) =>
    expectRows(withTrailer(text), options, [row(1), row(0)]),
  );

  it('reports a failed call, after the rows that came', async () => {
    const input = withTrailer('grpc-message: no%20such%20caf%C3%A9\r\ngrpc-status: 5\r\n');
    const cause = { status: 5, message: 'no such café' };
    await expectFault(input, options, fault('io', '5 (NOT_FOUND): "no such café"', { offset: 12, cause }));
    const batches = protobuf.codec(Row, options).decodeStream(input);
    expect((await batches.next()).value).toHaveLength(2);
  });

  it.each([
    [withTrailer('grpc-message: hello'), fault('malformed', 'no grpc-status')],
    [withTrailer('grpc-status:\r\n'), fault('io', 'grpc-status ""')],
    [withTrailer('grpc-status: 0').subarray(0, -1), fault('truncated')],
    [bytes(`${TWO} 01 00 00 00 02 1f 8b`), fault('unsupported', 'compressed', { path: 'rows[2]', offset: 12 })],
    [Buffer.from('AAAAAAIIAQ=='), fault('malformed', 'base64')],
  ])('names the cause of fault %#', (input, error) => expectFault(input, options, error));

  it('names decodeTable when decode is given a frame', () => {
    for (const codec of codecsOf(Row, options)) expect(() => codec.decode(bytes(TWO))).toThrow('decodeTable');
  });
});

describe.each(FRAMES)('%s', (framing) => {
  const input = protobuf.codec(Row, { framing }).encodeTable([row(1), row(2, 'x'.repeat(200))]);

  it('checks a declared length against the limit, whether or not the bytes follow', async () => {
    const error = fault('limit', '205 bytes', { path: 'rows[1]' });
    for (const bytes of [input, input.subarray(0, 20)])
      await expectFault(bytes, { framing, maxValueBytes: 204 }, error);
    expect(protobuf.codec(Row, { framing, maxValueBytes: 205 }).decodeTable(input)).toHaveLength(2);
  });

  it('is truncated if it ends inside a frame', () =>
    expectFault(input.subarray(0, -1), { framing }, fault('truncated', '', { path: 'rows[1]' })));

  it('keeps a message from reading into the next frame', () => {
    const overrun = input.slice();
    overrun.set([0x12, 0x02], overrun.indexOf(0x08));
    return expectFault(overrun, { framing }, fault('malformed', 'too short', { path: 'rows[0].name' }));
  });
});

describe('other frames read as delimited', () => {
  const options = { framing: 'delimited' } as const;
  const rowsOf = (length: number) => Array.from({ length }, (_, k) => row(k + 1));
  afterEach(() => vi.restoreAllMocks());

  it.each(['grpc', 'u32be'] as const)('are refused if they are %s', async (framing) => {
    for (const rows of [rowsOf(2), rowsOf(40), [row(0), ...rowsOf(2)]]) {
      const input = protobuf.codec(Row, { framing }).encodeTable(rows);
      await expectFault(input, options, fault('mismatch', `framing: '${framing}'`, { offset: 0 }));
    }
  });

  it('are refused before a stream that never ends has gone far', async () => {
    const frame = bytes('00 00 00 00 02 08 01');
    let sent = 0;
    const endless = { [Symbol.iterator]: () => ({ next: () => ({ done: ++sent > 1000, value: frame }) }) };
    await expect(streamed(protobuf.codec(Row, options), endless)).rejects.toThrow("framing: 'grpc'");
    expect(sent).toBe(12);
  });

  it('only raise a warning if there is one, as five such rows may be meant', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    expect(protobuf.codec(Row, options).decodeTable(bytes('00 00 00 00 02 08 01'))).toHaveLength(5);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("framing: 'grpc'")]]);
  });

  it('are not seen in rows that are merely empty, nor with emptyRows', async () => {
    const empty = (length: number) => Array(length).fill(row(0));
    for (const rows of [empty(5), empty(100), [...empty(4), ...rowsOf(2)], [...empty(24), row(1), ...empty(25)]]) {
      await expectRows(protobuf.codec(Row, options).encodeTable(rows), options, rows);
    }
    const rows = rowsOf(2).flatMap((each) => [...empty(4), each]);
    await expectRows(protobuf.codec(Row, options).encodeTable(rows), { ...options, emptyRows: true }, rows);
  });
});
