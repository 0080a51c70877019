// Each `put` function writes where the caller has made room, and returns where it ended.
import type { WireWriter } from '@byteloom/core/plugin';

/** A varint from the two halves of a 64-bit number. */
export function putVarint(bytes: Uint8Array, at: number, low: number, high: number): number {
  while (high !== 0 || low >>> 7 !== 0) {
    bytes[at++] = low | 128;
    low = (low >>> 7) | (high << 25);
    high >>>= 7;
  }
  bytes[at] = low;
  return at + 1;
}

export const varintSize = (value: number): number => 1 + (((31 - Math.clz32(value | 1)) / 7) | 0);

export function writeVarint(writer: WireWriter, low: number, high = 0): void {
  writer.reserve(10);
  writer.position = putVarint(writer.data, writer.position, low | 0, high);
}

/** Corrects the length before text that turned out longer than the `guess` written there. */
export function refitText(bytes: Uint8Array, start: number, stop: number, guess: number): number {
  const prefix = start - varintSize(guess);
  const moved = prefix + varintSize(stop - start);
  if (moved !== start) bytes.copyWithin(moved, start, stop);
  return putVarint(bytes, prefix, stop - start, 0) + stop - start;
}

/** The fields of a Timestamp, or if `signed` of a Duration, from a 64-bit count of `step` nanoseconds. */
export function putTime(bytes: Uint8Array, at: number, low: number, high: number, step: number, signed: boolean) {
  const perSecond = 1e9 / step;
  // A double is at most one second out, and the remainder is exact in 32-bit arithmetic.
  let seconds = Math.floor((high * 2 ** 32 + (low >>> 0)) / perSecond);
  let rest = (low - Math.imul(seconds, perSecond)) | 0;
  const carry = Math.floor(rest / perSecond);
  seconds += carry;
  rest -= carry * perSecond;
  if (signed && seconds < 0 && rest > 0) {
    seconds++;
    rest -= perSecond;
  }
  if (seconds !== 0) {
    bytes[at] = 8;
    at = putVarint(bytes, at + 1, seconds | 0, Math.floor(seconds / 2 ** 32) | 0);
  }
  if (rest === 0) return at;
  bytes[at] = 16;
  return putVarint(bytes, at + 1, (rest * step) | 0, rest >> 31);
}
