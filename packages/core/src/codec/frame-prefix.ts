// What stands before each message in a series of frames.
import { ByteloomError } from '../errors.js';

/** The ways to put a length before each row. */
export const FRAMES = ['delimited', 'grpc', 'u32le', 'u32be'] as const;

/** A varint; gRPC's flag byte and four big-endian bytes; or four bytes in either order. */
export type Frame = (typeof FRAMES)[number];

/** The size of each prefix. That of a varint is its least. */
export const PREFIX_SIZES = { delimited: 1, grpc: 5, u32le: 4, u32be: 4 } as const;

/** gRPC's flags. */
export const COMPRESSED = 1;
export const TRAILER = 0x80;

const MAX_VARINT = 10;

export const CHECK_FRAMING = 'Check that the input has the framing you gave.';

function badFlag(flag: number, offset: number): ByteloomError {
  if ((flag & ~TRAILER) === COMPRESSED) {
    const advice =
      'Ask the sender for grpc-encoding: identity, or decompress each message and read them with decodeMessages.';
    return new ByteloomError('unsupported', 'the gRPC frame is compressed', { offset, advice });
  }
  // Base64 turns the flag of a message into an A, and that of a trailer into a g.
  const isText = flag === 'A'.charCodeAt(0) || flag === 'g'.charCodeAt(0);
  const advice = isText ? 'If this is grpc-web-text, decode its base64 first.' : CHECK_FRAMING;
  return new ByteloomError('malformed', `expected a gRPC frame, found the flag byte ${flag}`, { offset, advice });
}

/** Reads one kind of prefix. */
export class PrefixReader {
  /** Where the message of the last frame starts. */
  start = 0;
  readonly #size: number;
  readonly #little: boolean;

  constructor(frame: Frame) {
    this.#size = PREFIX_SIZES[frame];
    this.#little = frame === 'u32le';
  }

  /** The length that the frame at `at` declares, unchecked. It is -1 if the prefix goes on past `end`, and NaN if it is none. */
  read(data: Uint8Array, at: number, end: number): number {
    const size = this.#size;
    if (at + size > end) return -1;
    const start = (this.start = at + size);
    if (size === 1) return data[at]! < 128 ? data[at]! : this.#readLong(data, at, end);
    if (size === 5 && (data[at]! & ~TRAILER) !== 0) return NaN;
    const a = data[start - 4]!;
    const b = data[start - 3]!;
    const c = data[start - 2]!;
    const d = data[start - 1]!;
    return (this.#little ? (d << 24) | (c << 16) | (b << 8) | a : (a << 24) | (b << 16) | (c << 8) | d) >>> 0;
  }

  #readLong(data: Uint8Array, at: number, end: number): number {
    for (let k = 0, length = 0, scale = 1; k < MAX_VARINT; k++, scale *= 128) {
      if (at + k >= end) return -1;
      length += (data[at + k]! & 127) * scale;
      this.start = at + k + 1;
      if (data[at + k]! < 128) return length;
    }
    return NaN;
  }

  isTrailer(data: Uint8Array, at: number): boolean {
    return this.#size === 5 && data[at] === TRAILER;
  }

  /** Why what is at `offset` is no prefix. */
  fault(data: Uint8Array, offset: number): ByteloomError {
    if (this.#size === 5) return badFlag(data[offset]!, offset);
    return new ByteloomError('malformed', 'a varint is longer than ten bytes', { offset, advice: CHECK_FRAMING });
  }
}
