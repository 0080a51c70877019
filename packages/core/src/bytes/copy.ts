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
