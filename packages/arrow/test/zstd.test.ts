import { concatBytes, fromBase64, fromHex } from '@byteloom/core';
import * as f from '@uwdata/flechette';
import { expect, it } from 'vitest';
import { arrow } from '../src/index.js';
import { fault, read } from './support.js';

function compressed(x: f.Column<unknown>, encode: (bytes: Uint8Array) => Uint8Array): Uint8Array {
  const codec = f.CompressionType.ZSTD;
  f.setCompressionCodec(codec, { encode, decode: (bytes) => bytes });
  const bytes = f.tableToIPC(f.tableFromColumns({ x }), { codec })!;
  f.setCompressionCodec(codec, null as never);
  return bytes;
}

// By RFC 8878: the magic, a header with a window and no size, and a last block that repeats one byte.
const run = (count: number, window = 0) =>
  Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, window, ((count << 3) | 3) & 0xff, count >> 5, 0, 7);
const sevens = Array(100).fill(7);
const withFrame = (frame: Uint8Array) => compressed(f.columnFromArray(sevens, f.uint8()), () => frame);

it.each([
  ['a plain frame', run(100)],
  ['a frame whose window is 1 GiB, without allocating it', run(100, 20 << 3)],
  ['a frame after metadata', concatBytes([Uint8Array.of(0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 9), run(100)])],
])('reads %s', (_, frame) => {
  expect(read(withFrame(frame)).column('x').toArray()).toEqual(sevens);
});

it.each([
  ['too little', run(99)],
  ['too much', run(101)],
  ['far too much', run(4000)],
  ['a cut frame', run(100).subarray(0, -1)],
  ['bytes after the frame', concatBytes([run(100), Uint8Array.of(1)])],
])('refuses %s', (_, frame) => {
  expect(() => read(withFrame(frame))).toThrow(fault('malformed', /compressed buffer is damaged/));
});

it('holds the stated size against the limit before it expands anything', () => {
  const bytes = withFrame(Uint8Array.of(1, 2, 3));
  expect(() => arrow.codec(arrow.infer(bytes), { maxDecompressedBytes: 99 }).decodeTable(bytes)).toThrow(
    fault('limit'),
  );
});

it('refuses a buffer whose references could reach further than the decoder follows them', () => {
  // 513 blocks that each repeat a byte 128 Ki times, in a window of 64 MiB and in one an eighth longer.
  const blocks = fromHex('02001007'.repeat(512) + '03001007');
  const column = f.columnFromArray(new Uint8Array(513 * 2 ** 17));
  const withWindow = (window: number) =>
    compressed(column, () => concatBytes([Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, window), blocks]));
  expect(read(withWindow(0x80)).get(2 ** 26)).toEqual({ x: 7 });
  expect(() => read(withWindow(0x81))).toThrow(fault('unsupported', /window of over 64 MiB/));
});

it('reads three compressed blocks and a checksum, as the zstd command wrote them', () => {
  const values = Array.from({ length: 300_000 }, (_, n) => (n * n) % 23);
  const frame = fromBase64(
    'KLUv/QRY/AAAuAABBAkQAg0DEgwIBgYIDBIDDQIQCQQBAQDN/zWfTUwAAAgCAQD8/zkQAk0AAAgIAQDcEx0IAdMkgYg=',
  );
  const { values: found } = read(compressed(f.columnFromArray(values, f.uint8()), () => frame)).column('x');
  expect(Buffer.from(values).equals(found as Uint8Array)).toBe(true);
});
