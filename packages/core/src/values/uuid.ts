import { check } from './scalars.js';

/** Where each byte sits when the first three groups are little-endian, as in a GUID. */
const MIXED = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];
const DIGITS_AT = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
const characters = /* @__PURE__ */ new Array<number>(36).fill(45);

const toDigit = (nibble: number) => nibble + (nibble < 10 ? 48 : 87);
const fromDigit = (code: number) => (code & 15) + 9 * (code >> 6);

/** Where each of a UUID's bytes sits among the 16. */
export const uuidOrder = (mixedEndian: boolean): number[] => MIXED.map((moved, i) => (mixedEndian ? moved : i));

/** The UUID in the 16 bytes from `at`. */
export function readUuid(bytes: Uint8Array, at: number, mixedEndian = false): string {
  for (let i = 0; i < 16; i++) {
    const byte = bytes[at + (mixedEndian ? MIXED[i]! : i)]!;
    characters[DIGITS_AT[i]!] = toDigit(byte >> 4);
    characters[DIGITS_AT[i]! + 1] = toDigit(byte & 15);
  }
  return String.fromCharCode.apply(null, characters);
}

/** Checks a UUID and writes it to the 16 bytes from `at`. */
export function writeUuid(bytes: Uint8Array, at: number, value: unknown, mixedEndian = false): void {
  const text = check.uuid(value);
  for (let i = 0; i < 16; i++) {
    const digit = DIGITS_AT[i]!;
    const byte = (fromDigit(text.charCodeAt(digit)) << 4) | fromDigit(text.charCodeAt(digit + 1));
    bytes[at + (mixedEndian ? MIXED[i]! : i)] = byte;
  }
}
