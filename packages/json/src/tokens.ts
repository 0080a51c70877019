// JSON's grammar, straight on UTF-8 bytes. JSON.parse rounds numbers, reorders keys and needs a row object.
import type { WireReader } from '@byteloom/core/plugin';
import { ByteloomError, checkUtf8, describe } from '@byteloom/core/runtime';

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;

/** More about the token that was scanned last, kept here so that scanning allocates nothing. */
export const token = { whole: false, escaped: false };

export const isSpace = (byte: number): boolean => byte === 32 || byte === 10 || byte === 13 || byte === 9;
export const startsNumber = (byte: number): boolean => byte === 45 || (byte >= 48 && byte <= 57);

/** Moves past white space and returns the next byte, or -1 at the end. */
export function peek(reader: WireReader): number {
  const { data, end } = reader;
  for (let at = reader.position; at < end; reader.position = ++at) {
    const byte = data[at]!;
    if (byte > 32 || !isSpace(byte)) return byte;
  }
  return -1;
}

const ADVICE: Record<string, string> = {
  '/': 'JSON has no comments; remove them.',
  '`': 'Remove the Markdown code fence.',
  "'": 'JSON text goes in double quotes.',
  ']': 'Check for a comma after the last item, or a bracket that does not match.',
  '}': 'Check for a comma after the last item, or a bracket that does not match.',
};

export function unexpected({ data, end, position: offset }: WireReader, expected: string, advice?: string): Error {
  if (offset >= end) {
    return new ByteloomError('truncated', `expected ${expected}, found the end of the input`, { offset });
  }
  const byte = data[offset]!;
  const char = String.fromCharCode(byte);
  const found = byte < 0x7f ? describe(char) : `the byte 0x${byte.toString(16)}`;
  return new ByteloomError('malformed', `expected ${expected}, found ${found}`, {
    offset,
    advice: advice ?? ADVICE[char],
  });
}

/** Moves past `word` if it is next. */
export function takeWord(reader: WireReader, word: string): boolean {
  if (peek(reader) !== word.charCodeAt(0)) return false;
  const { data, position } = reader;
  if (position + word.length > reader.end) return false;
  for (let i = 1; i < word.length; i++) if (data[position + i] !== word.charCodeAt(i)) return false;
  reader.position += word.length;
  return true;
}

/** The bare NaN and infinities are not JSON, but Python writes them. */
const WORDS = [null, true, false, NaN, Infinity, -Infinity].map((value) => [String(value), value] as const);

/** Reads a bare word, if one is next. */
export function readWord(reader: WireReader): boolean | number | null | undefined {
  for (const [word, value] of WORDS) if (takeWord(reader, word)) return value;
  return undefined;
}

/** The error for where no value starts. */
export function noValue(reader: WireReader): Error {
  const rest = reader.remaining < 9 && String.fromCharCode(...reader.data.subarray(reader.position, reader.end));
  if (rest && WORDS.some(([word]) => word.startsWith(rest))) reader.position = reader.end;
  return unexpected(reader, 'a JSON value');
}

/** Whether a number in digits is next. */
export function atNumber(reader: WireReader): boolean {
  const byte = peek(reader);
  return byte === 45 ? reader.remaining < 2 || reader.data[reader.position + 1] !== 0x49 : startsNumber(byte);
}

const POWERS = /* @__PURE__ */ Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

function noDigit(reader: WireReader, at: number): Error {
  reader.position = at;
  return unexpected(reader, 'a digit');
}

/**
 * Moves past the number at the position. Returns it if it has at most 15 digits and no exponent, for which one
 * division rounds correctly and loses no digit. Otherwise returns NaN, and the caller reads its text.
 */
