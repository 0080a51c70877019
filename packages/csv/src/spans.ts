// The fast path: where the cells of an ordinary record lie in the input, found without making a string.
import { checkUtf8, type WireReader } from '@byteloom/core/plugin';
import type { Cell, Syntax } from './cells.js';
import { isLatinCodePage } from './code-page.js';
import { afterBreak, CR, LF, QUOTE, SPACE } from './records.js';

const APOSTROPHE = 0x27;

export class Spans {
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  /** 1 where `cell` would give null. */
  readonly nulls: Uint8Array;
  /** Where the next record starts. */
  next = 0;
  readonly #delimiter: number;
  readonly #trim: boolean;
  readonly #nullText: Uint8Array;

  constructor(width: number, { delimiter, trim = false, nullText = '' }: Syntax) {
    this.starts = new Uint32Array(width);
    this.ends = new Uint32Array(width);
    this.nulls = new Uint8Array(width);
    this.#delimiter = delimiter.charCodeAt(0);
    this.#trim = trim;
    this.#nullText = new TextEncoder().encode(nullText);
  }

  /** Says whether the record at `start` is ordinary: of full width, in UTF-8, and with nothing to unescape. */
  scan({ data, end }: WireReader, start: number): boolean {
    const { starts, ends, nulls } = this;
    const delimiter = this.#delimiter;
    let at = start;
    let high = 0;
    let filled = false;
    for (let k = 0; k < starts.length; k++) {
      if (k > 0 && (at === end || data[at++] !== delimiter)) return false;
      if (this.#trim) while (at < end && data[at] === SPACE) at++;
      const quoted = at < end && data[at] === QUOTE;
      const first = quoted ? ++at : at;
      let byte: number;
      if (quoted) for (; at < end && (byte = data[at]!) !== QUOTE; at++) high |= byte;
      else {
        for (; at < end && (byte = data[at]!) !== delimiter; at++) {
          if (byte <= QUOTE) {
            if (byte === LF || byte === CR) break;
            if (byte === QUOTE) return false;
          }
          high |= byte;
        }
      }
      let last = at;
      if (quoted && at++ === end) return false;
      if (this.#trim && !quoted) while (last > first && data[last - 1] === SPACE) last--;
      if (last > first && data[first] === APOSTROPHE) return false;
      starts[k] = first;
      ends[k] = last;
      nulls[k] = !quoted && (last === first || this.#isNullText(data, first, last)) ? 1 : 0;
      // Rows that may be blank, or all null, have rules of their own.
      filled ||= last > first && !nulls[k] && (quoted || data[first]! > SPACE || data[last - 1]! > SPACE);
    }
    if (!filled || (at < end && data[at] !== LF && data[at] !== CR)) return false;
    if (high >= 0x80 && !isUtf8(data, start, at)) return false;
    this.next = afterBreak(data, at, end);
    return true;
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
