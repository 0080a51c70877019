import { ByteloomError } from '@byteloom/core';
import { check, describe, readUtf8, writeUtf8 } from '@byteloom/core/plugin';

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

/** The standard name for the `encoding` option. */
export function encodingName(label = 'utf-8'): string {
  if (label === 'utf-8') return label;
  try {
    const { encoding } = new TextDecoder(label);
    if (!/^(utf-16|iso-2022|gb18030)/.test(encoding)) return encoding;
  } catch {
    // Refused below.
  }
  const problem = `encoding must be 'utf-8' or a code page such as 'windows-1252', found ${describe(label)}`;
  throw new ByteloomError('argument', problem, { advice: 'UTF-16 comes from CharSet.Unicode on the struct.' });
}

let scratch = /* @__PURE__ */ new Uint8Array(1024);
const roomFor = (size: number) =>
  size <= scratch.length ? scratch : size > 1 << 16 ? new Uint8Array(size) : (scratch = new Uint8Array(size));

const invalid = (name: string, offset: number | undefined) =>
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

/** Hosts decode code pages but encode none, so both directions come from asking the decoder about every code. */
function tableOf(name: string): Map<number, string> {
  const table = new Map<number, string>();
  let decoder = new TextDecoder(name);
  function learn(code: number, ...bytes: number[]): boolean {
    // Without `stream`, some Node releases read windows-1252 as Latin-1.
    const text = code < 0x80 ? String.fromCharCode(code) : decoder.decode(Uint8Array.from(bytes), { stream: true });
    if (text === '' || text.includes('\ufffd')) decoder = new TextDecoder(name);
    else table.set(code, text);
    return text !== '';
  }
  for (let lead = 0; lead < 0x100; lead++) {
    if (learn(lead, lead)) continue;
    for (let trail = 0x40; trail < 0xff; trail++) learn((lead << 8) | trail, lead, trail);
  }
  return table;
}

function codePage(name: string): Encoding {
  const characters = tableOf(name);
  // Where two codes give one character, the lower is the usual one.
  const codes = new Map([...characters].reverse().map(([code, character]) => [character, code]));
  return {
    name,
    unit: 1,
    widthOf: (lead) => (characters.has(lead) ? 1 : 2),
    decode(bytes, start, end) {
      let text = '';
      for (let at = start; at < end; at++) {
        const lead = bytes[at]!;
        const character = characters.get(lead) ?? (++at < end ? characters.get((lead << 8) | bytes[at]!) : undefined);
        if (character === undefined) throw invalid(name, at - 1);
        text += character;
      }
      return text;
    },
    encode(value) {
      const text = check.string(value);
      const bytes = roomFor(2 * text.length);
      let size = 0;
      for (const character of text) {
        const code = codes.get(character);
        if (code === undefined) {
          const advice = 'Use another encoding, or CharSet.Unicode.';
          throw new ByteloomError('range', `${name} has no ${describe(character)}`, { advice });
        }
        if (code > 0xff) bytes[size++] = code >> 8;
        bytes[size++] = code;
      }
      return bytes.subarray(0, size);
    },
  };
}

const pages = /* @__PURE__ */ new Map<string, Encoding>();

export function ansi(name: string): Encoding {
  if (name === 'utf-8') return utf8;
  if (!pages.has(name)) pages.set(name, codePage(name));
  return pages.get(name)!;
}
