import { atOffset, ByteloomError, check, expandLz4Block, WireReader } from '@byteloom/core/runtime';
import { peek, readLength, readNumber, takeLength } from './decode/head.js';
import type { Dialect } from './options.js';
import { ARRAY, BINARY, EXTENSION, FAMILIES, HEADS, LZ4_BLOCK, LZ4_BLOCKS } from './tags.js';

// MessagePack-CSharp compresses a whole message in one of two wrappers. Extension 99 holds the plain length and a
// block. Or an array holds extension 98, which lists the plain lengths, and then a bin for each block.

/** One byte of LZ4 stands for at most this many. */
const MAX_RATIO = 255;

/** Whether a wrapper starts at `at`, or nothing if the bytes end too soon to tell. */
export function isCompressed(data: Uint8Array, at: number, end: number, dialect: Dialect): boolean | undefined {
  if (at >= end) return undefined;
  const tag = data[at]!;
  const listed = FAMILIES[tag] === ARRAY && tag !== 0x90;
  if (listed && (at += HEADS[tag]!) >= end) return undefined;
  // A long head may still declare no items, and then what follows is another value.
  if (listed && tag > 0x9f && data.subarray(at - HEADS[tag]! + 1, at).every((byte) => byte === 0)) return false;
  if (FAMILIES[data[at]!] !== EXTENSION) return false;
  const typeAt = at + HEADS[data[at]!]! - 1;
  if (typeAt >= end) return undefined;
  const type = listed ? LZ4_BLOCKS : LZ4_BLOCK;
  return data[typeAt] === type && !dialect.handlers.has(type);
}

interface Block {
  readonly size: number;
  readonly from: number;
  readonly to: number;
}

const malformed = (problem: string) =>
  new ByteloomError('malformed', `the LZ4 wrapper ${problem}`, {
    advice: 'If extension 98 or 99 means something else in this data, give the codec a handler for it.',
  });

function readSize(reader: WireReader, stop: number): number {
  try {
    const size = check.u32(readNumber(reader, 'a length'));
    if (reader.position <= stop) return size;
  } catch {
    // Whatever is there instead, the wrapper is at fault and not the schema.
  }
  throw malformed('lacks the plain length of a block');
}

function readBlocks(reader: WireReader): Block[] {
  const count = FAMILIES[peek(reader)] === ARRAY ? takeLength(reader, peek(reader)) - 1 : undefined;
  const stop = takeLength(reader, peek(reader)) + reader.position;
  if (count === undefined)
    return [{ size: readSize(reader, stop), from: reader.position, to: (reader.position = stop) }];
  const sizes = Array.from({ length: count }, () => readSize(reader, stop));
  if (reader.position !== stop) throw malformed(`lists more lengths than its ${count} blocks`);
  return sizes.map((size) => {
    const from = reader.skip(readLength(reader, BINARY, 'an LZ4 block'));
    return { size, from, to: reader.position };
  });
}

/** Moves past the wrapper that comes next, and returns a reader of the message inside it. */
export function decompress(reader: WireReader): WireReader {
  const { position: offset, settings } = reader;
  try {
    const blocks = readBlocks(reader);
    const total = blocks.reduce((sum, { size }) => sum + size, 0);
    if (total > settings.maxDecompressedBytes) {
      const problem = `the message expands to ${total} bytes, over the limit of ${settings.maxDecompressedBytes}`;
      throw new ByteloomError('limit', problem, {
        advice: 'Raise maxDecompressedBytes if it is meant to be this large.',
      });
    }
    if (blocks.some(({ size, from, to }) => size > MAX_RATIO * (to - from))) {
      throw malformed('declares more bytes than its blocks can hold');
    }
    const plain = new Uint8Array(total);
    let at = 0;
    for (const { size, from, to } of blocks) {
      const written = expandLz4Block(reader.data, from, to, plain.subarray(at, (at += size)));
      if (written === size) continue;
      const problem = `the LZ4 block expands to ${written} bytes, not to its ${size}`;
      throw new ByteloomError('malformed', problem, { offset: to });
    }
    return new WireReader(plain, settings);
  } catch (error) {
    throw atOffset(error, offset);
  }
}

/** A wrapper holds one value, and a compressed input is one wrapper. */
export function checkUsedUp({ remaining, position: offset }: WireReader): void {
  if (remaining === 0) return;
  const problem = `expected the end of the compressed message, found ${remaining} trailing bytes`;
  throw new ByteloomError('malformed', problem, { offset });
}
