// The fast path: where the cells of an ordinary record lie in the input. All other records go to the plain path.
import { checkUtf8, type WireReader } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import { isLatinCodePage } from './code-page.js';
import type { Dialect } from './dialect.js';
import { rowFinder } from './read-row.js';
import { afterBreak, CR, LF, punctuationOf, skipBlankRows, SPACE, type Punctuation } from './records.js';

export const APOSTROPHE = 0x27;

export class Spans {
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  /** 1 where `cell` would give null. */
  readonly nulls: Uint8Array;
  /** Where the next record starts. */
  next = 0;
  readonly #punctuation: Punctuation;
  readonly #rowStart: ReturnType<typeof rowFinder>;
  readonly #trim: boolean;
  readonly #looseQuotes: boolean;
  readonly #nullText: Uint8Array;

  constructor(dialect: Dialect) {
    const { length } = dialect.header;
    this.starts = new Uint32Array(length);
    this.ends = new Uint32Array(length);
    this.nulls = new Uint8Array(length);
    this.#punctuation = punctuationOf(dialect);
    this.#rowStart = rowFinder(dialect);
    this.#trim = dialect.trim ?? false;
    this.#looseQuotes = dialect.looseQuotes;
    this.#nullText = new TextEncoder().encode(dialect.nullText);
  }

  /** Where the next row starts, or -1 if it is blank or may be all null, as such rows have rules of their own. */
  open(reader: WireReader, from: number): number {
    const { data, end } = reader;
    const start = this.#rowStart(reader, from);
    if (start === end || skipBlankRows(data, start, end, this.#punctuation) !== start) return -1;
    const { quote } = this.#punctuation;
    let first = start;
    while (data[first] === SPACE) first++;
    if (data[first] !== quote || first + 1 === end || data[first + 1] !== quote) return start;
    return this.scan(reader, start) && this.nulls.includes(0, 1) ? start : -1;
  }

  /** Says whether the record at `start` is of full width, and has only ordinary cells. */
  scan(reader: WireReader, start: number): boolean {
    const { data, end } = reader;
    const { delimiter } = this.#punctuation;
    let at = start;
    for (let k = 0; k < this.starts.length; k++) {
      if (k > 0 && (at === end || data[at++] !== delimiter)) return false;
      if ((at = this.scanCell(data, at, end, k)) < 0) return false;
    }
    this.next = afterBreak(data, at, end);
    return at === end || data[at] === LF || data[at] === CR;
  }

  /** Finds cell `k` at `at` and returns where it stops, or -1 unless it is in UTF-8 with nothing to unescape. */
  scanCell(data: Uint8Array, at: number, end: number, k: number): number {
    const { delimiter, quote } = this.#punctuation;
    if (this.#trim) while (at < end && data[at] === SPACE) at++;
    const quoted = at < end && data[at] === quote;
    const first = quoted ? ++at : at;
    let high = 0;
    let byte: number;
    if (quoted) {
      for (; at < end && (byte = data[at]!) !== quote; at++) {
        if (byte <= CR && this.#looseQuotes) return -1;
        high |= byte;
      }
    } else {
      for (; at < end && (byte = data[at]!) !== delimiter && byte !== LF && byte !== CR; at++) {
        if (byte === quote) return -1;
        high |= byte;
      }
    }
    let last = at;
    if (quoted && at++ === end) return -1;
    if (this.#trim && !quoted) while (last > first && data[last - 1] === SPACE) last--;
    if ((last > first && data[first] === APOSTROPHE) || (high >= 0x80 && !isUtf8(data, first, last))) return -1;
    this.starts[k] = first;
    this.ends[k] = last;
    this.nulls[k] = !quoted && (last === first || this.#isNullText(data, first, last)) ? 1 : 0;
    return at;
  }

  #isNullText(data: Uint8Array, first: number, last: number): boolean {
    const text = this.#nullText;
    if (last - first !== text.length) return false;
    for (let i = 0; i < text.length; i++) if (data[first + i] !== text[i]) return false;
    return true;
  }

  cell(reader: WireReader, k: number): Cell {
    if (this.nulls[k]) return null;
    reader.position = this.starts[k]!;
    return reader.string(this.ends[k]! - reader.position);
  }
}

function isUtf8(data: Uint8Array, start: number, end: number): boolean {
  // Asked first, so that a file in a code page does not cost an exception for each row.
  if (isLatinCodePage(data, start, end)) return false;
  try {
    checkUtf8(data, start, end);
    return true;
  } catch {
    return false;
  }
}

const POWERS = /* @__PURE__ */ Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * The value of at most 15 digits with perhaps a minus and a decimal mark, for which one division rounds correctly
 * and loses no digit. Anything else, a leading zero included, gives NaN.
 */
export function shortNumber(data: Uint8Array, start: number, end: number, mark: number): number {
  const first = data[start] === 45 ? start + 1 : start;
  let value = 0;
  let point = end;
  if (first >= end || end - first > 16) return NaN;
  for (let at = first; at < end; at++) {
    const digit = data[at]! - 48;
    if (digit >= 0 && digit <= 9) value = 10 * value + digit;
    else if (data[at] === mark && point === end && at + 1 < end) point = at;
    else return NaN;
  }
  if ((data[first] === 48 && point - first > 1) || (point === end && end - first > 15)) return NaN;
  if (point < end) value /= POWERS[end - point - 1]!;
  return first > start ? -value : value;
}
