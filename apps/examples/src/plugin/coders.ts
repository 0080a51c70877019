import { ByteloomError, type Schema } from '@byteloom/core';
import * as plugin from '@byteloom/core/plugin';
import type { DecodeGenerator, Decoder, EncodeGenerator, Encoder, Row, WireReader } from '@byteloom/core/plugin';

const { atOffset, check, checkerOf, unwrap, within } = plugin;

/** Both directions and both paths for one type. Leaving out `emit` keeps a type on the plain path. */
export interface Coder {
  decoder: Decoder;
  encoder: Encoder;
}

function at<T>(step: string | number, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw within(error, step);
  }
}

/** Every item takes at least a byte, so a larger count than the input has bytes is refused before any work. */
function readCount(reader: WireReader): number {
  const count = reader.u32();
  reader.position = reader.skip(count);
  return count;
}

function emitReadCount(code: DecodeGenerator): string {
  const count = code.const('d.getUint32(p, true)', 'count');
  code.bailUnless(`(p += 4) + ${count} <= end`);
  return count;
}

function emitWriteCount(code: EncodeGenerator, count: string): void {
  code.reserve(4);
  code.line(`d.setUint32(p, ${count}, true); p += 4;`);
}

function number(kind: plugin.NumberKind): Coder {
  const { name, BYTES_PER_ELEMENT: size } = plugin.NUMBERS[kind].array;
  const type = name.replace('Array', '');
  return {
    decoder: {
      read: (reader) => reader[kind](),
      emit(code, into) {
        if (plugin.isWide(kind)) into.setWords('d.getInt32(p, true)', 'd.getInt32(p + 4, true)');
        else into[kind === 'f16' ? 'setHalf' : 'set'](`d.get${type}(p, true)`);
        code.line(`p += ${size};`);
      },
    },
    encoder: {
      write: (writer, value) => void writer[kind](value as number),
      emit(code, from) {
        code.reserve(size);
        code.line(`d.set${type}(p, ${kind === 'f16' ? from.half() : from.value()}, true); p += ${size};`);
      },
    },
  };
}

function text(type: plugin.LeafNode): Coder {
  const checked = checkerOf(type);
  return {
    decoder: {
      read: (reader) => checked(reader.string(reader.u32())),
      emit(code, into) {
        const size = emitReadCount(code);
        into.setText('p', `p + ${size}`);
        code.line(`p += ${size};`);
      },
    },
    encoder: {
      write(writer, value) {
        const start = writer.claim(4);
        writer.string(checked(value) as string).view.setUint32(start, writer.position - start - 4, true);
      },
      emit(code, from) {
        const run = from.text();
        code.reserve(`4 + ${run.bound}`);
        const stop = run.write('p + 4');
        code.line(`d.setUint32(p, ${stop} - p - 4, true); p = ${stop};`);
      },
    },
  };
}

const bool: Coder = {
  decoder: { read: (reader) => reader.u8() !== 0 },
  encoder: { write: (writer, value) => void writer.u8(Number(check.bool(value))) },
};

function nullable({ decoder, encoder }: Coder): Coder {
  return {
    decoder: {
      read: (reader) => (reader.u8() === 0 ? null : decoder.read(reader)),
      emit(code, into) {
        code.block('if (b[p++] === 0)', () => into.setNull());
        code.block('else', () => code.inline(decoder, into));
      },
    },
    encoder: {
      write: (writer, value) => (value == null ? void writer.u8(0) : encoder.write(writer.u8(1), value)),
      emit(code, from) {
        code.reserve(1);
        code.block(`if ((b[p++] = ${from.isNull()} ? 0 : 1) === 1)`, () => code.inline(encoder, from));
      },
    },
  };
}

function list(type: Extract<Schema, { kind: 'list' | 'vector' }>): Coder {
  const { decoder, encoder } = coderOf(type.item);
  return {
    decoder: {
      read(reader) {
        const length = readCount(reader);
        plugin.checkLength(type, length);
        const items = Array.from({ length }, (_, index) => at(index, () => decoder.read(reader)));
        return type.kind === 'vector' ? plugin.checkVector(type, items) : items;
      },
      emit(code, into) {
        const [count, left] = [emitReadCount(code), code.name()];
        const items = into.openList(count);
        code.loop(`for (let ${left} = ${count}; ${left} > 0; ${left}--)`, () =>
          items.push((item) => code.inline(decoder, item)),
        );
        items.close();
      },
    },
    encoder: {
      write(writer, value) {
        const items = Array.from(plugin.checkList(type, value));
        writer.u32(items.length);
        items.forEach((item, index) => at(index, () => encoder.write(writer, item)));
      },
      emit(code, from) {
        const items = from.list();
        emitWriteCount(code, items.count);
        items.each((item) => code.inline(encoder, item));
      },
    },
  };
}

function struct(type: Extract<Schema, { kind: 'struct' }>): Coder {
  const fields = type.fields.map(({ name, type: field }) => ({ name, ...coderOf(field) }));
  return {
    decoder: {
      name: type.name,
      read(reader) {
        const row: Row = {};
        for (const { name, decoder } of fields) {
          const start = reader.position;
          try {
            plugin.setField(row, name, decoder.read(reader));
          } catch (error) {
            throw within(atOffset(error, start), name);
          }
        }
        return row;
      },
      emit(code, into) {
        const record = into.openStruct();
        for (const { name, decoder } of fields) {
          const field = record.field(name);
          if (field) code.inline(decoder, field);
          else code.plain(decoder);
        }
        record.close();
      },
    },
    encoder: {
      name: type.name,
      write(writer, value) {
        const row = plugin.checkRecord(value);
        for (const { name, encoder } of fields) at(name, () => encoder.write(writer, plugin.getField(row, name)));
      },
      emit(code, from) {
        const record = from.struct();
        for (const { name, encoder } of fields) code.inline(encoder, record.field(name));
      },
    },
  };
}

export function coderOf(schema: Schema): Coder {
  const { type, nullable: optional } = unwrap(schema);
  if (optional && !plugin.isRecursive(schema)) return nullable(coderOf(type));
  if (plugin.isNumberKind(type.kind)) return number(type.kind);
  if (type.kind === 'bool') return bool;
  if (type.kind === 'string' || type.kind === 'uuid' || type.kind === 'decimal') return text(type);
  if (!plugin.isRecursive(schema)) {
    if (type.kind === 'list' || type.kind === 'vector') return list(type);
    if (type.kind === 'struct' && type.fields.length > 0) return struct(type);
  }
  throw new ByteloomError('schema', `frames cannot hold ${plugin.typeName(schema)}`);
}
