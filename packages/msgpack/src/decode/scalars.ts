import { ByteloomError, check, mismatch, readUuid, toDecimal } from '@byteloom/core/runtime';
import type { BareNode, Decoder, WireReader } from '@byteloom/core/runtime';
import type { Dialect } from '../dialect.js';
import { NATIVE_SIZE, readDecimal } from '../dotnet.js';
import { BINARY, BOOL, FAMILIES, FLOAT, TEXT } from '../tags.js';
import { peek, readNumber, readString, takeLength, unexpected } from './head.js';

export const boolDecoder: Decoder = {
  read(reader) {
    if (FAMILIES[peek(reader)] !== BOOL) throw unexpected(reader, 'bool');
    return reader.u8() === 0xc3;
  },
};

export function textDecoder({ kind }: { kind: 'string' | 'uuid' | 'decimal' }): Decoder {
  return {
    read(reader) {
      if (kind === 'string') return readString(reader, kind);
      if (FAMILIES[peek(reader)] !== BINARY) return check[kind](readString(reader, kind));
      const option = kind === 'uuid' ? 'nativeGuid' : 'nativeDecimal';
      throw unexpected(reader, kind, `If this is MessagePack-CSharp's native form, pass ${option}: true.`);
    },
  };
}

const decimalText = /* @__PURE__ */ textDecoder({ kind: 'decimal' });

/** Text, or any finite number. */
export const decimalDecoder: Decoder = {
  read(reader) {
    if (FAMILIES[peek(reader)]! > FLOAT) return decimalText.read(reader);
    const number = readNumber(reader, 'decimal');
    if (typeof number === 'bigint') return String(number);
    if (!Number.isFinite(number)) throw mismatch('decimal', number);
    return toDecimal(String(number));
  },
};

/** The 16 bytes that .NET keeps a Guid or a decimal in, or the usual text. */
export function nativeDecoder({ kind }: { kind: 'uuid' | 'decimal' }): Decoder {
  const text = kind === 'uuid' ? textDecoder({ kind }) : decimalDecoder;
  return {
    read(reader) {
      const tag = peek(reader);
      if (FAMILIES[tag] !== BINARY) return text.read(reader);
      const length = takeLength(reader, tag);
      if (length !== NATIVE_SIZE)
        throw new ByteloomError('malformed', `a native ${kind} has ${NATIVE_SIZE} bytes, found ${length}`);
      const at = reader.skip(length);
      return kind === 'uuid' ? readUuid(reader.data, at, true) : readDecimal(reader.view, at);
    },
  };
}

/** Text is accepted too, because producers wrote bytes that way before the format had `bin`. */
export const bytesDecoder: Decoder = {
  read(reader) {
    const tag = peek(reader);
    if (FAMILIES[tag] !== BINARY && FAMILIES[tag] !== TEXT) throw unexpected(reader, 'bytes');
    return reader.bytes(takeLength(reader, tag));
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

/** `t.any` reads nil by itself, and a handler for type 0 takes the place of msgpackr's `undefined` there. */
export function nullableDecoder(inner: Decoder, type: BareNode, { handlers }: Dialect): Decoder & { inner?: Decoder } {
  if (type.kind === 'any' && handlers.has(0)) return inner;
  return {
    name: inner.name,
    inner,
    read: (reader) => (takeNull(reader) ? null : inner.read(reader)),
  };
}
