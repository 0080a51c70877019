// What a module that was generated with tables imports.
import type { Codec, Schema, UnsharedBytes } from '@byteloom/core';
import { frameEncoder, once, type CreateCodec, type Wire } from '@byteloom/core/plugin';
import { decoderFor, encoderFor, type Parts } from './coders.js';
import { withDefaults } from './dialect.js';
import { putArrayHead, writeHead } from './encode/put.js';
import { mayBeArray } from './forms.js';
import type { MsgpackOptions } from './options.js';
import { frameOf, readingWire } from './wire.js';

export * from './runtime.js';

/** A whole codec. */
export function build<S extends Schema>(
  create: CreateCodec,
  schema: S,
  options: MsgpackOptions | undefined,
  parts: Parts,
): Codec<S, UnsharedBytes> {
  const dialect = withDefaults(options);
  const encoder = once(() => encoderFor(schema, dialect, parts));
  const { framing } = dialect;
  const frame = frameOf(dialect);
  // A stream cannot know its length, so it is bare rows, or an array a batch where a row could pass for a table.
  const streamArrays = once(() => (framing ? framing === 'array' : mayBeArray(schema, dialect)));
  const wire: Wire = {
    ...readingWire((columns) => decoderFor(schema, dialect, parts, columns), dialect, options, parts),
    valueEncoder: encoder,
    rowEncoder: frame ? () => frameEncoder(frame, encoder()) : encoder,
    writeHeader(writer, count, batch) {
      const array = batch === undefined ? framing !== 'concatenated' : streamArrays() && (count > 0 || batch === 0);
      if (array && !frame) writeHead(writer, putArrayHead, count);
    },
  };
  return create(schema, wire, options);
}
