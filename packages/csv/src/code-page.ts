import { ByteloomError } from '@byteloom/core';
import { readUtf8 } from '@byteloom/core/plugin';

// Nothing in a file names its code page. These characters have the same byte in every Windows code page for the
// Latin script (1250, 1252, 1254, 1257, 1258), so reading them is no guess. A letter's byte is its code point.
const LETTERS = 'ÄÉÓÖÜßäéóöü';
const SIGNS = '\xa0§©«®°±µ·»×÷';
const PUNCTUATION: Record<number, string> = {
  0x80: '€',
  0x84: '„',
  0x85: '…',
  0x89: '‰',
  0x91: '‘',
  0x92: '’',
  0x93: '“',
  0x94: '”',
  0x95: '•',
  0x96: '–',
  0x97: '—',
  0x99: '™',
};

const charOf = (byte: number) => PUNCTUATION[byte] ?? String.fromCharCode(byte);
const isLetter = (byte: number) => byte >= 0xc0 && LETTERS.includes(charOf(byte));
const isSign = (byte: number) => byte in PUNCTUATION || SIGNS.includes(charOf(byte));
const isAsciiLetter = (byte: number) => (byte | 32) >= 0x61 && (byte | 32) <= 0x7a;
const isDigitOrSpace = (byte: number) => byte === 0x20 || (byte >= 0x30 && byte <= 0x39);

/**
 * Whether the bytes beyond ASCII are lone signs, or one or two such letters within a Latin word. Other scripts
 * come in longer runs, and no such run is valid UTF-8.
 */
export function isLatinCodePage(bytes: Uint8Array, start: number, end: number): boolean {
  let found = false;
  for (let at = start; at < end; at++) {
    if (bytes[at]! < 0x80) continue;
    const first = at;
    while (at < end && bytes[at]! >= 0x80) at++;
    // UTF-8 leaves here, by its length or by its continuation byte.
    if (at - first > 2 || (at - first === 2 && bytes[first + 1]! < 0xc0)) return false;
    const inWord = (first > start && isAsciiLetter(bytes[first - 1]!)) || (at < end && isAsciiLetter(bytes[at]!));
    const letters = inWord && isLetter(bytes[at - 1]!) && isLetter(bytes[first]!);
    // Beside a letter, a sign's byte is as likely a letter of a DOS, Mac or ISO code page: K”ln, Espa–a, D±b. Before
    // any ASCII byte from "@" up, it is also half a character of an East Asian one.
    const apart = !inWord && (at === end || bytes[at]! < 0x40 || (first > start && isDigitOrSpace(bytes[first - 1]!)));
    const degrees = bytes[first] === 0xb0 && at < end && 'CF'.includes(charOf(bytes[at]!));
    if (!letters && !(at - first === 1 && (apart || degrees) && isSign(bytes[first]!))) return false;
    found = true;
  }
  return found;
}

/** The text of a record. Unless `strict`, it may be in a Windows code page where that is not ambiguous. */
export function recordText(bytes: Uint8Array, start: number, end: number, strict: boolean): string {
  if (!strict && isLatinCodePage(bytes, start, end)) return Array.from(bytes.subarray(start, end), charOf).join('');
  try {
    return readUtf8(bytes, start, end);
  } catch (error) {
    if (!(error instanceof ByteloomError) || error.code !== 'malformed') throw error;
    if (bytes.subarray(start, end).some((byte) => byte < 9)) {
      const advice = 'Unpack a compressed file first, and save a workbook as CSV.';
      throw new ByteloomError('malformed', 'expected text, found binary data', { offset: error.offset, advice });
    }
    throw new ByteloomError('malformed', 'the text is not UTF-8, and its bytes differ between code pages', {
      offset: error.offset,
      advice:
        "Pass encoding: 'windows-1252' for Western text, or one such as 'windows-1250', 'windows-1251', 'shift_jis' or 'gbk'.",
    });
  }
}