export function scanNumber(reader: WireReader): number {
  const { data, end } = reader;
  let at = reader.position;
  const negative = data[at] === 45;
  const first = negative ? ++at : at;
  let value = 0;
  let digit: number;
  for (; at < end && (digit = data[at]! - 48) >= 0 && digit <= 9; at++) value = 10 * value + digit;
  if (at === first) throw noDigit(reader, at);
  if (at > first + 1 && data[first] === 48) {
    const advice = 'Put it in quotes to keep it as text.';
    throw new ByteloomError('malformed', 'a JSON number cannot have leading zeros', { offset: first, advice });
  }
  let digits = at - first;
  token.whole = true;
  if (at < end && data[at] === 46) {
    const fraction = ++at;
    for (; at < end && (digit = data[at]! - 48) >= 0 && digit <= 9; at++) value = 10 * value + digit;
    if (at === fraction) throw noDigit(reader, at);
    digits += at - fraction;
    if (digits <= 15) value /= POWERS[at - fraction]!;
    token.whole = false;
  }
  if (at < end && (data[at]! | 32) === 0x65) {
    if (++at < end && (data[at] === 43 || data[at] === 45)) at++;
    const exponent = at;
    while (at < end && data[at]! >= 48 && data[at]! <= 57) at++;
    if (at === exponent) throw noDigit(reader, at);
    digits = 16;
    token.whole = false;
  }
  reader.position = at;
  return digits > 15 ? NaN : negative ? -value : value;
}

/** The text from `start` to the position. */
export function textFrom(reader: WireReader, start: number): string {
  const length = reader.position - start;
  reader.position = start;
  return reader.string(length);
}

function checkText(data: Uint8Array, start: number, end: number): void {
  try {
    checkUtf8(data, start, end);
  } catch (error) {
    throw new ByteloomError('malformed', 'the text is not valid UTF-8', {
      offset: (error as ByteloomError).offset,
      advice: 'It may be in a Windows code page: save the file with the UTF-8 encoding.',
    });
  }
}

/** Moves past the string whose opening quote is at the position. Its escapes are not yet checked. */
export function scanString(reader: WireReader): void {
  const { data, end, position } = reader;
  let at = position + 1;
  let high = 0;
  token.escaped = false;
  for (; at < end; at++) {
    const byte = data[at]!;
    if (byte === QUOTE) {
      if (high >= 0x80) checkText(data, position, at);
      reader.position = at + 1;
      return;
    }
    if (byte < 32) break;
    if (byte === BACKSLASH) {
      token.escaped = true;
      at++;
    }
    high |= byte;
  }
  reader.position = Math.min(at, end);
  throw unexpected(reader, 'a closing quote', 'A line break or other control character in text must be escaped.');
}

/** The value of the string that `scanString` has just passed, which began at `start`. */
export function stringFrom(reader: WireReader, start: number): string {
  if (!token.escaped) {
    reader.position--;
    const text = textFrom(reader, start + 1);
    reader.position++;
    return text;
  }
  const source = textFrom(reader, start);
  let text: string;
  try {
    text = JSON.parse(source) as string;
  } catch (cause) {
    const advice = 'Write a backslash as \\\\.';
    throw new ByteloomError('malformed', 'the text has an escape that JSON lacks', { offset: start, advice, cause });
  }
  if (text.isWellFormed()) return text;
  throw new ByteloomError('malformed', 'the text has a lone surrogate, which UTF-8 cannot hold', { offset: start });
}

export function readString(reader: WireReader): string {
  const start = reader.position;
  scanString(reader);
  return stringFrom(reader, start);
}

/** Moves to the next item of an open array or object, or past its closing bracket, and says which. */
export function nextItem(reader: WireReader, close: number, first: boolean): boolean {
  const byte = peek(reader);
  if (first && byte !== close) return true;
  if (byte !== close && byte !== COMMA) throw unexpected(reader, `"," or "${String.fromCharCode(close)}"`);
  reader.position++;
  return byte === COMMA;
}

export function takeColon(reader: WireReader): void {
  if (peek(reader) !== COLON) throw unexpected(reader, '":"');
  reader.position++;
}

/** Reads a key and its colon. */
export function readKey(reader: WireReader): string {
  if (peek(reader) !== QUOTE) throw unexpected(reader, 'a key in double quotes');
  const key = readString(reader);
  takeColon(reader);
  return key;
}

export const repeatedKey = (key: unknown, { position: offset }: WireReader): Error =>
  new ByteloomError('malformed', `the key ${describe(key)} appears twice in one object`, {
    offset,
    advice: 'Remove or rename one, since either value would be lost.',
  });
