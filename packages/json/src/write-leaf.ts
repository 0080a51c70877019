import { ByteloomError } from '@byteloom/core';
import { calendarBytesOf, floatText, isNumberKind, isWide, scalarOf, simplify } from '@byteloom/core/plugin';
import { textFormOf, within, writeNumber } from '@byteloom/core/plugin';
import type { EncodeGenerator, Encoder, LeafNode, WireWriter } from '@byteloom/core/plugin';
import type { JsonOptions } from './options.js';
import { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './tokens.js';

/** Writes code that appends fixed text, four bytes at a time. */
export function emitText(code: EncodeGenerator, text: string): void {
  const bytes = new TextEncoder().encode(text);
  const view = new DataView(bytes.buffer);
  const stores = [];
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) stores.push(`d.setInt32(p + ${at}, ${view.getInt32(at, true)}, true);`);
  for (; at < bytes.length; at++) stores.push(`b[p + ${at}] = ${bytes[at]};`);
  code.reserve(bytes.length);
  code.line(`${stores.join(' ')} p += ${bytes.length};`);
}

function needsEscapes(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte < 32 || byte === QUOTE || byte === BACKSLASH) return true;
  }
  return false;
}

function writeString(writer: WireWriter, text: string): void {
  const start = writer.u8(QUOTE).position;
  if (!needsEscapes(writer.string(text).data, start, writer.position)) return void writer.u8(QUOTE);
  writer.position = start - 1;
  writer.string(JSON.stringify(text));
}

export function writeArray(
  writer: WireWriter,
  items: ArrayLike<unknown>,
  write: (item: unknown, index: number) => void,
) {
  writer.u8(OPEN_ARRAY).enter();
  for (let index = 0; index < items.length; index++) {
    if (index > 0) writer.u8(COMMA);
    try {
      write(items[index], index);
    } catch (error) {
      throw within(error, index);
    }
  }
  writer.u8(CLOSE_ARRAY).leave();
}

export function writeObject<T>(writer: WireWriter, entries: Iterable<readonly [string, T]>, write: (value: T) => void) {
  writer.u8(OPEN_OBJECT).enter();
  const start = writer.position;
  for (const [key, value] of entries) {
    if (writer.position > start) writer.u8(COMMA);
    try {
      writeString(writer, key);
      writer.u8(COLON);
      write(value);
    } catch (error) {
      throw within(error, key);
    }
  }
  writer.u8(CLOSE_OBJECT).leave();
}

const notFinite = (text: string, advice: string) => new ByteloomError('range', `JSON has no ${text}`, { advice });

export function writeAny(writer: WireWriter, value: unknown, options: JsonOptions): void {
  const simple = simplify(value);
  if (typeof simple === 'string') writeString(writer, simple);
  else if (Array.isArray(simple)) writeArray(writer, simple, (item) => writeAny(writer, item, options));
  else if (simple instanceof Map) writeObject(writer, simple, (item) => writeAny(writer, item, options));
  else if (typeof simple !== 'number') writer.string(String(simple));
  else if (Number.isFinite(simple) || options.nonFinite === 'literal') writer.string(floatText(simple));
  else throw notFinite(`${simple}`, "Declare the field as f64, or pass nonFinite: 'literal'.");
}

export function leafEncoder(type: LeafNode, options: JsonOptions): Encoder {
  const { kind } = type;
  if (kind === 'any') return { write: (writer, value) => writeAny(writer, value, options) };
  const { format } = textFormOf(type);
  const { nonFinite = 'string' } = options;

  const literal = ['number', 'boolean'].includes(scalarOf(type).text);

  function isBare(text: string, value: unknown): boolean {
    if (kind === 'enum') return !Object.hasOwn(type.members, text);
    if (kind[0] !== 'f') return literal;
    if (Number.isFinite(value) || nonFinite === 'literal') return true;
    if (nonFinite === 'string') return false;
    throw notFinite(text, "Pass nonFinite: 'string' or 'literal' to write it.");
  }

  const plain: Encoder = {
    write(writer, value) {
      const text = format(value);
      if (isBare(text, value)) writer.string(text);
      else writeString(writer, text);
    },
  };
  const calendar = calendarBytesOf(type);
  if (kind !== 'string' && kind !== 'bool' && (!isNumberKind(kind) || kind === 'f16') && !calendar) return plain;

  return {
    ...plain,
    emit(code, from) {
      if (kind === 'bool') {
        code.block(`if (${from.value()})`, () => emitText(code, 'true'));
        return code.block('else', () => emitText(code, 'false'));
      }
      if (kind === 'string') {
        const text = from.text();
        code.reserve(`${text.bound} + 2`);
        const stop = text.write('p + 1');
        code.block(`if (!${code.capture(needsEscapes, 'needsEscapes')}(b, p + 1, ${stop}))`, () =>
          code.line(`b[p] = b[${stop}] = ${QUOTE}; p = ${stop} + 1;`),
        );
      } else if (calendar) {
        const { low, high } = from.words();
        code.reserve(32);
        const count = `${high} * 2 ** 32 + (${low} >>> 0)`;
        const stop = code.const(`${code.capture(calendar.write, 'writeCalendar')}(b, p + 1, ${count})`);
        code.block(`if (${stop} >= 0)`, () => code.line(`b[p] = b[${stop}] = ${QUOTE}; p = ${stop} + 1;`));
      } else {
        const { low, high } = isWide(kind) ? from.words() : { low: '', high: '' };
        const value = low
          ? code.const(`(${high}${kind === 'u64' ? ' >>> 0' : ''}) * 2 ** 32 + (${low} >>> 0)`)
          : from.value();
        code.reserve(32);
        code.block(`if (Number.${low ? 'isSafeInteger' : 'isFinite'}(${value}))`, () =>
          code.line(
            `p = ${code.capture(writeNumber, 'writeNumber')}(b, p, ${value}${kind === 'f32' ? ", 'f32'" : ''});`,
          ),
        );
      }
      code.block('else', () => code.plain(plain, from));
    },
  };
}
