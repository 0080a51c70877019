import { ByteloomError, check, readUtf8, writeUtf8 } from '@byteloom/core/runtime';
import type { Settings } from '../layout/settings.js';

/** Text to bytes and back. Nothing is ever replaced. */
export interface Encoding {
  readonly name: string;
  /** The bytes in one unit. */
  readonly unit: 1 | 2;
  /** The bytes in the character that starts with this one. */
  widthOf(lead: number): number;
  decode(bytes: Uint8Array, start: number, end: number): string;
  /** The result is valid until the next call. */
  encode(text: unknown): Uint8Array;
}

let scratch = /* @__PURE__ */ new Uint8Array(1024);
/** Memory for encoded text, which the next call may use again. */
export const roomFor = (size: number) =>
  size <= scratch.length ? scratch : size > 1 << 16 ? new Uint8Array(size) : (scratch = new Uint8Array(size));

/** The error for bytes that are no text in an encoding. */
export const invalid = (name: string, offset: number | undefined) =>
  new ByteloomError('malformed', `the text is not valid ${name}`, {
    offset,
    advice: "Pass the producer's code page, such as encoding: 'windows-1252', and check the CharSet.",
  });

const utf8: Encoding = {
  name: 'utf-8',
  unit: 1,
  widthOf: (lead) => (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4),
  decode(bytes, start, end) {
    try {
      return readUtf8(bytes, start, end);
    } catch (error) {
      throw error instanceof ByteloomError && error.code === 'malformed' ? invalid('UTF-8', error.offset) : error;
    }
  },
  encode(value) {
    const text = check.string(value);
    const bytes = roomFor(3 * text.length);
    return bytes.subarray(0, writeUtf8(bytes, 0, text));
  },
};

export function utf16(little: boolean): Encoding {
  const [low, high] = little ? [0, 1] : [1, 0];
  return {
    name: 'utf-16',
    unit: 2,
    widthOf: () => 2,
    decode(bytes, start, end) {
      let text = '';
      for (let at = start; at < end; at += 2) text += String.fromCharCode(bytes[at + low]! | (bytes[at + high]! << 8));
      if (text.isWellFormed()) return text;
      const advice = 'To read any 16 bits, declare the field as ushort.';
      throw new ByteloomError('malformed', 'the text has a lone surrogate', { offset: start, advice });
    },
    encode(value) {
      const text = check.string(value);
      const bytes = roomFor(2 * text.length);
      for (let i = 0; i < text.length; i++) {
        bytes[2 * i + low] = text.charCodeAt(i);
        bytes[2 * i + high] = text.charCodeAt(i) >> 8;
      }
      return bytes.subarray(0, 2 * text.length);
    },
  };
}

/** The encoding of Ansi and BinaryWriter text. */
export const ansi = ({ encoding, parts }: Settings): Encoding =>
  encoding === 'utf-8' ? utf8 : parts.codePages.get(encoding);
