import { ByteloomError, t, type Schema, type StructNode } from '@byteloom/core';
import { atOffset, unionValue, unknownMember, within } from '@byteloom/core/plugin';
import type { DecodeGenerator, Row, WireReader } from '@byteloom/core/plugin';
import { inliningOf } from '../coders.js';
import { fieldsOf, type Form } from '../forms.js';
import type { Dialect } from '../options.js';
import { ARRAY, FAMILIES, lengthAt, NIL, TEXT } from '../tags.js';
import { emitFamily, peek, readNumber, readString, readWithin, takeLength, unexpected } from './head.js';
import type { ValueDecoder } from './head.js';
import { numberDecoder } from './numbers.js';
import { textDecoder } from './scalars.js';
import { emitSkip, skip } from './skip.js';
import { emitSwitch } from './struct-code.js';

/** Writes code that moves past a member's key, and returns the key's name. */
function emitKey(code: DecodeGenerator, mayBeText: boolean): string {
  const { sink, variable } = code.variable(t.i32);
  code.line(`if ((${variable} = d.getUint8(p)) < 128) p++;`);
  if (mayBeText) {
    code.block(`else if (${emitFamily(code)} === ${TEXT})`, () => {
      const text = code.variable(t.string);
      textDecoder('string').emit(code, text.sink);
      code.line(`${variable} = ${text.variable};`);
    });
  }
  // MessagePack-CSharp's generated formatters write even a small key in five bytes.
  code.block('else', () => numberDecoder(t.i32).emit(code, sink));
  return variable;
}

/** `[key, value]`. Members outside `columns` are skipped. */
export function unionDecoder(
  type: StructNode,
  form: Form,
  dialect: Dialect,
  decoderOf: (schema: Schema, present: boolean) => ValueDecoder,
  columns?: ReadonlySet<string>,
): ValueDecoder {
  const members = fieldsOf(type, form).map((field, slot) => ({ ...field, slot, decoder: decoderOf(field.type, true) }));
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

  return {
    name: type.name,
    read,
    emit: (code, into) =>
      code.nested(() => {
        code.bailIf('d.getUint8(p++) !== 0x92');
        const key = emitKey(
          code,
          members.some((member) => typeof member.key === 'string'),
        );
        const emitMember = ({ name, slot, decoder }: (typeof members)[number]) =>
          into.setMember(name, (sink) => {
            if (sink) return code[inliningOf(type).inline[slot] ? 'inline' : 'call'](decoder, sink);
            code.bailIf('d.getUint8(p) === 0xc0');
            emitSkip(code, 1, dialect);
          });
        emitSwitch(code, key, [...byKey], emitMember, code.bail);
      }),
  };
}
