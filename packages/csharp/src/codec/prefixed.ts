import type { Decoder, LeafNode, WireReader, WireWriter } from '@byteloom/core/plugin';
import { ByteloomError, check, describe } from '@byteloom/core/runtime';
import type { CSharpHints } from '../hints.js';
import type { Settings } from '../layout/settings.js';
import { ansi, type Encoding } from '../leaves/encodings.js';
import { charOf } from '../leaves/text.js';
import { readCount, type Coder } from './coder.js';

/** Seven bits a byte, lowest first, up to 2^31 - 1. */
export function read7Bit(reader: WireReader): number {
  const offset = reader.position;
  for (let [size, shift] = [0, 0]; ; shift += 7) {
    const byte = reader.u8();
    if (shift === 28 && byte > 7) throw new ByteloomError('malformed', "a string's length is too large", { offset });
    size |= (byte & 0x7f) << shift;
    if (byte < 0x80) return size;
  }
}

function write7Bit(writer: WireWriter, size: number): void {
  for (; size >= 0x80; size >>>= 7) writer.u8((size & 0x7f) | 0x80);
  writer.u8(size);
}

/** Moves text that was written after one byte to make room for a longer length. Returns where it ends. */
export function widenLength(bytes: Uint8Array, at: number, size: number): number {
  const width = Math.ceil((32 - Math.clz32(size)) / 7);
  bytes.copyWithin(at + width, at + 1, at + 1 + size);
  for (let k = 0; k < width; k++) bytes[at + k] = ((size >>> (7 * k)) & 0x7f) | (k < width - 1 ? 0x80 : 0);
  return at + width + size;
}

const stringCoder = (encoding: Encoding): Coder => ({
  form: { is: 'string', encoding },
  least: 1,
  skip: (reader) => void reader.skip(read7Bit(reader)),
  decoder: { read: (reader) => encoding.decode(reader.data, reader.skip(read7Bit(reader)), reader.position) },
  encoder: {
    write(writer, value) {
      const bytes = encoding.encode(value);
      write7Bit(writer, bytes.length);
      writer.bytes(bytes);
    },
  },
});

/** An Int32 count, and then the bytes. */
export const bytesCoder = (): Coder => ({
  form: { is: 'bytes' },
  least: 4,
  skip: (reader) => void reader.skip(readCount(reader, 1)),
  decoder: { read: (reader) => reader.bytes(readCount(reader, 1)) },
  encoder: { write: (writer, value) => void writer.i32(check.bytes(value).length).bytes(value as Uint8Array) },
});

/** `Write(char)`, or with `length`, `Write(char[])`: that many UTF-16 units, encoded, with no count before them. */
function charsCoder(encoding: Encoding, length: number | undefined, numeric: boolean): Coder {
  const units = length ?? 1;

  function skip(reader: WireReader): void {
    for (let left = units; left > 0;) {
      const offset = reader.position;
      const width = encoding.widthOf(reader.u8());
      reader.skip(width - 1);
      left -= width === 4 ? 2 : 1;
      if (left < 0) throw new ByteloomError('malformed', 'the character needs two chars, and one is left', { offset });
    }
  }

  function padded(value: unknown): string {
    if (check.string(value).length <= units) return (value as string).padEnd(units, '\0');
    const problem = `${describe(value)} needs ${(value as string).length} chars, and the field holds ${units}`;
    throw new ByteloomError('range', problem, { advice: "Shorten the text, or raise the field's size on both sides." });
  }

  const decoder: Decoder = {
    read(reader) {
      const start = reader.position;
      skip(reader);
      let end = reader.position;
      if (length) while (end > start && reader.data[end - 1] === 0) end--;
      const text = encoding.decode(reader.data, start, end);
      return numeric ? text.charCodeAt(0) : text;
    },
  };
  return {
    form: length ? { is: 'chars' } : { is: 'char', numeric },
    least: units,
    skip,
    decoder,
    encoder: {
      write: (writer, value) => void writer.bytes(encoding.encode(length ? padded(value) : charOf(value, numeric))),
    },
  };
}

/** A string, a char or an array of chars. */
export function textCoder(type: LeafNode, hints: CSharpHints, settings: Settings): Coder {
  if (!hints.type && !(hints.array && hints.length)) return stringCoder(ansi(settings));
  return charsCoder(ansi(settings), hints.length, type.kind === 'u16');
}
