import type { WireReader } from '@byteloom/core/runtime';

// Keys repeat, and a string that was a property name before is much cheaper to use as one again.
const SLOT_BITS = 11;
const WORDS = 8;
const words = /* @__PURE__ */ new Int32Array(WORDS << SLOT_BITS);
const keys = /* @__PURE__ */ new Array<string>(1 << SLOT_BITS).fill('');

/** Reads a key in the short text form. A slot holds its bytes from the tag on, so the length is compared too. */
export function readShortKey(reader: WireReader, length: number): string {
  const { view, position: start } = reader;
  const stop = start + 1 + length;
  // Core keeps the shortest strings already, and words the error for one that is cut off.
  if (length < 3 || stop > reader.end) return readUncached(reader, length);
  const last = view.getInt32(stop - 4);
  const slot = Math.imul(Math.imul(view.getInt32(start), 31) + last, 0x9e3779b1) >>> (32 - SLOT_BITS);
  const base = WORDS * slot;
  let same = words[base + WORDS - 1] === last && words[base] === view.getInt32(start);
  for (let at = start + 4, word = base + 1; same && at < stop - 4; at += 4) same = words[word++] === view.getInt32(at);
  if (same) {
    reader.position = stop;
    return keys[slot]!;
  }
  const key = readUncached(reader, length);
  words[base] = view.getInt32(start);
  for (let at = start + 4, word = base + 1; at < stop - 4; at += 4) words[word++] = view.getInt32(at);
  words[base + WORDS - 1] = last;
  return (keys[slot] = key);
}

function readUncached(reader: WireReader, length: number): string {
  reader.position++;
  return reader.string(length);
}
