import { ByteloomError, describe } from '../errors.js';
import { checkOptionNames } from '../near-miss.js';
import { toBytes, type ByteInput } from './input.js';

const HEX = /* @__PURE__ */ new TextEncoder().encode('0123456789abcdef');

function checkText(text: string, stray: RegExp, name: string): void {
  if (typeof text !== 'string') throw new ByteloomError('argument', `expected ${name} text, found ${describe(text)}`);
  const offset = text.search(stray);
  if (offset >= 0) throw new ByteloomError('malformed', `${describe(text[offset])} is not ${name}`, { offset });
}

/** Bytes as lower-case hexadecimal digits, two for each byte. */
export function toHex(input: ByteInput): string {
  const bytes = toBytes(input);
  const digits = new Uint8Array(bytes.length * 2);
  for (let i = 0; i < bytes.length; i++) {
    digits[2 * i] = HEX[bytes[i]! >> 4]!;
    digits[2 * i + 1] = HEX[bytes[i]! & 15]!;
  }
  return new TextDecoder().decode(digits);
}

/** Reads hex in either letter case. White space is skipped. */
export function fromHex(text: string): Uint8Array {
  checkText(text, /[^\da-f\s]/i, 'hex');
  const digits = text.replace(/\s+/g, '');
  if (digits.length % 2) throw new ByteloomError('truncated', `hex needs two digits a byte, found ${digits.length}`);
  const bytes = new Uint8Array(digits.length / 2);
  const digit = (at: number) => (digits.charCodeAt(at) & 15) + 9 * (digits.charCodeAt(at) >> 6);
  for (let i = 0; i < bytes.length; i++) bytes[i] = (digit(2 * i) << 4) | digit(2 * i + 1);
  return bytes;
}

/** Bytes as base64 in the standard alphabet, with padding. */
export function toBase64(input: ByteInput): string {
  const bytes = toBytes(input);
  let text = '';
  // A multiple of 3, so that only the last piece is padded, and few enough to pass as arguments.
  for (let at = 0; at < bytes.length; at += 6144) {
    text += btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 6144)) as string);
  }
  return text;
}

/** Reads base64 in the standard or the URL-safe alphabet, padded or not. White space is skipped. */
export function fromBase64(text: string): Uint8Array {
  checkText(text, /[^\w+/=\s-]/, 'base64');
  let binary: string;
  try {
    binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  } catch (cause) {
    throw new ByteloomError('malformed', 'the base64 text has a wrong length or misplaced padding', { cause });
  }
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/** A Blob of a copy of the bytes, as Blob refuses shared and resizable memory. */
export function toBlob(input: ByteInput, options?: { type?: string }): Blob {
  if (options) checkOptionNames(options, ['type']);
  return new Blob([toBytes(input).slice()], options);
}

/** The bytes of a Blob or a File. */
export async function fromBlob(blob: Blob): Promise<Uint8Array> {
  if (typeof blob?.arrayBuffer === 'function') return new Uint8Array(await blob.arrayBuffer());
  throw new ByteloomError('argument', `expected a Blob, found ${describe(blob)}`);
}
