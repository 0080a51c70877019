import { isByteInput, type ByteInput } from '../bytes/input.js';
import { concatBytes } from '../bytes/memory.js';
import { textBytes, toUtf8, transcode, transcoderFor, type Transcoder } from '../bytes/transcode.js';
import { ByteloomError, describe } from '../errors.js';
import { asLimit, limitsOf } from '../limits.js';
import type { Codec, CodecOptions, StreamInput } from './format.js';
import { openCodec, withOpener } from './parts.js';
import { checkValueBytes, itemsOf, PendingBytes } from './stream.js';

export { bomLength } from '../bytes/transcode.js';

/** The standard name of an encoding, such as `windows-1252` for `cp1252`. */
export function checkEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch (cause) {
    const advice = "Give a name such as 'utf-8', 'windows-1252', 'shift_jis' or 'gbk'.";
    throw new ByteloomError('argument', `there is no encoding ${describe(label)}`, { advice, cause });
  }
}

async function* utf8Chunks(stream: StreamInput<ByteInput>, encoding?: string): AsyncGenerator<Uint8Array, void> {
  let head: Uint8Array | undefined = new Uint8Array();
  let transcoder: Transcoder | undefined;
  const whole = typeof stream === 'string' || isByteInput(stream);
  for await (const item of whole ? [stream] : itemsOf(stream)) {
    let chunk = textBytes(item);
    if (head) {
      chunk = head = head.length === 0 && chunk.length >= 4 ? chunk : concatBytes([head, chunk]);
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
      const bytes = toUtf8(input, encoding);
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
          head.keep();
          const { done = false, value } = await chunks.next();
          if (value) head.add(value);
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
