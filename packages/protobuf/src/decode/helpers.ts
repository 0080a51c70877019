// What generated decoders call for the less common cases. Reading past the end is safe, as the caller checks.
import type { WireReader } from '@byteloom/core/plugin';
import { END_GROUP, type Message } from '../model/types.js';
import { HIGH, malformed, readTag, SIZE, skipValue, spill } from './wire.js';

/** A varint of three bytes or more. Returns its low 32 bits, and leaves the rest and its size in `spill`. */
export function longVarint(bytes: Uint8Array, at: number): number {
  let byte = bytes[at + 2]!;
  let low = (bytes[at]! & 127) | ((bytes[at + 1]! & 127) << 7) | ((byte & 127) << 14);
  let high = 0;
  let size = 3;
  if (byte > 127) {
    byte = bytes[at + size++]!;
    low |= (byte & 127) << 21;
  }
  if (byte > 127) {
    byte = bytes[at + size++]!;
    low |= byte << 28;
    high = (byte & 127) >> 4;
  }
  for (; byte > 127; size++) {
    if (size === 10) throw malformed('a varint is longer than ten bytes', at);
    byte = bytes[at + size]!;
    high |= (byte & 127) << (7 * size - 32);
  }
  spill[HIGH] = high;
  spill[SIZE] = size;
  return low;
}

/** As `longVarint`, for two bytes or more. */
export function multiByteVarint(bytes: Uint8Array, at: number): number {
  if (bytes[at + 1]! > 127) return longVarint(bytes, at);
  spill[HIGH] = 0;
  spill[SIZE] = 2;
  return (bytes[at]! & 127) | (bytes[at + 1]! << 7);
}

/** The number of varints that end between two offsets. */
export function countVarints(bytes: Uint8Array, view: DataView, start: number, stop: number): number {
  let count = stop - start;
  let at = start;
  // The product gathers the four continuation bits of a word in its top byte.
  for (; at + 4 <= stop; at += 4) count -= Math.imul((view.getInt32(at, true) >>> 7) & 0x01010101, 0x01010101) >>> 24;
  for (; at < stop; at++) count -= bytes[at]! >> 7;
  return count;
}

/** Passes over fields until one that the message declares, or the end of a group. */
export function skipUnknown(reader: WireReader, at: number, stop: number, depth: number, message: Message): number {
  reader.position = at;
  reader.depth = depth;
  while (at < stop) {
    const tag = readTag(reader, stop);
    if (message.byNumber[tag >>> 3] !== undefined || (tag & 7) === END_GROUP) break;
    skipValue(reader, stop, tag);
    at = reader.position;
  }
  return at;
}

/** Passes over a group whose start tag ends at `at`, and returns where the group ends. */
export function skipGroup(reader: WireReader, at: number, stop: number, depth: number, tag: number): number {
  reader.position = at;
  reader.depth = depth;
  skipValue(reader, stop, tag);
  return reader.position;
}
