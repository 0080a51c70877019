import { ByteloomError } from '@byteloom/core';
import { expandLz4Block, expandZstd, viewOf } from '@byteloom/core/plugin';
// The default entry imports Node's worker threads.
import { Gunzip } from 'fflate/browser';
import { decompress as decompressZstd } from 'fzstd';
import type { CompressionCodec } from 'hyparquet';
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { crc32 } from '../crc32.js';
import { checkSnappy } from './guards.js';

/** Deflate expands up to 1,032 times, so this much input is what may be expanded before its size is checked. */
const GZIP_STEP = 2 ** 14;

const wrongSize = () => new Error('it expands to another size than its header gives');

/** fflate's one-call form passes over a wrong size in silence, and neither form checks the checksum. */
function gunzip(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let written = 0;
  const stream = new Gunzip((part) => {
    if (written + part.length > size) throw wrongSize();
    output.set(part, written);
    written += part.length;
  });
  for (let at = 0; at < input.length; at += GZIP_STEP) {
    stream.push(input.subarray(at, at + GZIP_STEP), at + GZIP_STEP >= input.length);
  }
  if (written !== size) throw wrongSize();
  // The trailer is that of the last member, which is nearly always the only one.
  const trailer = viewOf(input.subarray(-8));
  const member = output.subarray(Math.max(0, size - trailer.getUint32(4, true)));
  if (crc32(member) !== trailer.getInt32(0, true)) throw new Error('its gzip checksum is wrong');
  return output;
}

const DECODERS: Partial<Record<CompressionCodec, (input: Uint8Array, size: number) => Uint8Array>> = {
  UNCOMPRESSED(input, size) {
    if (input.length !== size) throw wrongSize();
    return input;
  },
  SNAPPY(input, size) {
    checkSnappy(viewOf(input), size);
    const output = new Uint8Array(size);
    snappyUncompress(input, output);
    return output;
  },
  GZIP: gunzip,
  ZSTD: (input, size) => expandZstd(input, size, decompressZstd),
  LZ4_RAW(input, size) {
    const output = new Uint8Array(size);
    if (expandLz4Block(input, 0, input.length, output) !== size) throw wrongSize();
    return output;
  },
};

/** A page's bytes, which must be exactly `size`. */
export function decompress(codec: CompressionCodec, input: Uint8Array, size: number): Uint8Array {
  const decode = DECODERS[codec];
  if (decode) return size === 0 ? new Uint8Array() : decode(input, size);
  throw new ByteloomError('unsupported', `the column is compressed with ${codec ?? 'an unknown codec'}`, {
    advice: 'Write the file with snappy, gzip, zstd or lz4_raw.',
  });
}
