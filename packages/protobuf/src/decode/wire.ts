// Checked reads. `stop` is where the enclosing field ends, or `unbounded(reader)` outside any.
import { ByteloomError, type WireReader } from '@byteloom/core/runtime';
import { END_GROUP, FIXED32, FIXED64, GROUP, SIZED, VARINT } from '../model/types.js';

/** What a varint leaves besides its low 32 bits: its high 32 bits, and for generated code its size. */
export const spill = /* @__PURE__ */ new Int32Array(2);
export const HIGH = 0;
export const SIZE = 1;

export const unbounded = (reader: WireReader): number => reader.end + 1;

const NOT_PROTOBUF = 'Check that the input is protobuf, and that a table has the framing you gave.';

export const malformed = (problem: string, offset: number): ByteloomError =>
  new ByteloomError('malformed', problem, { offset, advice: NOT_PROTOBUF });

export function overrun(reader: WireReader, stop: number, what: string, offset: number): ByteloomError {
  if (stop <= reader.end) return malformed(`${what} crosses the end of its field at byte ${stop}`, offset);
  return new ByteloomError('truncated', `the input ends inside ${what}`, { offset });
}

/** Returns the low 32 bits, signed, and leaves the rest in `spill`. */
export function readVarint(reader: WireReader, stop: number): number {
  const { data, position } = reader;
  const limit = Math.min(stop, reader.end);
  let low = 0;
  let high = 0;
  for (let at = position, shift = 0; shift < 70; shift += 7) {
    if (at >= limit) throw overrun(reader, stop, 'a varint', position);
    const byte = data[at++]!;
    if (shift < 32) low |= (byte & 127) << shift;
    if (shift >= 28) high |= shift === 28 ? (byte & 127) >> 4 : (byte & 127) << (shift - 32);
    if (byte < 128) {
      reader.position = at;
      spill[HIGH] = high;
      return low;
    }
  }
  throw malformed('a varint is longer than ten bytes', position);
}

export function readTag(reader: WireReader, stop: number): number {
  const start = reader.position;
  const tag = readVarint(reader, stop) >>> 0;
  if (spill[HIGH] !== 0 || reader.position - start > 5) throw malformed('a field tag is over 32 bits long', start);
  if (tag < 8) throw malformed('a field has number zero', start);
  if ((tag & 7) > FIXED32) throw malformed(`there is no wire type ${tag & 7}`, start);
  return tag;
}

/** A length, not yet checked against the input. */
export function readLength(reader: WireReader, stop: number): number {
  const low = readVarint(reader, stop) >>> 0;
  return spill[HIGH] === 0 ? low : low + (spill[HIGH]! >>> 0) * 2 ** 32;
}

/** Checks that so many bytes follow, and returns where they end. */
export function endOf(reader: WireReader, stop: number, length: number): number {
  const end = reader.position + length;
  if (end <= stop && end <= reader.end) return end;
  throw overrun(reader, stop, `a value of ${length} byte${length === 1 ? '' : 's'}`, reader.position);
}

/** Reads a length, and returns where that many bytes end. */
export const readExtent = (reader: WireReader, stop: number): number => endOf(reader, stop, readLength(reader, stop));

/** The next tag of a group, or zero at its end. Outside a group, `group` is zero too. */
export function nextTag(reader: WireReader, stop: number, group: number): number {
  const start = reader.position;
  if (start === stop || start === reader.end) {
    if (group === 0) return 0;
    throw overrun(reader, stop, `group ${group}`, start);
  }
  const tag = readTag(reader, stop);
  if ((tag & 7) !== END_GROUP) return tag;
  if (tag >>> 3 === group) return 0;
  throw malformed(`group ${tag >>> 3} ends, but ${group ? `group ${group}` : 'none'} is open`, start);
}

export function skipValue(reader: WireReader, stop: number, tag: number): void {
  const wireType = tag & 7;
  if (wireType === VARINT) readVarint(reader, stop);
  else if (wireType === SIZED) reader.position = readExtent(reader, stop);
  else if (wireType !== GROUP) reader.position = endOf(reader, stop, wireType === FIXED64 ? 8 : 4);
  else {
    reader.enter();
    for (let inner; (inner = nextTag(reader, stop, tag >>> 3)) !== 0;) skipValue(reader, stop, inner);
    reader.leave();
  }
}

const WIRE_TYPES = ['a varint', 'a 64-bit value', 'a length-delimited value', 'a group', '', 'a 32-bit value'];

export function wrongWireType(tag: number, expected: number, offset: number, advice: string): ByteloomError {
  const problem = `expected ${WIRE_TYPES[expected]} in field ${tag >>> 3}, found ${WIRE_TYPES[tag & 7]}`;
  return new ByteloomError('mismatch', problem, { offset, advice });
}
