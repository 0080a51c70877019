import { viewOf } from '../bytes/input.js';
import { readUtf8 } from '../bytes/utf8.js';

/** Bytes that text is read from: a WireReader, or a column's data. */
export interface TextBytes {
  readonly data: Uint8Array;
  readonly view: DataView;
  readonly end: number;
  /** A stretch of the bytes as one string, from which ASCII text is cut. */
  readonly window: { text: string; start: number; end: number };
}

// Codes and names such as "SFO" repeat, and a hit here costs no allocation. A slot's key is a length and three words.
const CACHE_BITS = 12;
const MAX_CACHED = 12;
const cachedKeys = /* @__PURE__ */ new Int32Array(4 << CACHE_BITS);
const cachedTexts = /* @__PURE__ */ new Array<string | undefined>(1 << CACHE_BITS).fill(undefined);

const keyBytes = /* @__PURE__ */ new Uint8Array(MAX_CACHED);
const keyView = /* @__PURE__ */ viewOf(keyBytes);

type Latin1Slice = (this: Uint8Array, start: number, end: number) => string;
const { Buffer: NodeBuffer } = globalThis as { Buffer?: { prototype: { latin1Slice?: Latin1Slice } } };
// A bundler's stand-in for Buffer lacks this method, and browsers have nothing as fast.
const latin1Slice = NodeBuffer?.prototype.latin1Slice;

/** A string cut from the window may keep all of it alive, so it stays small. */
const WINDOW = 4096;

/** Input shorter than this has too few strings to repay a call into the host. */
const MIN_WINDOW = 256;

/** Decodes UTF-8 between two offsets of the input, with shortcuts for the ASCII that most data is. */
export function readText(reader: TextBytes, start: number, end: number): string {
  const { data, view } = reader;
  const length = end - start;
  if (length > MAX_CACHED) return cutText(reader, start, end);
  if (length < 1) return '';
  // The words overlap, so that between them they have every byte.
  const short = length < 4;
  const first = short
    ? data[start]! | (data[start + (length >> 1)]! << 8) | (data[end - 1]! << 16)
    : view.getInt32(start, true);
  const middle = length > 8 ? view.getInt32(start + 4, true) : 0;
  const last = length > 4 ? view.getInt32(end - 4, true) : 0;
  if (((first | middle | last) & 0x80808080) !== 0) return readUtf8(data, start, end);
  const slot = Math.imul(first ^ Math.imul(last + middle + length, 0x85ebca6b), 0x9e3779b1) >>> (32 - CACHE_BITS);
  const at = 4 * slot;
  if (
    cachedKeys[at] === first &&
    cachedKeys[at + 1] === last &&
    cachedKeys[at + 2] === middle &&
    cachedKeys[at + 3] === length
  ) {
    return (cachedTexts[slot] ??= textOf(first, middle, last, length));
  }
  // A string is kept only when it comes again, as keeping each unique one would burden the collector.
  cachedKeys[at] = first;
  cachedKeys[at + 1] = last;
  cachedKeys[at + 2] = middle;
  cachedKeys[at + 3] = length;
  cachedTexts[slot] = undefined;
  return short ? readUtf8(data, start, end) : cutText(reader, start, end);
}

/** Made from the key and not from the input, which another thread may have changed since. */
function textOf(first: number, middle: number, last: number, length: number): string {
  keyView.setInt32(4, middle, true);
  if (length > 4) keyView.setInt32(length - 4, last, true);
  keyView.setInt32(0, first, true);
  return readUtf8(keyBytes, 0, length);
}

/** Text of four bytes or more. */
function cutText(reader: TextBytes, start: number, end: number): string {
  const { data, view } = reader;
  const length = end - start;
  if (!latin1Slice || reader.end < MIN_WINDOW || length > WINDOW) return readUtf8(data, start, end);

  let high = view.getInt32(end - 4, true);
  for (let at = start; at < end - 4; at += 4) high |= view.getInt32(at, true);
  if ((high & 0x80808080) !== 0) return readUtf8(data, start, end);
  const { window } = reader;
  if (end > window.end || start < window.start) {
    window.start = start;
    window.end = Math.min(start + WINDOW, data.length);
    window.text = latin1Slice.call(data, start, window.end);
  }
  return window.text.slice(start - window.start, end - window.start);
}
