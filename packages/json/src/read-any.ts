import type { Row, WireReader } from '@byteloom/core/plugin';
import { ByteloomError, describe, fitsDouble, setField, within } from '@byteloom/core/runtime';
import type { JsonOptions } from './options.js';
import * as syntax from './tokens.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, nextItem, OPEN_ARRAY, OPEN_OBJECT, QUOTE, token } from './tokens.js';

/** Reads the items of the array that opens at the position, and returns how many there were. */
export function eachItem(reader: WireReader, read: (index: number) => unknown): number {
  reader.enter();
  reader.position++;
  let index = 0;
  for (; nextItem(reader, CLOSE_ARRAY, index === 0); index++) {
    try {
      read(index);
    } catch (error) {
      throw within(error, index);
    }
  }
  reader.leave();
  return index;
}

/** Reads the values of the object that opens at the position. */
export function eachEntry(reader: WireReader, read: (key: string) => unknown): void {
  reader.enter();
  reader.position++;
  for (let first = true; nextItem(reader, CLOSE_OBJECT, first); first = false) {
    const key = syntax.readKey(reader);
    try {
      read(key);
    } catch (error) {
      throw within(error, key);
    }
  }
  reader.leave();
}

/** Converting digits to a bigint takes more than linear time in some engines. */
const MAX_BIGINT_DIGITS = 5000;

function readNumber(reader: WireReader, { bigint, inexact }: JsonOptions): unknown {
  const offset = reader.position;
  const short = syntax.scanNumber(reader);
  const { whole } = token;
  if (!Number.isNaN(short)) return whole && bigint === 'always' && !Object.is(short, -0) ? BigInt(short) : short;
  const text = syntax.textFrom(reader, offset);
  if (whole && text.length <= MAX_BIGINT_DIGITS) {
    if (bigint !== 'always' && Number.isSafeInteger(+text)) return +text;
    return bigint === 'never' ? text : BigInt(text);
  }
  if (inexact === 'round' || fitsDouble(text)) return +text;
  if (inexact === 'string') return text;
  const advice = "Declare the field as decimal, or pass inexact: 'string' or 'round'.";
  throw new ByteloomError('range', `a double cannot hold ${describe(text)} exactly`, { offset, advice });
}

/** Reads a value that has no declared type. */
export function readAny(reader: WireReader, options: JsonOptions): unknown {
  const byte = syntax.peek(reader);
  if (byte === QUOTE) return syntax.readString(reader);
  if (syntax.atNumber(reader)) return readNumber(reader, options);
  if (byte === OPEN_ARRAY) {
    const items: unknown[] = [];
    eachItem(reader, () => items.push(readAny(reader, options)));
    return items;
  }
  if (byte === OPEN_OBJECT) {
    const row: Row = {};
    eachEntry(reader, (key) => {
      if (Object.hasOwn(row, key)) throw syntax.repeatedKey(key, reader);
      setField(row, key, readAny(reader, options));
    });
    return row;
  }
  const word = syntax.readWord(reader);
  if (word === undefined) throw syntax.noValue(reader);
  return word;
}

/** Checks a value's syntax and moves past it. */
export function skipValue(reader: WireReader): void {
  const byte = syntax.peek(reader);
  const start = reader.position;
  if (byte === QUOTE) {
    syntax.scanString(reader);
    if (token.escaped) syntax.stringFrom(reader, start);
  } else if (syntax.atNumber(reader)) syntax.scanNumber(reader);
  else if (byte === OPEN_ARRAY) eachItem(reader, () => skipValue(reader));
  else if (byte === OPEN_OBJECT) eachEntry(reader, () => skipValue(reader));
  else if (syntax.readWord(reader) === undefined) throw syntax.noValue(reader);
}
