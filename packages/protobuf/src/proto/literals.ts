import { concatBytes, toBase64 } from '@byteloom/core';
import { readUtf8 } from '@byteloom/core/plugin';
import { STRING } from './tokens.js';

const ESCAPES: Partial<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const PIECES =
  /\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|(u[\da-fA-F]{4}(?:\\u[\da-fA-F]{4})*)|U([\da-fA-F]{8})|(.))|[^\\]+/g;

function bytesOf(literal: string): Uint8Array {
  const utf8 = (text: string) => new TextEncoder().encode(text);
  const parts = literal.match(new RegExp(STRING, 'g'));
  if (!parts) throw new SyntaxError('expected quotes');
  const pieces = parts.flatMap((part) => [...part.slice(1, -1).matchAll(PIECES)]);
  return concatBytes(
    pieces.map(([plain, octal, hex, units, point, other]) => {
      if (octal ?? hex) return Uint8Array.of(octal ? parseInt(octal, 8) : parseInt(hex!, 16));
      if (units) return utf8(JSON.parse(`"${plain}"`) as string);
      if (point) return utf8(String.fromCodePoint(parseInt(point, 16)));
      return other ? Uint8Array.of(ESCAPES[other] ?? other.charCodeAt(0)) : utf8(plain);
    }),
  );
}

/** The text of a quoted literal. */
export const textOfLiteral = (literal: string): string => readUtf8(bytesOf(literal));

/** The `default` hint for a literal of a scalar type. Throws if it is not one. */
export function defaultHint(literal: string, holds: string): string | number | boolean {
  if (holds === 'string') return textOfLiteral(literal);
  if (holds === 'bytes') return toBase64(bytesOf(literal));
  if (holds === 'bool') return JSON.parse(literal) as boolean;
  const sign = literal.startsWith('-') ? -1 : 1;
  const digits = literal.replace(/^[-+]/, '').replace(/^0(?=[0-7]+$)/, '0o');
  if (holds.endsWith('64') && holds !== 'f64') return String(BigInt(sign) * BigInt(digits));
  if (holds[0] !== 'f') return Number(BigInt(sign) * BigInt(digits));
  const number = sign * Number(digits.replace(/^inf$/i, 'Infinity'));
  if (Number.isNaN(number) && digits.toLowerCase() !== 'nan') throw new SyntaxError('expected a number');
  return Object.is(number, -0) ? '-0' : Number.isFinite(number) ? number : String(number);
}
