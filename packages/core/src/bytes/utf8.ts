import { ByteloomError } from '../errors.js';
import { isShared } from './input.js';

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Up to here a loop in JavaScript beats a call into the host's encoder or decoder. */
const SHORT = 48;

const invalid = (offset: number) =>
  new ByteloomError('malformed', 'the text is not valid UTF-8', {
    offset,
    advice: 'If it holds binary data or another encoding, declare it as bytes.',
  });

/** Refuses what the Unicode standard's table 3-7 does: stray, overlong, surrogate and too large sequences. */
export function checkUtf8(bytes: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end;) {
    const lead = bytes[at]!;
    if (lead < 0x80) {
      at++;
      continue;
    }
    const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || at + size > end) throw invalid(at);
    const second = bytes[at + 1]!;
    if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) throw invalid(at);
    if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) throw invalid(at);
    if (size > 2 && (bytes[at + 2]! & 0xc0) !== 0x80) throw invalid(at);
    if (size > 3 && (bytes[at + 3]! & 0xc0) !== 0x80) throw invalid(at);
    at += size;
  }
}

const chars = String.fromCharCode;

// One array for each length, so that decoding allocates nothing but the string.
const unitArrays = /* @__PURE__ */ Array.from({ length: SHORT + 1 }, (_, length) => new Array<number>(length).fill(0));
const units = /* @__PURE__ */ new Uint16Array(SHORT);

function readShort(bytes: Uint8Array, start: number, end: number): string {
  const ascii = unitArrays[end - start]!;
  let high = 0;
  for (let i = 0; i < ascii.length; i++) high |= ascii[i] = bytes[start + i]!;
  if (high < 0x80) return chars.apply(null, ascii);

  checkUtf8(bytes, start, end);
  let count = 0;
  for (let at = start; at < end;) {
    let point = bytes[at++]!;
    if (point >= 0x80) {
      const more = point < 0xe0 ? 1 : point < 0xf0 ? 2 : 3;
      point &= 0x3f >> more;
      for (let k = 0; k < more; k++) point = (point << 6) | (bytes[at++]! & 0x3f);
      if (point > 0xffff) {
        units[count++] = 0xd7c0 + (point >> 10);
        point = 0xdc00 | (point & 0x3ff);
      }
    }
    units[count++] = point;
  }
  const exact = unitArrays[count]!;
  for (let i = 0; i < count; i++) exact[i] = units[i]!;
  return chars.apply(null, exact);
}

/** Decodes UTF-8. A leading U+FEFF is kept, and invalid bytes are an error at every length. */
export function readUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= SHORT) return readShort(bytes, start, end);
  const part = bytes.subarray(start, end);
  try {
    // Browsers refuse to decode shared and resizable memory.
    const { buffer } = part;
    const fixed = buffer instanceof ArrayBuffer ? !buffer.resizable : !isShared(buffer);
    return decoder.decode(fixed ? part : new Uint8Array(part));
  } catch (cause) {
    checkUtf8(bytes, start, end);
    throw new ByteloomError('limit', `${end - start} bytes are too many for one string`, { offset: start, cause });
  }
}

/** Encodes text at `at`, where three bytes a UTF-16 unit must be free, and returns where it ends. */
export function writeUtf8(bytes: Uint8Array, at: number, text: string): number {
  const length = text.length;
  // Browsers refuse to encode into shared memory.
  if (length > SHORT && bytes.buffer instanceof ArrayBuffer && text.isWellFormed()) {
    return at + encoder.encodeInto(text, bytes.subarray(at, at + 3 * length)).written;
  }
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) return writeWide(bytes, at + i, text, i);
    bytes[at + i] = unit;
  }
  return at + length;
}

function writeWide(bytes: Uint8Array, at: number, text: string, from: number): number {
  for (let i = from; i < text.length; i++) {
    let point = text.charCodeAt(i);
    if (point < 0x80) {
      bytes[at++] = point;
      continue;
    }
    if (point < 0x800) bytes[at++] = 0xc0 | (point >> 6);
    else {
      if ((point & 0xf800) !== 0xd800) bytes[at++] = 0xe0 | (point >> 12);
      else {
        point = text.codePointAt(i++)!;
        if (point < 0x10000) throw loneSurrogate();
        bytes[at++] = 0xf0 | (point >> 18);
        bytes[at++] = 0x80 | ((point >> 12) & 0x3f);
      }
      bytes[at++] = 0x80 | ((point >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (point & 0x3f);
  }
  return at;
}

export const loneSurrogate = (): ByteloomError =>
  new ByteloomError('malformed', 'the text has a lone surrogate, which UTF-8 cannot hold', {
    advice: 'Call toWellFormed() on it to replace the surrogate.',
  });
