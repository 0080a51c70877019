// Where records and lines end. A stream needs this before a parser can run, and it lets one file mix line ends.
import { viewOf, type Splitter } from '@byteloom/core/plugin';
import type { Syntax } from './cells.js';

export const SPACE = 0x20;
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;

/** The bytes that give a file its structure. */
export interface Punctuation {
  readonly delimiter: number;
  /** -1 if there is none. */
  readonly quote: number;
  /** What a comment line starts with, or no bytes. */
  readonly comment: Uint8Array;
}

export const punctuationOf = ({ delimiter, quote, comment }: Syntax): Punctuation => ({
  delimiter: delimiter.charCodeAt(0),
  quote: quote ? quote.charCodeAt(0) : -1,
  comment: new TextEncoder().encode(comment),
});

/** Whether the line at `start` is a comment. */
export function isComment(bytes: Uint8Array, start: number, end: number, { comment }: Punctuation): boolean {
  if (comment.length === 0 || start + comment.length > end) return false;
  for (let i = 0; i < comment.length; i++) if (bytes[start + i] !== comment[i]) return false;
  return true;
}

function lineEnd(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

/** Finds the end of a record, and can go on where it stopped when more bytes have arrived. */
export class RecordScanner {
  /** How far an unfinished record was scanned. Like `#closed`, it counts from the record's start. */
  scanned = 0;
  #quoted = false;
  #closed = -1;

  constructor(private readonly punctuation: Punctuation) {}

  /** The offset of the line break that ends the record at `start`, or `end` if there is none yet. */
  find(bytes: Uint8Array, start: number, end: number): number {
    const quote = isComment(bytes, start, end, this.punctuation) ? -1 : this.punctuation.quote;
    const highest = Math.max(quote, CR);
    let quoted = this.#quoted;
    for (let at = start + this.scanned; at < end; at++) {
      const byte = bytes[at]!;
      if (byte > highest) continue;
      if (byte === quote) {
        if (quoted) this.#closed = at + 1 - start;
        quoted = !quoted && (at - start === this.#closed || this.#startsCell(bytes, start, at));
      } else if (!quoted && (byte === LF || byte === CR)) {
        this.reset();
        return at;
      }
    }
    this.#quoted = quoted;
    this.scanned = end - start;
    return end;
  }

  reset(): this {
    this.#quoted = false;
    this.scanned = 0;
    this.#closed = -1;
    return this;
  }

  /** A quote elsewhere, as in `5" disk`, is an ordinary character. */
  #startsCell(bytes: Uint8Array, start: number, at: number): boolean {
    while (at > start && bytes[at - 1] === SPACE) at--;
    return at === start || bytes[at - 1] === this.punctuation.delimiter;
  }
}

/** The offset after the line break at `at`. */
export const afterBreak = (bytes: Uint8Array, at: number, end: number): number =>
  at + 1 < end && bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : Math.min(at + 1, end);

/** Whether the line break at `at` has arrived whole. */
export const isWholeBreak = (bytes: Uint8Array, at: number, end: number): boolean =>
  at < end && (at + 1 < end || bytes[at] === LF);

/** The start of the first line from `start` that is no comment and holds more than spaces and delimiters, or `end`. */
export function skipBlankRows(bytes: Uint8Array, start: number, end: number, punctuation: Punctuation): number {
  const { delimiter } = punctuation;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte === LF || byte === CR) start = at + 1;
    else if (byte === delimiter || byte === SPACE || byte === TAB) continue;
    else if (at === start && isComment(bytes, at, end, punctuation)) at = lineEnd(bytes, at, end) - 1;
    else return start;
  }
  return end;
}

/** The start of the first line from `start` that is no comment. */
export function skipComments(bytes: Uint8Array, start: number, end: number, punctuation: Punctuation): number {
  while (isComment(bytes, start, end, punctuation)) start = afterBreak(bytes, lineEnd(bytes, start, end), end);
  return start;
}

// Four bytes are searched at a time. A byte that equals the one sought is zero after an exclusive or.
const ONES = 0x01010101;
const LOW_BITS = 0x7f7f7f7f;
const [LFS, CRS] = [LF * ONES, CR * ONES];

/** The top bit of each byte of a word that is zero. */
const zeroBytes = (word: number) => ~(((word & LOW_BITS) + LOW_BITS) | 0 | word | LOW_BITS);

/** The offset of the next line break or quote, or -1 if there is none before the last three bytes. */
function nextBreakOrQuote(view: DataView, at: number, end: number, quotes: number): number {
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    const found = zeroBytes(word ^ LFS) | zeroBytes(word ^ CRS) | zeroBytes(word ^ quotes);
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
  return -1;
}

/** How many line breaks end before `end`, those in quotes included. */
export function lineBreaks(bytes: Uint8Array, end: number): number {
  const view = viewOf(bytes);
  const stop = Math.min(end, bytes.length);
  const whole = 4 * Math.floor(Math.max(stop - 1, 0) / 4);
  let count = 0;
  // The last bytes come first: code that has never run, after a long loop, would undo the loop's optimisation.
  for (let at = whole; at < stop; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
  for (let at = 0; at < whole; at += 4) {
    const word = view.getInt32(at, true);
    let found = zeroBytes(word ^ LFS);
    const returns = zeroBytes(word ^ CRS);
    if (returns !== 0) found |= returns & ~zeroBytes(view.getInt32(at + 1, true) ^ LFS);
    count += Math.imul(found >>> 7, ONES) >>> 24;
  }
  return count;
}

/** Which blank rows are rows: none, all, or those that have data below them. */
export type BlankRows = 'skip' | 'keep' | 'inner';

/** Counts the rows after a header that ends at `start`. */
export function splitter(start: number, punctuation: Punctuation, blankRows: BlankRows): Splitter {
  const scanner = new RecordScanner(punctuation);
  const { quote } = punctuation;
  const quotes = quote < 0 ? LFS : quote * ONES;
  // Blank rows that wait to see whether data follows, and where the record after them starts.
  let waiting = 0;
  let resume = 0;
  return ({ data, view, end }, maxRows, ended) => {
    if (start > 0) {
      const header = { start, end: start, count: 0 };
      start = 0;
      return header;
    }
    let at = resume;
    let cut = 0;
    let count = 0;
    let blanks = waiting;
    while (at < end && count < maxRows) {
      let stop = scanner.scanned === 0 ? nextBreakOrQuote(view, at, end, quotes) : -1;
      if (stop < 0 || data[stop] === quote) stop = scanner.find(data, at, end);
      if (!ended && !isWholeBreak(data, stop, end)) break;
      const filled = skipBlankRows(data, at, stop, punctuation) < stop;
      const blank = !filled && !isComment(data, at, stop, punctuation);
      at = afterBreak(data, stop, end);
      if (filled || (blank && blankRows === 'keep')) {
        count += blanks + 1;
        blanks = 0;
        cut = at;
      } else if (blank && blankRows === 'inner') blanks++;
    }
    waiting = blanks;
    // Lines at the front that are no rows are consumed apart, as a piece ends with its last row.
    if (count === 0 && (blanks === 0 || ended)) cut = at;
    resume = at - cut;
    return cut > 0 ? { start: 0, end: cut, count } : undefined;
  };
}

/** The offset after the next line from `from` that ends with data, or -1. It may be inside quotes. */
export function afterNextLine(bytes: Uint8Array, from: number, punctuation: Punctuation): number {
  const at = lineEnd(bytes, skipBlankRows(bytes, from, bytes.length, punctuation), bytes.length);
  return isWholeBreak(bytes, at, bytes.length) ? afterBreak(bytes, at, bytes.length) : -1;
}
