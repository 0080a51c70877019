import type { Codec, Schema, SelfDescribingFormat } from '@byteloom/core';
import { createCodec, limited, type Wire } from '@byteloom/core/plugin';
import { decoderFor } from './decode/index.js';
import { encoderFor } from './encode/index.js';
import { putArrayHead, writeHead } from './encode/put.js';
import { mayBeArray } from './forms.js';
import { infer, inferStream } from './infer.js';
import { dialectOf, OPTIONS, type MsgpackOptions } from './options.js';
import { readingWire } from './wire.js';

function codec<S extends Schema>(schema: S, options?: MsgpackOptions): Codec<S> {
  const dialect = dialectOf(options);
  // Made now, so that a bad hint is refused before any data comes.
  const encoder = limited(() => encoderFor(schema, dialect));
  const { framing } = dialect;
  // A stream cannot know its length, so it is bare rows, or an array a batch where a row could pass for a table.
  const streamArrays = framing ? framing === 'array' : mayBeArray(schema, dialect);
  const wire: Wire = {
    ...readingWire((columns) => decoderFor(schema, dialect, columns), dialect, options),
    valueEncoder: () => encoder,
    rowEncoder: () => encoder,
    writeHeader(writer, count, batch) {
      const array = batch === undefined ? framing !== 'concatenated' : streamArrays && (count > 0 || batch === 0);
      if (array) writeHead(writer, putArrayHead, count);
    },
  };
  return createCodec(schema, wire, options);
}

/** MessagePack, as any producer writes it. */
export const msgpack: SelfDescribingFormat<MsgpackOptions> = {
  name: 'msgpack',
  extensions: ['.msgpack', '.mpk'],
  options: OPTIONS,
  codec,
  infer,
  inferStream,
};
