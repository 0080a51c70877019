import { check, type BareNode } from '@byteloom/core/plugin';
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

/** Null is nil, or the `d4 00 00` that msgpackr writes for `undefined`. `t.any` keeps that as an extension. */
export function nullableDecoder(inner: ValueDecoder, type: BareNode): ValueDecoder {
  if (type.kind === 'any') return inner;
  return {
    name: inner.name,
    read(reader) {
      const tag = peek(reader);
      const { position, end, view } = reader;
      if (tag === 0xc0) reader.skip(1);
      else if (tag === 0xd4 && position + 3 <= end && view.getUint16(position + 1) === 0) reader.skip(3);
      else return inner.read(reader);
      return null;
    },
    emit(code, into, compact) {
      const tag = code.const('d.getUint8(p)', 'tag');
      code.block(`if (${tag} === 0xc0 || (${tag} === 0xd4 && d.getUint16(p + 1) === 0 && (p += 2)))`, () => {
        code.line('p++;');
        into.setNull();
      });
      code.block('else', () => inner.emit(code, into, compact));
    },
  };
}
