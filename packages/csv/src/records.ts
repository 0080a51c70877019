// Where records end. A stream needs this before a parser can run, and it lets one file mix line ends.
import type { Splitter } from '@byteloom/core/plugin';

export const QUOTE = 0x22;
export const SPACE = 0x20;
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;

/** Finds the end of a record, and can go on where it stopped when more bytes have arrived. */
export class RecordScanner {
  /** Whether the input ran out inside quotes. */
  quoted = false;
  /** Both count from the record's start. */
  #scanned = 0;
  #closed = -1;

  constructor(private readonly delimiter: number) {}

  /** The offset of the line break that ends the record at `start`, or `end` if there is none yet. */
  find(bytes: Uint8Array, start: number, end: number): number {
    let { quoted } = this;
    for (let at = start + this.#scanned; at < end; at++) {
      const byte = bytes[at]!;
      if (byte > QUOTE) continue;
      if (byte === QUOTE) {
        if (quoted) this.#closed = at + 1 - start;
        quoted = !quoted && (at - start === this.#closed || this.#startsCell(bytes, start, at));
      } else if (!quoted && (byte === LF || byte === CR)) {
        this.reset();
        return at;
      }
    }
    this.quoted = quoted;
    this.#scanned = end - start;
    return end;
  }

  reset(): this {
    this.quoted = false;
    this.#scanned = 0;
    this.#closed = -1;
    return this;
  }

  /** A quote elsewhere, as in `5" disk`, is an ordinary character. */
  #startsCell(bytes: Uint8Array, start: number, at: number): boolean {
    while (at > start && bytes[at - 1] === SPACE) at--;
    return at === start || bytes[at - 1] === this.delimiter;
  }
}

/** The offset after the line break at `at`. */
export const afterBreak = (bytes: Uint8Array, at: number, end: number): number =>
  at + 1 < end && bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : Math.min(at + 1, end);

/** Whether the line break at `at` has arrived whole. */
export const isWholeBreak = (bytes: Uint8Array, at: number, end: number): boolean =>
  at < end && (at + 1 < end || bytes[at] === LF);

/** The start of the first line from `start` that holds more than spaces and delimiters, or `end`. */
export function skipBlankRows(bytes: Uint8Array, start: number, end: number, delimiter: number): number {
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte === LF || byte === CR) start = at + 1;
    else if (byte !== delimiter && byte !== SPACE && byte !== TAB) return start;
  }
  return end;
}

/** Which blank rows are rows: none, all, or those that have data below them. */
export type BlankRows = 'skip' | 'keep' | 'inner';

/** Counts the rows after a header that ends at `start`. */
export function splitter(start: number, delimiter: number, blankRows: BlankRows): Splitter {
  const scanner = new RecordScanner(delimiter);
  // Blank rows that wait to see whether data follows, and where the record after them starts.
  let waiting = 0;
  let resume = 0;
  return ({ data, end }, maxRows, ended) => {
    if (start > 0) {
      const header = { start, end: start, count: 0 };
      start = 0;
      return header;
    }
    let at = resume;
    let cut = 0;
    let count = 0;
    while (at < end && count < maxRows) {
      const stop = scanner.find(data, at, end);
      if (!ended && !isWholeBreak(data, stop, end)) break;
      const blank = blankRows !== 'keep' && skipBlankRows(data, at, stop, delimiter) === stop;
      at = afterBreak(data, stop, end);
      if (blank && blankRows === 'inner') waiting++;
      else if (!blank) {
        count += waiting + 1;
        waiting = 0;
        cut = at;
      }
    }
    // Blank rows at the front are consumed apart, as a piece ends with its last row.
    if (count === 0 && (blankRows === 'skip' || ended)) cut = at;
    resume = at - cut;
    return cut > 0 ? { start: 0, end: cut, count } : undefined;
  };
}

/** The offset after the next line from `from` that ends with data, or -1. It may be inside quotes. */
export function afterNextLine(bytes: Uint8Array, from: number, delimiter: number): number {
  let at = skipBlankRows(bytes, from, bytes.length, delimiter);
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return isWholeBreak(bytes, at, bytes.length) ? afterBreak(bytes, at, bytes.length) : -1;
}
