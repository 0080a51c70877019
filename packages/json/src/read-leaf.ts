import {
  atOffset,
  calendarBytesOf,
  checkerOf,
  isNumberKind,
  mismatch,
  refinedKind,
  scalarOf,
  textFormOf,
} from '@byteloom/core/plugin';
import type { Decoder, LeafNode, WireReader } from '@byteloom/core/plugin';
import { readAny } from './read-any.js';
import { atNumber, peek, QUOTE, readString, scanNumber, scanString, takeWord, textFrom, token } from './tokens.js';

/** The error for a value of another type than was declared. */
export function wrongType(reader: WireReader, expected: string): unknown {
  peek(reader);
  const start = reader.position;
  return atOffset(mismatch(expected, readAny(reader, { inexact: 'round' })), start);
}

/** The number at `at` if a double is certain to be right for its field, otherwise NaN. */
function quickNumber(reader: WireReader, at: number, float: boolean): number {
  reader.position = at;
  if (!atNumber(reader)) return NaN;
  const start = reader.position;
  const short = scanNumber(reader);
  if (!Number.isNaN(short) || !(float || token.whole)) return short;
  const long = Number(textFrom(reader, start));
  return (float ? Number.isFinite(long) && long !== 0 : Number.isSafeInteger(long)) ? long : NaN;
}

/** Where the text of the string at `at` starts, or -1 if there is none or it has escapes. */
function quickString(reader: WireReader, at: number): number {
  reader.position = at;
  if (peek(reader) !== QUOTE) return -1;
  const start = reader.position + 1;
  scanString(reader);
  return token.escaped ? -1 : start;
}

export function leafDecoder(type: LeafNode): Decoder {
  const { kind } = type;
  const { parse } = textFormOf(type);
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

  const calendar = calendarBytesOf(type);
  if (kind !== 'string' && !isNumberKind(kind) && !calendar) return { read };
  return {
    read,
    emit(code, into) {
      const text = kind === 'string';
      let quick = numeric
        ? code.const(`${code.capture(quickNumber, 'quickNumber')}(r, p, ${float})`)
        : code.const(`${code.capture(quickString, 'quickString')}(r, p)`);
      if (calendar) {
        quick = code.const(
          `${quick} < 0 ? NaN : ${code.capture(calendar.read, 'readCalendar')}(b, ${quick}, r.position - 1)`,
        );
      }
      code.block(text ? `if (${quick} >= 0)` : `if (${quick} === ${quick})`, () => {
        code.line('p = r.position;');
        if (text) into.setText(quick, 'p - 1');
        else into.setNumber(quick);
      });
      code.block('else', () => code.plain(this, into));
    },
  };
}
