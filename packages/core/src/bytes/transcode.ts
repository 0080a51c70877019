// Text in any encoding as UTF-8, which is all that the text formats read.
import { ByteloomError, describe } from '../errors.js';
import { asLimit } from '../limits.js';
import { toBytes, type ByteInput } from './input.js';
import { concatBytes } from './memory.js';
import { sniffEncoding } from './text-file.js';

/** The length of the byte-order mark that UTF-8 text starts with: 3 or 0. */
export const bomLength = (bytes: Uint8Array): number =>
  bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;

/** Converts the next bytes of a text. */
export type Transcoder = (bytes: Uint8Array, last: boolean) => Uint8Array;

/** What the first four bytes show wins over the encoding that was given. */
export function transcoderFor(head: Uint8Array, given = 'utf-8'): Transcoder | undefined {
  const sniffed = sniffEncoding(head);
  if (sniffed === 'utf-16le' && head[2] === 0 && head[3] === 0) {
    throw new ByteloomError('unsupported', 'the text is UTF-32', { advice: 'Save it as UTF-8.' });
  }
  const encoding = sniffed !== 'utf-8' || bomLength(head) ? sniffed : given;
  if (encoding === 'utf-8') return undefined;
  const [decoder, encoder] = [new TextDecoder(encoding, { fatal: true }), new TextEncoder()];
  return (bytes, last) => {
    try {
      // Always as a stream: some versions of Node otherwise read windows-1252 as Latin-1. The copy is for shared memory.
      return encoder.encode(decoder.decode(bytes.slice(), { stream: true }) + (last ? decoder.decode() : ''));
    } catch (cause) {
      const advice = 'Check its encoding, or save it as UTF-8.';
      throw new ByteloomError('malformed', `the text is not valid ${encoding}`, { advice, cause });
    }
  };
}

/** Transcoded in pieces, since a string cannot be as long as a buffer. */
const PIECE = 1 << 24;

/** The bytes as UTF-8, in one or more pieces. */
export function* transcode(
  transcoder: Transcoder | undefined,
  bytes: Uint8Array,
  last: boolean,
): Generator<Uint8Array> {
  if (!transcoder) return yield bytes;
  for (let at = 0; at === 0 || at < bytes.length; at += PIECE) {
    yield transcoder(bytes.subarray(at, at + PIECE), last && at + PIECE >= bytes.length);
  }
}

/** As `toBytes`, with the way out for a string, which is the usual mistake with a text format. */
export function textBytes(input: unknown): Uint8Array {
  if (typeof input !== 'string') return toBytes(input as ByteInput);
  const advice = 'Pass new TextEncoder().encode(text), or read the file or stream without an encoding.';
  throw new ByteloomError('argument', `expected bytes, found the string ${describe(input)}`, { advice });
}

/** A whole text as UTF-8, with any byte-order mark still in place. `encoding` is a standard name. */
export function toUtf8(input: ByteInput, encoding?: string): Uint8Array {
  try {
    const bytes = textBytes(input);
    const transcoder = transcoderFor(bytes, encoding);
    return transcoder ? concatBytes([...transcode(transcoder, bytes, true)]) : bytes;
  } catch (error) {
    throw asLimit(error);
  }
}
