import type { LeafNode, TextForm, WireReader } from '@byteloom/core/plugin';
import { atOffset, checkerOf, isNumberKind, mismatch, refinedKind, scalarOf } from '@byteloom/core/runtime';
import type { JsonDecoder } from './parts.js';
import { readAny } from './read-any.js';
import {
  atNumber,
  OPEN_ARRAY,
  peek,
  QUOTE,
  readString,
  scanNumber,
  scanString,
  takeWord,
  textFrom,
  token,
} from './tokens.js';

/** The error for a value of another type than was declared. */
function wrongType(reader: WireReader, expected: string): unknown {
  peek(reader);
  const start = reader.position;
  return atOffset(mismatch(expected, readAny(reader, { inexact: 'round' })), start);
}

/** Refuses anything but the start of an array or an object. */
export function expectOpen(reader: WireReader, bracket: number): void {
  if (peek(reader) !== bracket) throw wrongType(reader, bracket === OPEN_ARRAY ? 'an array' : 'an object');
}

/** The number at `at` if a double is certain to be right for its field, otherwise NaN. */
export function quickNumber(reader: WireReader, at: number, float: boolean): number {
  reader.position = at;
  if (!atNumber(reader)) return NaN;
  const start = reader.position;
  const short = scanNumber(reader);
  if (!Number.isNaN(short) || !(float || token.whole)) return short;
  const long = Number(textFrom(reader, start));
  return (float ? Number.isFinite(long) && long !== 0 : Number.isSafeInteger(long)) ? long : NaN;
}

/** Where the text of the string at `at` starts, or -1 if there is none or it has escapes. */
export function quickString(reader: WireReader, at: number): number {
  reader.position = at;
  if (peek(reader) !== QUOTE) return -1;
  const start = reader.position + 1;
  scanString(reader);
  return token.escaped ? -1 : start;
}

/** Reads a type that holds no other. */
export function leafDecoder(type: LeafNode, { parse }: TextForm): JsonDecoder {
  const { kind } = type;
  const checked = checkerOf(type);
  const float = kind[0] === 'f';
  const numeric = isNumberKind(kind) || kind === 'enum';

  function readAt(reader: WireReader, start: number): unknown {
    const quick = numeric ? quickNumber(reader, start, float) : NaN;
    if (!Number.isNaN(quick)) return checked(quick);
    reader.position = start;
    // Many writers put 64-bit integers and decimals in quotes, so any number may be.
    if (peek(reader) === QUOTE && kind !== 'bool') return parse(readString(reader));
    if ((numeric || scalarOf(type).text === 'number') && atNumber(reader)) {
      scanNumber(reader);
      return parse(textFrom(reader, start));
    }
    if (kind === 'bool' && takeWord(reader, 'true')) return true;
    if (kind === 'bool' && takeWord(reader, 'false')) return false;
    if (float) for (const value of [NaN, Infinity, -Infinity]) if (takeWord(reader, `${value}`)) return value;
    throw wrongType(reader, 'unit' in type ? `a ${refinedKind(type)} as ISO 8601 text` : kind);
  }

  function read(reader: WireReader): unknown {
    peek(reader);
    const start = reader.position;
    try {
      return readAt(reader, start);
    } catch (error) {
      throw atOffset(error, start);
    }
  }

  return { kind: 'leaf', type, read };
}
