import { ByteReader } from '@byteloom/core';
import { framedRows, readVarint } from './frames.js';
import { blamedField, type Walker } from './spans.js';

const [VARINT, FIXED64, LENGTH, START_GROUP, END_GROUP, FIXED32] = [0, 1, 2, 3, 4, 5];

/** Moves past one field, and returns its tag, where that ends, and where the value starts after any length. */
function skipField(reader: ByteReader): { tag: number; tagEnd: number; body: number } {
  const tag = readVarint(reader);
  const [wireType, tagEnd] = [tag % 8, reader.position];
  if (wireType === LENGTH) return { tag, tagEnd, body: reader.skip(readVarint(reader)) };
  if (wireType === VARINT) readVarint(reader);
  else if (wireType === FIXED64) reader.skip(8);
  else if (wireType === FIXED32) reader.skip(4);
  else if (wireType === START_GROUP) while (skipField(reader).tag % 8 !== END_GROUP);
  return { tag, tagEnd, body: tagEnd };
}

export const protobufWalker: Walker = {
  *rows(file, { framing = 'repeated', fieldNumber = 1 }) {
    if (framing !== 'repeated') return yield* framedRows(file, framing);
    for (const reader = new ByteReader(file); reader.remaining > 0;) {
      const { tag, body } = skipField(reader);
      if (tag === Number(fieldNumber) * 8 + LENGTH) yield { start: body, end: reader.position };
    }
  },

  *entries(row, codec) {
    for (const reader = new ByteReader(row); reader.remaining > 0;) {
      const start = reader.position;
      const { tagEnd } = skipField(reader);
      // A tag with nothing after it is a truncated field.
      yield {
        start,
        end: reader.position,
        field: () => blamedField(codec, row.subarray(start, tagEnd), tagEnd - start),
      };
    }
  },
};
