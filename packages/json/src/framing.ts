// How rows follow one another: as the items of one array, or as values that each end their line.
import { ByteloomError } from '@byteloom/core/runtime';
import type { Cuts, Splitter, Wire, WireReader } from '@byteloom/core/plugin';
import * as syntax from './tokens.js';
import { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COMMA, isSpace, peek, QUOTE, unexpected } from './tokens.js';
import { skipPreamble, type Framing } from './values.js';

function expectEnd(reader: WireReader): void {
  if (peek(reader) !== -1) throw unexpected(reader, 'nothing after the array', 'Read one array a line as ndjson.');
}

const unclosed = (offset: number) =>
  new ByteloomError('truncated', 'the input ends before the "]" that closes the table', { offset });

/** Moves into the table's array, and says whether it has rows. */
function openArray(reader: WireReader): boolean {
  reader.position++;
  if (peek(reader) !== CLOSE_ARRAY) return true;
  reader.position++;
  return false;
}

/** Each moves from the end of one row to the start of the next. */
export const AFTER_ROW: Record<Framing, (reader: WireReader) => void> = {
  array(reader) {
    if (syntax.nextItem(reader, CLOSE_ARRAY, false)) peek(reader);
    else expectEnd(reader);
  },
  lines(reader) {
    const { data, end } = reader;
    while (reader.position < end && (data[reader.position] === 32 || data[reader.position] === 9)) reader.position++;
    if (reader.position < end && !isSpace(data[reader.position]!))
      throw unexpected(reader, 'a line break after the row');
    peek(reader);
  },
};

function* sections(reader: WireReader, framing: Framing): Generator<undefined> {
  skipPreamble(reader);
  if (framing === 'lines') return yield;
  if (!openArray(reader)) return expectEnd(reader);
  const first = reader.position;
  yield;
  // Every row ends with a comma or with the closing bracket.
  const last = reader.data.findLastIndex((byte) => !isSpace(byte));
  if (last < first || reader.data[last] !== CLOSE_ARRAY) throw unclosed(reader.end);
}

/** The offset of the next control character, such as a line break, or `end` if none is before the last three bytes. */
function nextControl(view: DataView, at: number, end: number): number {
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    const found = (word - 0x20202020) & ~word & 0x80808080;
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
  return end;
}

/**
 * Counts rows that are one line each, without looking inside them: only between rows can "}" and "{" have nothing but
 * a line break between them. It leaves the last of them, so that a faulty row never seems cut off by its piece.
 */
function countLines({ data, view, end }: WireReader, maxRows: number): { at: number; count: number } {
  let [at, next, count] = [0, 0, -1];
  while (count < maxRows - 1) {
    const stop = nextControl(view, next, end);
    if (stop + 2 >= end || data[stop - 1] !== CLOSE_OBJECT) break;
    const last = data[stop] === 13 ? stop + 1 : stop;
    if (data[last] !== 10 || data[last + 1] !== syntax.OPEN_OBJECT) break;
    at = next;
    next = last + 1;
    count++;
  }
  return { at, count: Math.max(count, 0) };
}

/** Finds where rows end by brackets and quotes alone. The decoder checks all else. */
function splitter(framing: Framing, phase: 'start' | 'first' | 'rows' | 'closed' = 'start'): Splitter {
  const array = framing === 'array';
  // Where the search stopped within an unfinished row.
  let saved = { at: 0, depth: 0, inString: false };

  function findRows(pending: WireReader, maxRows: number) {
    const { data, end } = pending;
    let { at, depth, inString } = saved;
    let count = 0;
    if (!array && at === 0 && phase === 'rows') ({ at, count } = countLines(pending, maxRows));
    let cut = count > 0 ? at : 0;
    while (at < end && count < maxRows && phase === 'rows') {
      let byte = data[at++]!;
      if (inString) {
        while (byte !== QUOTE && byte >= 32) {
          if (byte === BACKSLASH) at++;
          if (at >= end) break;
          byte = data[at++]!;
        }
        if (byte >= 32) {
          inString = byte !== QUOTE;
          continue;
        }
        // A quote that is never closed would hold back the rest of the stream, so the decoder gets it now.
      } else if (byte === QUOTE) {
        inString = true;
        continue;
      } else if ((byte | 32) === syntax.OPEN_OBJECT) {
        depth++;
        continue;
      } else if ((byte | 32) === CLOSE_OBJECT) {
        if (--depth >= 0) continue;
        phase = 'closed';
      } else if (depth > 0 || (array ? byte !== COMMA : byte !== 10 && byte !== 13)) continue;
      while (at < end && isSpace(data[at]!)) at++;
      count++;
      cut = at;
    }
    saved = { at: at - cut, depth, inString };
    return count > 0 ? { start: 0, end: cut, count } : undefined;
  }

  return (pending, maxRows, ended) => {
    if (phase === 'start') {
      skipPreamble(pending);
      if (array) pending.position++;
      phase = array ? 'first' : 'rows';
    }
    if (saved.at === 0 && peek(pending) !== -1 && phase === 'first') {
      phase = peek(pending) === CLOSE_ARRAY ? 'closed' : 'rows';
      if (phase === 'closed') pending.position++;
    }
    if (phase === 'closed') expectEnd(pending);
    if (pending.position > 0) return { start: 0, end: pending.position, count: 0 };
    const piece = findRows(pending, maxRows);
    if (piece || !ended) return piece;
    if (pending.end > 0) return { start: 0, end: pending.end, count: 1 };
    if (array && phase !== 'closed') throw unclosed(0);
    return undefined;
  };
}

/** A line break is never inside a string, so a row that one cuts off has a bracket open. */
function lineCuts(head: WireReader): Cuts {
  skipPreamble(head);
  return {
    start: head.position,
    guess(bytes, from) {
      let at = from;
      while (at < bytes.length && bytes[at] !== 10 && bytes[at] !== 13) at++;
      while (at < bytes.length && isSpace(bytes[at]!)) at++;
      return at < bytes.length ? at : -1;
    },
    splitter: () => splitter('lines', 'rows'),
  };
}

/** Where the rows of a table or a stream are. */
export const framed = (framing: Framing): Pick<Wire, 'sections' | 'splitter' | 'cuts'> => ({
  sections: (reader) => sections(reader, framing),
  splitter: () => splitter(framing),
  cuts: framing === 'lines' ? lineCuts : undefined,
});
