import { ByteloomError } from '@byteloom/core';
import { checkValueBytes } from '@byteloom/core/plugin';
import type { Cuts, Piece, Splitter, StreamPlace, WireReader } from '@byteloom/core/plugin';
import { peek, takeLength, unexpected } from './decode/head.js';
import type { Records } from './decode/records.js';
import { scan } from './decode/skip.js';
import { checkUsedUp, decompress, isCompressed } from './lz4.js';
import type { Dialect } from './options.js';
import { ARRAY, FAMILIES, HEADS, lengthAt, MAP } from './tags.js';

// A table is either arrays of rows, one or more, or rows one after another. Its first value settles which.

const startsArray = (reader: WireReader) => FAMILIES[peek(reader)] === ARRAY;

function peekArray(reader: WireReader): number {
  if (startsArray(reader)) return peek(reader);
  throw unexpected(reader, 'an array of rows', "Pass framing: 'concatenated' if the rows follow one another.");
}

const readRowCount = (reader: WireReader) => takeLength(reader, peekArray(reader));

export function* sections(reader: WireReader, dialect: Dialect): Generator<number | undefined, void> {
  let { framing } = dialect;
  if (framing !== 'array' && reader.remaining === 0) return;
  do {
    const start = reader.position;
    const compressed = framing !== 'concatenated' && isCompressed(reader.data, start, reader.end, dialect);
    const inner = compressed ? decompress(reader) : undefined;
    framing ??= startsArray(inner ?? reader) ? 'array' : 'concatenated';
    if (framing === 'concatenated') {
      reader.position = start;
      yield undefined;
    } else if (inner) {
      // Rows are read from the reader that we were given, so for a while it takes the message's place.
      const outer = { ...reader };
      yield readRowCount(Object.assign(reader, inner, { state: outer.state }));
      checkUsedUp(reader);
      Object.assign(reader, outer, { state: reader.state });
    } else yield readRowCount(reader);
  } while (reader.remaining > 0);
}

/** With `resumed`, it goes on from the end of a row. */
export function splitter(dialect: Dialect, resumed?: StreamPlace): Splitter {
  let framing = resumed ? (resumed.owed === undefined ? 'concatenated' : 'array') : dialect.framing;
  let started = !!resumed;
  /** The rows that the current array still owes. */
  let rows = resumed?.owed ?? 0;
  // How far the value at the front has been scanned, and how many values it still owes.
  let scanned = 0;
  let owed = 1;
  // A copy, as scanning runs ahead of decoding.
  let records: unknown = resumed?.state ? new Map(resumed.state as Records) : dialect.records;

  /** Finds up to `most` whole values. */
  function findValues(pending: WireReader, most: number): Piece | undefined {
    let count = 0;
    let end = 0;
    pending.state = records;
    try {
      for (; count < most; count++) {
        pending.position = end + scanned;
        owed = scan(pending, owed, dialect);
        scanned = pending.position - end;
        if (owed > 0 || pending.position > pending.end) break;
        end = pending.position;
        scanned = 0;
        owed = 1;
      }
    } catch (error) {
      // The rows before a fault go first, and the next call meets it again.
      if (count === 0) throw error;
    }
    records = pending.state;
    if (count > 0) return { start: 0, end, count };
    if (pending.end > 0) checkValueBytes(pending.settings, scanned + owed, 0);
    return undefined;
  }

  /** Reads what starts the next array. It returns nothing to wait, or if the rows turn out to be concatenated. */
  function openArray(pending: WireReader, ended: boolean): Piece | undefined {
    const compressed = isCompressed(pending.data, 0, pending.end, dialect);
    if (compressed === undefined && (!ended || pending.end === 0)) return undefined;
    if (pending.end < HEADS[pending.data[0]!]! || (compressed && !findValues(pending, 1))) return undefined;
    pending.position = 0;
    const inner = compressed ? decompress(pending) : undefined;
    framing ??= startsArray(inner ?? pending) ? 'array' : 'concatenated';
    if (framing === 'concatenated') return undefined;
    started = true;
    if (!inner) {
      const tag = peekArray(pending);
      rows = lengthAt(pending.view, 0, tag);
      return { start: 0, end: HEADS[tag]!, count: 0 };
    }
    const count = readRowCount(inner);
    if (count === 0) checkUsedUp(inner);
    return { start: 0, end: pending.position, count, bytes: inner.data.subarray(inner.position) };
  }

  return (pending, maxRows, ended) => {
    if (ended && pending.end === 0 && (rows > 0 || (framing === 'array' && !started))) {
      const problem = started
        ? `the stream ended ${rows} short of its array's rows`
        : 'the stream has no array of rows';
      throw new ByteloomError('truncated', problem, { offset: 0 });
    }
    const opened = framing !== 'concatenated' && rows === 0 ? openArray(pending, ended) : undefined;
    if (framing === 'concatenated') return findValues(pending, maxRows);
    let piece = opened;
    if (!piece && rows > 0) rows -= (piece = findValues(pending, Math.min(maxRows, rows)))?.count ?? 0;
    if (resumed) resumed.owed = rows;
    return piece;
  };
}

/** Nothing marks the start of a row, but most rows start as the first one does. */
export function cuts(head: WireReader, dialect: Dialect): Cuts | undefined {
  const compressed = isCompressed(head.data, 0, head.end, dialect);
  if (compressed) return undefined;
  if (compressed === undefined) head.skip(head.end + 1);
  const inArray = (dialect.framing ?? (startsArray(head) ? 'array' : 'concatenated')) === 'array';
  const start = inArray ? HEADS[peekArray(head)]! : 0;
  head.skip(start + 1);
  const tag = head.data[start]!;
  const isRecord = FAMILIES[tag] === ARRAY || FAMILIES[tag] === MAP;
  return {
    start,
    rows: inArray ? lengthAt(head.view, 0, head.data[0]!) : undefined,
    guess(bytes, from) {
      for (let at = from; at < bytes.length; at++) if (!isRecord || bytes[at] === tag) return at;
      // Rows that leave fields out start in several ways.
      return bytes.includes(tag) ? -1 : bytes.findIndex((byte, at) => at >= from && FAMILIES[byte] === FAMILIES[tag]);
    },
    splitter: (place) => splitter(dialect, place),
  };
}
