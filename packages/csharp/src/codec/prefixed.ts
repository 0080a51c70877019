import { ByteloomError } from '@byteloom/core';
import { check, describe } from '@byteloom/core/plugin';
import type { DecodeGenerator, Decoder, Encoder, WireReader, WireWriter } from '@byteloom/core/plugin';
import type { Encoding } from '../leaves/encodings.js';
import { charOf, emitText } from '../leaves/text.js';

/** How one type sits in a BinaryWriter's output. */
export interface Coder {
  readonly decoder: Decoder;
  readonly encoder: Encoder;
  /** The fewest bytes that a value takes. */
  readonly least: number;
  /** Moves past a value without looking at its contents. */
  skip(reader: WireReader): void;
  emitSkip?(code: DecodeGenerator): void;
  /** For a container: reads its flag or count, and says what follows. `skip` is the same, all the way down. */
  open?(reader: WireReader): { coders: readonly Coder[]; times: number };
}

/** Reads an Int32 count, and refuses one that the input cannot hold. */
export function readCount(reader: WireReader, least: number): number {
  const offset = reader.position;
  const count = reader.i32();
  if (count < 0) throw new ByteloomError('malformed', `expected a count, found ${count}`, { offset });
  reader.position = reader.skip(count * least);
  return count;
}

export function emitCount(code: DecodeGenerator, least: number, little: boolean): string {
  const count = code.const(`d.getInt32(p, ${little})`, 'count');
  code.bailUnless(`${count} >= 0 && (p += 4) + ${count} * ${least} <= end`);
  return count;
}

/** Seven bits a byte, lowest first, up to 2^31 - 1. */
function read7Bit(reader: WireReader): number {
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
function widenLength(bytes: Uint8Array, at: number, size: number): number {
  const width = Math.ceil((32 - Math.clz32(size)) / 7);
  bytes.copyWithin(at + width, at + 1, at + 1 + size);
  for (let k = 0; k < width; k++) bytes[at + k] = ((size >>> (7 * k)) & 0x7f) | (k < width - 1 ? 0x80 : 0);
  return at + width + size;
}

export function stringCoder(encoding: Encoding): Coder {
  function emitSize(code: DecodeGenerator): string {
    const size = code.let('b[p]', 'size');
    code.block(`if (${size} < 0x80)`, () => code.line('p++;'));
    code.block('else', () => {
      code.line(`r.position = p; ${size} = ${code.capture(read7Bit, 'read7Bit')}(r); p = r.position;`);
    });
    code.bailUnless(`p + ${size} <= end`);
    return size;
  }
  const encoder: Encoder = {
    write(writer, value) {
      const bytes = encoding.encode(value);
      write7Bit(writer, bytes.length);
      writer.bytes(bytes);
    },
    emit(code, from) {
      const run = from.text();
      code.reserve(`5 + ${run.bound}`);
      const size = code.const(`${run.write('p + 1')} - p - 1`, 'size');
      code.line(`if (${size} < 0x80) { b[p] = ${size}; p += 1 + ${size}; }`);
      code.line(`else p = ${code.capture(widenLength, 'widenLength')}(b, p, ${size});`);
    },
  };
  return {
    least: 1,
    skip: (reader) => void reader.skip(read7Bit(reader)),
    emitSkip: (code) => code.line(`p += ${emitSize(code)};`),
    decoder: {
      read: (reader) => encoding.decode(reader.data, reader.skip(read7Bit(reader)), reader.position),
      emit(code, into) {
        const size = emitSize(code);
        emitText(code, into, encoding, 'p', `p + ${size}`);
        code.line(`p += ${size};`);
      },
    },
    encoder: encoding.name === 'utf-8' ? encoder : { write: encoder.write },
  };
}

export const bytesCoder = (little: boolean): Coder => ({
  least: 4,
  skip: (reader) => void reader.skip(readCount(reader, 1)),
  emitSkip: (code) => code.line(`p += ${emitCount(code, 1, little)};`),
  decoder: {
    read: (reader) => reader.bytes(readCount(reader, 1)),
    emit(code, into) {
      const size = emitCount(code, 1, little);
      into.setBytes('p', `p + ${size}`);
      code.line(`p += ${size};`);
    },
  },
  encoder: {
    write: (writer, value) => void writer.i32(check.bytes(value).length).bytes(value as Uint8Array),
    emit(code, from) {
      const run = from.bytes();
      code.reserve(`4 + ${run.bound}`);
      code.line(`d.setInt32(p, ${run.size}, ${little});`);
      code.line(`p = ${run.write('p + 4')};`);
    },
  },
});

/** `Write(char)`, or with `length`, `Write(char[])`: that many UTF-16 units, encoded, with no count before them. */
export function charsCoder(encoding: Encoding, length: number | undefined, numeric: boolean): Coder {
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
  const ascii: Decoder['emit'] = (code, into) => {
    code.block('if (b[p] < 0x80)', () => {
      if (numeric) into.set('b[p]');
      else into.setText('p', 'p + 1');
      code.line('p++;');
    });
    code.block('else', () => code.plain(decoder, into));
  };
  return {
    least: units,
    skip,
    decoder: length ? decoder : { ...decoder, emit: ascii },
    encoder: {
      write: (writer, value) => void writer.bytes(encoding.encode(length ? padded(value) : charOf(value, numeric))),
    },
  };
}
