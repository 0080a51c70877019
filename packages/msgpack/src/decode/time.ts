import type { TimestampNode } from '@byteloom/core';
import { ByteloomError, check, fromNanoseconds, type Decoder, type WireReader } from '@byteloom/core/runtime';
import { dateOfDayNumber, EPOCH_DAY, LAST_DAY } from '../dotnet.js';
import { ARRAY, EXTENSION, FAMILIES, HEADS, INTEGER, lengthAt, numberAt, TIMESTAMP } from '../tags.js';
import { peek, readNumber, takeLength, unexpected } from './head.js';

/** The content of a timestamp extension, which is `length` bytes long. */
export function readTimeData(reader: WireReader, length: number): { seconds: number | bigint; nanoseconds: number } {
  if (length === 4) return { seconds: reader.u32(), nanoseconds: 0 };
  if (length !== 8 && length !== 12) {
    throw new ByteloomError('malformed', `a timestamp has 4, 8 or 12 bytes, found ${length}`);
  }
  const first = reader.u32();
  const nanoseconds = length === 8 ? first >>> 2 : first;
  if (nanoseconds >= 1e9) {
    throw new ByteloomError('malformed', `a timestamp has under a billion nanoseconds, found ${nanoseconds}`);
  }
  return { seconds: length === 8 ? (first & 3) * 2 ** 32 + reader.u32() : reader.i64(), nanoseconds };
}

const DOTNET_INTEGERS =
  "For C#'s DateOnly use t.date with the hint as: 'day-number', and for a native DateTime pass nativeDateTime: true.";

function readInstant(reader: WireReader): bigint {
  const tag = peek(reader);
  if (FAMILIES[tag] !== EXTENSION || reader.view.getInt8(reader.position + HEADS[tag]! - 1) !== TIMESTAMP) {
    throw unexpected(reader, 'a timestamp', FAMILIES[tag] === INTEGER ? DOTNET_INTEGERS : undefined);
  }
  const { seconds, nanoseconds } = readTimeData(reader, takeLength(reader, tag));
  return BigInt(seconds) * 1_000_000_000n + BigInt(nanoseconds);
}

/** A timestamp, or C#'s DateTimeOffset: the time on the wall clock, and its offset in minutes. */
function readNanoseconds(reader: WireReader, native?: (binary: bigint) => bigint): bigint {
  const tag = peek(reader);
  if (native && FAMILIES[tag] === INTEGER) return native(check.i64(readNumber(reader, 'a DateTime')));
  if (FAMILIES[tag] !== ARRAY || lengthAt(reader.view, reader.position, tag) !== 2) return readInstant(reader);
  takeLength(reader, tag);
  const wallClock = readInstant(reader);
  return wallClock - BigInt(check.i16(readNumber(reader, 'an offset in minutes'))) * 60_000_000_000n;
}

/** Seconds and nanoseconds, left here so that no number is boxed on the way back to generated code. */
export const timeParts = /* @__PURE__ */ new Float64Array(2);

/** Fills `timeParts` and returns where the time ends, or returns -1 for any but the usual encodings. */
export function splitTime(view: DataView, at: number): number {
  const paired = view.getUint8(at) === 0x92;
  if (paired) at++;
  const head = view.getUint16(at);
  if (head === 0xd6ff) {
    timeParts[0] = view.getUint32(at + 2);
    timeParts[1] = 0;
    at += 6;
  } else if (head === 0xd7ff) {
    timeParts[0] = (view.getUint8(at + 5) & 3) * 2 ** 32 + view.getUint32(at + 6);
    timeParts[1] = view.getUint32(at + 2) >>> 2;
    at += 10;
  } else if (head === 0xc70c && view.getUint8(at + 2) === 0xff) {
    timeParts[0] = view.getInt32(at + 7) * 2 ** 32 + view.getUint32(at + 11);
    timeParts[1] = view.getUint32(at + 3);
    at += 15;
  } else return -1;
  if (timeParts[1] >= 1e9) return -1;
  if (!paired) return at;
  const tag = view.getUint8(at);
  const minutes = FAMILIES[tag] === INTEGER ? Number(numberAt(view, at, tag)) : NaN;
  timeParts[0] -= 60 * minutes;
  return Math.abs(minutes) <= 0x7fff ? at + HEADS[tag]! : -1;
}

/** As `splitTime`, and for the 64-bit integer of a native DateTime. */
export function splitNative(view: DataView, at: number): number {
  const tag = view.getUint8(at);
  if (tag !== 0xcf && tag !== 0xd3) return splitTime(view, at);
  const [high, low] = [view.getInt32(at + 1), view.getUint32(at + 5)];
  // A double has the seconds to within one, and the low word has the rest.
  const rough = Math.floor(((high & 0x3fffffff) * 2 ** 32 + low) / 1e7);
  const rest = (low - Math.imul(rough, 1e7)) | 0;
  const carry = Math.floor(rest / 1e7);
  timeParts[0] = rough + carry - EPOCH_DAY * 86_400;
  timeParts[1] = (rest - carry * 1e7) * 100;
  return rough + carry < (LAST_DAY + 1) * 86_400 && (high >= 0 || tag === 0xd3) ? at + 9 : -1;
}

/** `native` gives the nanoseconds of an integer, where that is a DateTime. */
export const timestampDecoder = (type: TimestampNode, native?: (binary: bigint) => bigint): Decoder => ({
  read: (reader) => fromNanoseconds(type, readNanoseconds(reader, native)),
});

/** C#'s DateOnly: the days since 0001-01-01. */
export const dayNumberDecoder: Decoder = {
  read: (reader) => dateOfDayNumber(check.i32(readNumber(reader, 'a day number'))),
};
