import { ByteloomError, type TimestampNode } from '@byteloom/core';
import { check, fromNanoseconds, NANOSECONDS, type WireReader } from '@byteloom/core/plugin';
import { ARRAY, EXTENSION, FAMILIES, HEADS, INTEGER, lengthAt, numberAt, TIMESTAMP } from '../tags.js';
import { peek, readNumber, takeLength, unexpected, type ValueDecoder } from './head.js';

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

function readInstant(reader: WireReader): bigint {
  const tag = peek(reader);
  if (FAMILIES[tag] !== EXTENSION || reader.view.getInt8(reader.position + HEADS[tag]! - 1) !== TIMESTAMP) {
    throw unexpected(reader, 'a timestamp');
  }
  const { seconds, nanoseconds } = readTimeData(reader, takeLength(reader, tag));
  return BigInt(seconds) * 1_000_000_000n + BigInt(nanoseconds);
}

/** A timestamp, or C#'s DateTimeOffset: the time on the wall clock, and its offset in minutes. */
function readNanoseconds(reader: WireReader): bigint {
  const tag = peek(reader);
  if (FAMILIES[tag] !== ARRAY || lengthAt(reader.view, reader.position, tag) !== 2) return readInstant(reader);
  takeLength(reader, tag);
  const wallClock = readInstant(reader);
  return wallClock - BigInt(check.i16(readNumber(reader, 'an offset in minutes'))) * 60_000_000_000n;
}

/** Seconds and nanoseconds, left here so that no number is boxed on the way back to generated code. */
const parts = /* @__PURE__ */ new Float64Array(2);

/** Fills `parts` and returns where the time ends, or returns -1 for any but the usual encodings. */
function splitTime(view: DataView, at: number): number {
  const paired = view.getUint8(at) === 0x92;
  if (paired) at++;
  const head = view.getUint16(at);
  if (head === 0xd6ff) {
    parts[0] = view.getUint32(at + 2);
    parts[1] = 0;
    at += 6;
  } else if (head === 0xd7ff) {
    parts[0] = (view.getUint8(at + 5) & 3) * 2 ** 32 + view.getUint32(at + 6);
    parts[1] = view.getUint32(at + 2) >>> 2;
    at += 10;
  } else if (head === 0xc70c && view.getUint8(at + 2) === 0xff) {
    parts[0] = view.getInt32(at + 7) * 2 ** 32 + view.getUint32(at + 11);
    parts[1] = view.getUint32(at + 3);
    at += 15;
  } else return -1;
  if (parts[1] >= 1e9) return -1;
  if (!paired) return at;
  const tag = view.getUint8(at);
  const minutes = FAMILIES[tag] === INTEGER ? Number(numberAt(view, at, tag)) : NaN;
  parts[0] -= 60 * minutes;
  return Math.abs(minutes) <= 0x7fff ? at + HEADS[tag]! : -1;
}

export function timestampDecoder(type: TimestampNode): ValueDecoder {
  const unit = Number(NANOSECONDS[type.unit]);
  const perSecond = 1e9 / unit;
  const decoder: ValueDecoder = {
    read: (reader) => fromNanoseconds(type, readNanoseconds(reader)),
    emit(code, into) {
      const stop = code.const(`${code.capture(splitTime, 'splitTime')}(d, p)`, 'stop');
      const [seconds, nanoseconds] = [0, 1].map((index) => code.const(`${code.capture(parts, 'parts')}[${index}]`));
      const fraction = code.const(`(${nanoseconds} / ${unit}) | 0`);
      const rough = code.const(`${seconds} * ${perSecond} + ${fraction}`);
      const exact = type.unit === 'ms' ? '' : ` && ${fraction} * ${unit} === ${nanoseconds}`;
      code.block(`if (${stop} > 0 && Math.abs(${rough}) < 9.2e18${exact})`, () => {
        // A double has the count to within a few thousand, and 32-bit arithmetic has its low word exactly.
        const low = code.const(`(Math.imul(${seconds}, ${perSecond}) + ${fraction}) | 0`, 'low');
        into.setWords(low, code.const(`Math.round((${rough} - (${low} >>> 0)) / 4294967296) | 0`, 'high'));
        code.line(`p = ${stop};`);
      });
      code.block('else', () => code.plain(decoder, into));
    },
  };
  return decoder;
}
