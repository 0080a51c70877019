import type { LeafNode, TextForm, WireWriter } from '@byteloom/core/plugin';
import { ByteloomError, floatText, scalarOf, simplify, within } from '@byteloom/core/runtime';
import type { JsonOptions } from './options.js';
import type { JsonEncoder } from './parts.js';
import { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './tokens.js';

/** Whether the bytes cannot stand between quotes as they are. */
export function needsEscapes(bytes: Uint8Array, start: number, end: number): boolean {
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

/** Writes a value that has no declared type. */
export function writeAny(writer: WireWriter, value: unknown, options: JsonOptions): void {
  const simple = simplify(value);
  if (typeof simple === 'string') writeString(writer, simple);
  else if (Array.isArray(simple)) writeArray(writer, simple, (item) => writeAny(writer, item, options));
  else if (simple instanceof Map) writeObject(writer, simple, (item) => writeAny(writer, item, options));
  else if (typeof simple !== 'number') writer.string(String(simple));
  else if (Number.isFinite(simple) || options.nonFinite === 'literal') writer.string(floatText(simple));
  else throw notFinite(`${simple}`, "Declare the field as f64, or pass nonFinite: 'literal'.");
}

/** Writes a type that holds no other. */
export function leafEncoder(type: LeafNode, { format }: TextForm, options: JsonOptions): JsonEncoder {
  const { kind } = type;
  const { nonFinite = 'string' } = options;

  const literal = ['number', 'boolean'].includes(scalarOf(type).text);

  function isBare(text: string, value: unknown): boolean {
    if (kind === 'enum') return !Object.hasOwn(type.members, text);
    if (kind[0] !== 'f') return literal;
    if (Number.isFinite(value) || nonFinite === 'literal') return true;
    if (nonFinite === 'string') return false;
    throw notFinite(text, "Pass nonFinite: 'string' or 'literal' to write it.");
  }

  return {
    kind: 'leaf',
    type,
    write(writer, value) {
      const text = format(value);
      if (isBare(text, value)) writer.string(text);
      else writeString(writer, text);
    },
  };
}
