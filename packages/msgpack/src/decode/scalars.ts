import { check, type BareNode, type WireReader } from '@byteloom/core/plugin';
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
    read: (reader) => (kind === 'string' ? readString(reader, kind) : check[kind](readString(reader, kind))),
    emit(code, into) {
      const length = emitLength(code, TEXT);
      into.setText('p', `p + ${length}`);
      code.line(`p += ${length};`);
    },
  };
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
