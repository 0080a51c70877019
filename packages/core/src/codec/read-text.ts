import { readUtf8 } from '../bytes/utf8.js';
import type { WireReader } from './wire-io.js';

const chars = String.fromCharCode;

// Codes such as "SFO" repeat, and a hit here costs no allocation.
const CACHE_BITS = 12;
const cachedKeys = /* @__PURE__ */ new Int32Array(1 << CACHE_BITS);
const cachedTexts = /* @__PURE__ */ new Array<string>(1 << CACHE_BITS).fill('');

type Latin1Slice = (this: Uint8Array, start: number, end: number) => string;
const { Buffer: NodeBuffer } = globalThis as { Buffer?: { prototype: { latin1Slice?: Latin1Slice } } };
// A bundler's stand-in for Buffer lacks this method, and browsers have nothing as fast.
const latin1Slice = NodeBuffer?.prototype.latin1Slice;

/** A string cut from the window may keep all of it alive, so it stays small. */
const WINDOW = 4096;

/** Input shorter than this has too few strings to repay a call into the host. */
const MIN_WINDOW = 256;

/** Decodes UTF-8 between two offsets of the input, with shortcuts for the ASCII that most data is. */
export function readText(reader: WireReader, start: number, end: number): string {
  const { data, view } = reader;
  const length = end - start;
  if (length < 4) {
    if (length === 0) return '';
    const a = data[start]!;
    const b = data[start + (length >> 1)]!;
    const c = data[end - 1]!;
    if ((a | b | c) >= 0x80) return readUtf8(data, start, end);
    const key = (length << 24) | (a << 16) | (b << 8) | c;
    const slot = Math.imul(key, 0x9e3779b1) >>> (32 - CACHE_BITS);
    if (cachedKeys[slot] === key) return cachedTexts[slot]!;
    cachedKeys[slot] = key;
    return (cachedTexts[slot] = length === 3 ? chars(a, b, c) : length === 2 ? chars(a, c) : chars(a));
  }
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
