import { ByteloomError } from '@byteloom/core';
import { checkValueBytes, type Cuts, type Splitter, type WireReader } from '@byteloom/core/plugin';
import { readMessage } from './decode/read-message.js';
import { nextTag, readLength, skipValue, unbounded, wrongWireType } from './decode/wire.js';
import { END_GROUP, GROUP, SIZED, tagBytes, type Message } from './model/types.js';

/** The field of a wrapper message that holds a table's rows. */
export interface RowsField {
  readonly number: number;
  /** Whether the caller chose it. If not, a wrapper with only other fields is more likely a mistake than empty. */
  readonly chosen: boolean;
}

function checkRowTag(tag: number, offset: number): void {
  const advice =
    "Pass the fieldNumber of the wrapper's rows, or framing: 'delimited' if there is no wrapper. For one message, use decode.";
  if ((tag & 7) !== SIZED && (tag & 7) !== GROUP) throw wrongWireType(tag, SIZED, offset, advice);
}

function noRows({ number }: RowsField, found: number): ByteloomError {
  const advice =
    `Pass fieldNumber: ${found} if the rows are there, fieldNumber: ${number} if the table may be empty, ` +
    "or framing: 'delimited' if there is no wrapper. For one message, use decode.";
  return new ByteloomError('mismatch', `expected rows in field ${number}, found none, but a field ${found}`, {
    advice,
  });
}

/** Passes over the wrapper's other fields, and returns where the next row or the end is. */
export function skipToRow(reader: WireReader, at: number, number: number): number {
  reader.position = at;
  reader.depth = 0;
  const stop = unbounded(reader);
  for (let tag; (tag = nextTag(reader, stop, 0)) !== 0 && tag >>> 3 !== number; at = reader.position) {
    skipValue(reader, stop, tag);
  }
  return (reader.position = at);
}

/** Moves to a table's first row. */
export function openTable(reader: WireReader, rows: RowsField): void {
  if (skipToRow(reader, 0, rows.number) < reader.end || reader.end === 0 || rows.chosen) return;
  reader.position = 0;
  throw noRows(rows, nextTag(reader, reader.end, 0) >>> 3);
}

/**
 * Counts the rows, if that takes no more than hopping over them: one-byte tags, short lengths, no other fields.
 * The columns can then be allocated once, in their final memory.
 */
export function countRows({ data, position, end }: WireReader, rows: RowsField): number | undefined {
  const tag = rows.number * 8 + SIZED;
  if (tag > 127) return undefined;
  let count = 0;
  for (; position + 1 < end; count++) {
    if (data[position++] !== tag) return undefined;
    const length = data[position++]!;
    if (length < 128) position += length;
    else if (position < end && data[position]! < 128) position += 1 + (length & 127) + (data[position]! << 7);
    else return undefined;
  }
  return position === end ? count : undefined;
}

/** Reads a row and the wrapper's other fields after it, so that whatever remains starts with a row. */
export function readWrappedRow(reader: WireReader, message: Message, { number }: RowsField): unknown {
  const start = reader.position;
  const tag = nextTag(reader, unbounded(reader), 0);
  checkRowTag(tag, start);
  const value = readMessage(reader, unbounded(reader), message, (tag & 7) === GROUP ? number : 'sized');
  skipToRow(reader, reader.position, number);
  return value;
}

/** An unfinished group is scanned again from its start, so beyond this size it waits until the input has doubled. */
const RESCANNED = 4096;

export function splitter(rows: RowsField, anyRows = false): Splitter {
  let needed = 0;
  let other: number | undefined;

  return (reader, maxRows, ended) => {
    if (reader.end < needed && !ended) return undefined;
    const stop = unbounded(reader);
    let [start, end, count] = [0, 0, 0];
    needed = 0;
    try {
      for (; count < maxRows && end < reader.end; end = reader.position) {
        const tag = nextTag(reader, stop, 0);
        const isRow = tag >>> 3 === rows.number;
        if (isRow) checkRowTag(tag, end);
        else other ??= tag >>> 3;
        const length = (tag & 7) === SIZED ? readLength(reader, stop) : 0;
        if ((tag & 7) !== SIZED) skipValue(reader, stop, tag);
        if (length > reader.remaining) {
          if (!ended) checkValueBytes(reader.settings, length, end);
          needed = reader.position + length - end;
          break;
        }
        reader.position += length;
        if (isRow && count++ === 0) start = end;
      }
    } catch (error) {
      const unfinished = error instanceof ByteloomError && error.code === 'truncated';
      // The rows before a fault go first, and the next call meets it again.
      if (!unfinished && end === 0) throw error;
      if (unfinished && reader.end - end > RESCANNED) needed = 2 * (reader.end - end);
    }
    anyRows ||= count > 0;
    if (end > 0) return { start, end, count };
    if (ended && reader.end === 0 && other && !anyRows && !rows.chosen) throw noRows(rows, other);
    return undefined;
  };
}

const hasBytes = (bytes: Uint8Array, at: number, wanted: readonly number[]) =>
  wanted.every((byte, k) => bytes[at + k] === byte);

/** Whether lengths lead from `at` to a few more rows, each after `tag`. */
function leadsToRows(bytes: Uint8Array, at: number, tag: readonly number[]): boolean {
  for (let hops = 0; hops < 4; hops++) {
    for (const byte of tag) if (bytes[at++] !== byte) return false;
    let length = 0;
    for (let shift = 0, byte = 128; byte > 127 && shift < 28; shift += 7)
      length |= ((byte = bytes[at++]!) & 127) << shift;
    if ((at += length) >= bytes.length) return hops > 0;
  }
  return true;
}

export function cuts(head: WireReader, rows: RowsField): Cuts {
  const start = skipToRow(head, 0, rows.number);
  const tag = tagBytes(rows.number, SIZED);
  // Until a row is seen, the wrapper may turn out to have none.
  head.skip(tag.length + 1);
  // A group has no length, but one starts where another ends.
  const between =
    (head.data[start]! & 7) === GROUP && [END_GROUP, GROUP].flatMap((type) => tagBytes(rows.number, type));
  return {
    start,
    guess(bytes, from) {
      for (let at = from; at < bytes.length; at++) {
        if (between ? hasBytes(bytes, at - tag.length, between) : leadsToRows(bytes, at, tag)) return at;
      }
      return -1;
    },
    splitter: () => splitter(rows, true),
  };
}
