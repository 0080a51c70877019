import { ByteloomError, ByteReader } from '@byteloom/core';
import { expandLz4Block, expandZstd } from '@byteloom/core/plugin';
import { CompressionType, getCompressionCodec } from '@uwdata/flechette';
import { decompress as decodeZstd } from 'fzstd';
import type { Budget } from '../arrays.js';
import { malformed } from './flatbuffer.js';

const damaged = () => malformed('a compressed buffer is damaged');

/** Reads LZ4 frames, which is how pandas and R compress Feather files unless told otherwise. */
function expandFrames(input: Uint8Array, size: number): Uint8Array {
  // No LZ4 sequence expands further than this.
  if (size > 255 * input.length) throw damaged();
  const [reader, output] = [new ByteReader(input), new Uint8Array(size)];
  let at = 0;
  while (reader.remaining > 0) {
    if (reader.u32() !== 0x184d2204) throw damaged();
    const flags = reader.u8();
    if (flags >> 6 !== 1 || flags & 1) throw damaged();
    reader.skip(flags & 8 ? 10 : 2);
    for (let header = reader.u32(); header !== 0; header = reader.u32()) {
      const block = reader.bytes(header & 0x7fffffff);
      if (header < 2 ** 31) at = expandLz4Block(block, 0, block.length, output, at);
      else output.set(block, (at += block.length) - block.length);
      if (flags & 16) reader.skip(4);
    }
    if (flags & 4) reader.skip(4);
  }
  return output.subarray(0, at);
}

function expanderOf(method: number): (input: Uint8Array, size: number) => Uint8Array {
  if (method === CompressionType.LZ4_FRAME) return expandFrames;
  const registered = getCompressionCodec(method as 1)?.decode;
  if (registered) return registered;
  if (method === CompressionType.ZSTD) return (input, size) => expandZstd(input, size, decodeZstd);
  const advice = 'Write it with LZ4, Zstandard or no compression.';
  throw new ByteloomError('unsupported', `the Arrow data is compressed with method ${method}`, { advice });
}

/** One buffer of a compressed batch: its plain size, or -1 if it was left as it is, and then its bytes. */
export function decompress(buffer: Uint8Array, method: number, budget: Budget): Uint8Array {
  if (buffer.length === 0) return buffer;
  if (buffer.length < 8) throw damaged();
  const [size, input] = [Number(new ByteReader(buffer).i64()), buffer.subarray(8)];
  if (size === -1) return input;
  if (size <= 0) return input.subarray(0, 0);
  const expand = expanderOf(method);
  budget.spend(size);
  try {
    const output = expand(input, size);
    if (output.length === size) return output;
  } catch (error) {
    if (error instanceof ByteloomError && error.code === 'unsupported') throw error;
    // Whatever else the decoder stumbled on, the cause is the same.
  }
  throw damaged();
}
