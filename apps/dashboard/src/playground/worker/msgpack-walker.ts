import { ByteReader } from '@byteloom/core';
import { framedRows } from './frames.js';
import { blamedField, OpaqueBytes, type Walker } from './spans.js';

const NEVER_USED = 0xc1;
/** msgpackr's records and MessagePack-CSharp's two kinds of LZ4, which change the meaning of the bytes around them. */
const OPAQUE_EXTENSIONS = [0x72, 98, 99];

const isArray = (head = 0) => head >> 4 === 0x9 || head === 0xdc || head === 0xdd;
const isMap = (head = 0) => head >> 4 === 0x8 || head === 0xde || head === 0xdf;
const readerOf = (bytes: Uint8Array) => new ByteReader(bytes, { byteOrder: 'big' });

/** Moves past a scalar, or the header of an array or a map. Returns how many values that header announces. */
function skipHead(reader: ByteReader): number {
  const head = reader.u8();
  const length = (width: number) => (width === 0 ? reader.u8() : width === 1 ? reader.u16() : reader.u32());
  const skipExtension = (size: number) => {
    if (OPAQUE_EXTENSIONS.includes(reader.u8())) throw new OpaqueBytes();
    reader.skip(size);
  };
  if (isArray(head)) return head < 0xa0 ? head - 0x90 : length(head - 0xdb);
  if (isMap(head)) return 2 * (head < 0x90 ? head - 0x80 : length(head - 0xdd));
  if (head < 0x80 || head >= 0xe0) return 0;
  if (head < 0xc0)
    reader.skip(head - 0xa0); // fixstr
  else if (head >= 0xd9)
    reader.skip(length(head - 0xd9)); // str
  else if (head >= 0xd4)
    skipExtension(2 ** (head - 0xd4)); // fixext
  else if (head >= 0xca)
    reader.skip(2 ** (head % 4)); // float, uint and int
  else if (head >= 0xc7)
    skipExtension(length(head - 0xc7)); // ext
  else if (head >= 0xc4) reader.skip(length(head - 0xc4)); // bin
  return 0;
}

/** Moves past one value, and returns where it starts. */
function skipValue(reader: ByteReader): number {
  const start = reader.position;
  for (let left = 1; left > 0; left--) left += skipHead(reader);
  return start;
}

export const msgpackWalker: Walker = {
  *rows(file, { framing = isArray(file[0]) ? 'array' : 'concatenated' }) {
    if (framing !== 'array' && framing !== 'concatenated') return yield* framedRows(file, framing);
    for (const reader = readerOf(file); reader.remaining > 0;) {
      if (framing === 'array' && !isArray(file[reader.position])) return;
      const count = framing === 'array' ? skipHead(reader) : 1;
      for (let row = 0; row < count; row++) yield { start: skipValue(reader), end: reader.position };
    }
  },

  *entries(row, codec) {
    const reader = readerOf(row);
    for (skipHead(reader); reader.remaining > 0;) {
      const start = skipValue(reader);
      const value = isMap(row[0]) ? skipValue(reader) : start;
      yield { start, end: reader.position, field: () => blamedField(codec, row.with(value, NEVER_USED), value) };
    }
  },
};
