import { toBytes, type ByteInput } from '../bytes/input.js';
import { concatBytes } from '../bytes/memory.js';
import { sniffEncoding } from '../bytes/text-file.js';
import { ByteloomError, describe } from '../errors.js';
import { asLimit, limitsOf } from '../limits.js';
import type { Codec, CodecOptions, StreamInput } from './format.js';
import { openCodec, withOpener } from './parts.js';
import { checkValueBytes, chunksOf, PendingBytes } from './stream.js';

/** The standard name of an encoding, such as `windows-1252` for `cp1252`. */
export function checkEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch (cause) {
    const advice = "Give a name such as 'utf-8', 'windows-1252', 'shift_jis' or 'gbk'.";
    throw new ByteloomError('argument', `there is no encoding ${describe(label)}`, { advice, cause });
  }
}

/** The length of the byte-order mark that UTF-8 text starts with: 3 or 0. */
export const bomLength = (bytes: Uint8Array): number =>
  bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;

type Transcoder = (bytes: Uint8Array, last: boolean) => Uint8Array;

/** What the first four bytes show wins over the encoding that was given. */
function transcoderFor(head: Uint8Array, given = 'utf-8'): Transcoder | undefined {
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

function* transcode(transcoder: Transcoder | undefined, bytes: Uint8Array, last: boolean): Generator<Uint8Array> {
  if (!transcoder) return yield bytes;
  for (let at = 0; at === 0 || at < bytes.length; at += PIECE) {
    yield transcoder(bytes.subarray(at, at + PIECE), last && at + PIECE >= bytes.length);
  }
}

async function* utf8Chunks(stream: StreamInput<ByteInput>, encoding?: string): AsyncGenerator<Uint8Array, void> {
  let head: Uint8Array | undefined = new Uint8Array();
  let transcoder: Transcoder | undefined;
  for await (let chunk of chunksOf(stream)) {
    if (head) {
      chunk = head = concatBytes([head, chunk]);
      if (head.length < 4) continue;
      [transcoder, head] = [transcoderFor(head, encoding), undefined];
    }
    yield* transcode(transcoder, chunk, false);
  }
  yield* transcode(head ? transcoderFor(head, encoding) : transcoder, head ?? new Uint8Array(), true);
}

/** Picks the codec for a text from its start, or returns nothing to see more. After `ended` it must pick or throw. */
export type ChooseCodec = (head: Uint8Array, ended: boolean) => Codec | undefined;

/**
 * The reading half of a codec for text. Input in another encoding becomes UTF-8, and the chosen codec reads all
 * of it, with any UTF-8 byte-order mark still in place. A stream's first chunk is then the whole `head`.
 */
export function textInput(
  choose: ChooseCodec,
  options?: CodecOptions & { encoding?: string | undefined },
): Pick<Codec, 'decode' | 'decodeTable' | 'decodeStream'> {
  const limits = limitsOf(options);
  const encoding = options?.encoding === undefined ? undefined : checkEncoding(options.encoding);

  function whole<T>(input: ByteInput, read: (codec: Codec, bytes: Uint8Array) => T): T {
    try {
      let bytes = toBytes(input);
      const transcoder = transcoderFor(bytes, encoding);
      if (transcoder) bytes = concatBytes([...transcode(transcoder, bytes, true)]);
      return read(choose(bytes, true)!, bytes);
    } catch (error) {
      throw asLimit(error);
    }
  }

  const reading: Pick<Codec, 'decode' | 'decodeTable' | 'decodeStream'> = {
    decode: (input, decodeOptions) => whole(input, (codec, bytes) => codec.decode(bytes, decodeOptions)),
    decodeTable: (input, tableOptions) => whole(input, (codec, bytes) => codec.decodeTable(bytes, tableOptions)),

    async *decodeStream(stream, streamOptions) {
      const chunks = utf8Chunks(stream, encoding);
      try {
        const head = new PendingBytes();
        let codec: Codec | undefined;
        for (let looks = 0, seen = 0; !codec;) {
          checkValueBytes(limits, head.bytes.length, 0);
          const { done = false, value } = await chunks.next();
          if (value) head.add(value);
          head.keep();
          // Each look starts over, so after the first few they wait for the head to grow by a share.
          if (!done && ++looks > 16 && head.bytes.length < 1.25 * seen) continue;
          seen = head.bytes.length;
          codec = choose(head.bytes, done);
        }
        const all = async function* () {
          yield head.bytes;
          yield* chunks;
        };
        yield* codec.decodeStream(all(), streamOptions);
      } catch (error) {
        throw asLimit(error);
      } finally {
        await chunks.return();
      }
    },
  };
  return withOpener(reading, (head, ended) => {
    if (head.length < 4 && !ended) return undefined;
    // Offsets in transcoded text are not those of the input.
    const codec = !transcoderFor(head, encoding) && choose(head, ended);
    return codec && openCodec(codec, head, ended);
  });
}
