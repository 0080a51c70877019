import type { StructNode } from '@byteloom/core';
import { atOffset, ByteloomError, unionValue, unknownMember, within } from '@byteloom/core/runtime';
import type { Decoder, Row, WireReader } from '@byteloom/core/runtime';
import type { Context } from '../coders.js';
import { fieldsOf, type WireField } from '../forms.js';
import type { Dialect } from '../options.js';
import { ARRAY, FAMILIES, lengthAt, NIL, TEXT } from '../tags.js';
import { peek, readNumber, readString, readWithin, takeLength, unexpected } from './head.js';
import { skip } from './skip.js';

export interface UnionDecoder extends Decoder {
  readonly members: readonly (WireField & { readonly decoder: Decoder })[];
  readonly dialect: Dialect;
}

/** `[key, value]`. Members outside `columns` are skipped. */
export function unionDecoder(type: StructNode, { form, dialect, coderOf, columns }: Context<Decoder>): UnionDecoder {
  const members = fieldsOf(type, form).map((field, slot) => ({ ...field, slot, decoder: coderOf(field.type, true) }));
  const byKey = new Map(members.map((member) => [member.key as unknown, member]));
  const expected = `${type.name ?? 'a union'} as [key, value]`;

  function read(reader: WireReader): Row {
    const tag = peek(reader);
    if (FAMILIES[tag] !== ARRAY) throw unexpected(reader, expected);
    const count = lengthAt(reader.view, reader.position, tag);
    if (count !== 2) {
      throw new ByteloomError('mismatch', `expected ${expected}, found an array of ${count}`, {
        offset: reader.position,
      });
    }
    takeLength(reader, tag);
    const { position: offset } = reader;
    const key = (FAMILIES[peek(reader)] === TEXT ? readString : readNumber)(reader, "a member's key");
    const member = byKey.get(key);
    if (!member) throw atOffset(unknownMember(type, key, [...byKey.keys()]), offset);
    if (FAMILIES[peek(reader)] === NIL) {
      throw within(unexpected(reader, "the member's value", 'Write nil in place of the whole union.'), member.name);
    }
    reader.enter();
    let value = null;
    if (columns?.has(member.name) ?? true) value = readWithin(reader, member.decoder, member.name);
    else skip(reader, reader.position, 1, dialect);
    reader.leave();
    return unionValue(type, member.slot, value);
  }

  return { name: type.name, members, dialect, read };
}
