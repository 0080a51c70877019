import { ByteloomError } from '@byteloom/core';
import { check, readUuid, type BareNode, type WireReader } from '@byteloom/core/plugin';
import { NATIVE_HEAD, NATIVE_SIZE, readDecimal } from '../dotnet.js';
import { BINARY, BOOL, FAMILIES, TEXT } from '../tags.js';
import { emitFamily, emitLength, emitTakeLength, peek, readString, takeLength, unexpected } from './head.js';
import type { ValueDecoder } from './head.js';

export const boolDecoder: ValueDecoder = {
  read(reader) {
    if (FAMILIES[peek(reader)] !== BOOL) throw unexpected(reader, 'bool');
    return reader.u8() === 0xc3;
  },
  emit(code, into) {
    const bit = code.const('d.getUint8(p++) ^ 0xc2', 'bit');
    code.bailIf(`${bit} > 1`);
    into.set(`${bit} === 1`);
  },
};

export function textDecoder(kind: 'string' | 'uuid' | 'decimal'): ValueDecoder {
  return {
    read(reader) {
      if (kind === 'string') return readString(reader, kind);
      if (FAMILIES[peek(reader)] !== BINARY) return check[kind](readString(reader, kind));
      const option = kind === 'uuid' ? 'nativeGuid' : 'nativeDecimal';
      throw unexpected(reader, kind, `If this is MessagePack-CSharp's native form, pass ${option}: true.`);
    },
    emit(code, into) {
      const length = emitLength(code, TEXT);
      into.setText('p', `p + ${length}`);
      code.line(`p += ${length};`);
    },
  };
}

/** The 16 bytes that .NET keeps a Guid or a decimal in, or the usual text. */
export function nativeDecoder(kind: 'uuid' | 'decimal'): ValueDecoder {
  const text = textDecoder(kind);
  const decoder: ValueDecoder = {
    read(reader) {
      const tag = peek(reader);
      if (FAMILIES[tag] !== BINARY) return text.read(reader);
      const length = takeLength(reader, tag);
      if (length !== NATIVE_SIZE)
        throw new ByteloomError('malformed', `a native ${kind} has ${NATIVE_SIZE} bytes, found ${length}`);
      const at = reader.skip(length);
      return kind === 'uuid' ? readUuid(reader.data, at, true) : readDecimal(reader.view, at);
    },
    emit(code, into) {
      code.block(`if (d.getUint16(p) === ${NATIVE_HEAD} && p + ${2 + NATIVE_SIZE} <= end)`, () => {
        if (kind === 'uuid') into.setUuid('p + 2', true);
        else into.set(code.const(`${code.capture(readDecimal, 'readDecimal')}(d, p + 2)`));
        code.line(`p += ${2 + NATIVE_SIZE};`);
      });
      code.block('else', () => code.plain(decoder, into));
    },
  };
  return decoder;
}

/** Text is accepted too, because producers wrote bytes that way before the format had `bin`. */
export const bytesDecoder: ValueDecoder = {
  read(reader) {
    const tag = peek(reader);
    if (FAMILIES[tag] !== BINARY && FAMILIES[tag] !== TEXT) throw unexpected(reader, 'bytes');
    return reader.bytes(takeLength(reader, tag));
  },
  emit(code, into) {
    const family = code.const(emitFamily(code), 'family');
    code.bailIf(`${family} !== ${BINARY} && ${family} !== ${TEXT}`);
    const length = emitTakeLength(code);
    into.setBytes('p', `p + ${length}`);
    code.line(`p += ${length};`);
  },
};

/** Moves past nil, or the `d4 00 00` that msgpackr writes for `undefined`, if one comes next. */
export function takeNull(reader: WireReader): boolean {
  const tag = peek(reader);
  const { position, end, view } = reader;
  const absent = tag === 0xd4 && position + 3 <= end && view.getUint16(position + 1) === 0;
  if (tag !== 0xc0 && !absent) return false;
  reader.position += absent ? 3 : 1;
  return true;
}

/** `t.any` reads nil by itself, and keeps an extension as it is. */
export function nullableDecoder(inner: ValueDecoder, type: BareNode): ValueDecoder {
  if (type.kind === 'any') return inner;
  return {
    name: inner.name,
    read: (reader) => (takeNull(reader) ? null : inner.read(reader)),
    emit(code, into) {
      const tag = code.const('d.getUint8(p)', 'tag');
      code.block(`if (${tag} === 0xc0 || (${tag} === 0xd4 && d.getUint16(p + 1) === 0 && (p += 2)))`, () => {
        code.line('p++;');
        into.setNull();
      });
      code.block('else', () => inner.emit(code, into));
    },
  };
}
