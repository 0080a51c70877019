import { isShared } from './input.js';

/**
 * Copies a short run a word at a time, which spares the view that `set` needs.
 * Returns zero if every byte is ASCII.
 */
export function copyRun(source: DataView, from: number, target: DataView, to: number, length: number): number {
  if (length < 4) {
    let high = 0;
    for (let i = 0; i < length; i++) {
      const byte = source.getUint8(from + i);
      target.setUint8(to + i, byte);
      high |= byte;
    }
    return high & 0x80;
  }
  // The last word may overlap the one before it, which spares a loop over the remaining bytes.
  const last = length - 4;
  let high = source.getInt32(from + last, true);
  target.setInt32(to + last, high, true);
  for (let i = 0; i < last; i += 4) {
    const word = source.getInt32(from + i, true);
    target.setInt32(to + i, word, true);
    high |= word;
  }
  return high & 0x80808080;
}

/** Above this many bytes, `set` is faster than `copyRun`. */
export const LONG_RUN = 128;

// V8 fills shared memory an element at a time, and copies it a byte at a time unless both sides are aligned alike.

/** Small enough to stay in the processor's nearest cache. */
const BOUNCE_BYTES = 1 << 14;
let bounce: Uint8Array | undefined;
let zeros: Uint8Array | undefined;

/** Sets bytes to zero. They start at a multiple of 8. */
export function zeroBytes(bytes: Uint8Array): Uint8Array {
  zeros ??= new Uint8Array(BOUNCE_BYTES);
  const whole = bytes.length - (bytes.length % BOUNCE_BYTES);
  for (let at = 0; at < whole; at += BOUNCE_BYTES) bytes.set(zeros, at);
  bytes.set(zeros.subarray(0, bytes.length - whole), whole);
  return bytes;
}

/** As `target.set(source, at)`, but several times faster where either is shared. They must not overlap. */
export function copyBytes(target: Uint8Array, at: number, source: Uint8Array): void {
  const [from, to] = [source.byteOffset % 8, (target.byteOffset + at) % 8];
  if (from === to || source.length < 1024 || !(isShared(target.buffer) || isShared(source.buffer))) {
    return target.set(source, at);
  }
  bounce ??= new Uint8Array(BOUNCE_BYTES + 8);
  for (let done = 0; done < source.length; done += BOUNCE_BYTES) {
    const run = source.subarray(done, done + BOUNCE_BYTES);
    bounce.set(run, from);
    target.set(bounce.copyWithin(to, from, from + run.length).subarray(to, to + run.length), at + done);
  }
}
