// The text forms of values, for formats that people read.
import { fromBase64, toBase64 } from '../bytes/convert.js';
import { writeUtf8 } from '../bytes/utf8.js';
import { ByteloomError, describe } from '../errors.js';
import { refinedKind, type ScalarKind } from '../schema/scalars.js';
import type { EnumNode, LeafNode, SimpleNode } from '../schema/types.js';
import { checkRecord } from './containers.js';
import { check, checkerOf, mismatch } from './scalars.js';
import { dateForm, durationForm, timeForm, timestampForm } from './time-text.js';

/** How the values of one type are written as text and read from it. */
export interface TextForm {
  /** Checks a row's value and returns its text. */
  format(value: unknown): string;
  /** The checked row value for a text. */
  parse(text: string): unknown;
}

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** A few bytes of exponent must not become megabytes of zeros. */
const MAX_EXPONENT = 5000;

/** A number in any notation as a `t.decimal` holds it: exact, with its scale, and without an exponent. */
export function toDecimal(text: string, expected = 'a decimal'): string {
  const [, sign, whole, fraction = '', exponent = 0] = NUMBER.exec(text) ?? [];
  if (whole === undefined) throw mismatch(expected, text);
  if (Math.abs(+exponent) > MAX_EXPONENT) {
    throw new ByteloomError('range', `the exponent of ${describe(text)} is beyond ±${MAX_EXPONENT}`);
  }
  const point = whole.length + +exponent;
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const [before, after] = [digits.slice(0, Math.max(0, point)), digits.slice(Math.max(0, point))];
  return (sign === '-' ? '-' : '') + (before.replace(/^0+/, '') || '0') + (after && `.${after}`);
}

function significantDigits(text: string): string {
  const digits = text.replace(/e.*|\D/gi, '').replace(/^0+/, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

/** Whether a double gives back every digit of a number, in its shortest form or printed to as many digits. */
export function fitsDouble(text: string): boolean {
  const value = Number(text);
  if (!Number.isFinite(value)) return false;
  if (String(value) === text) return true;
  const digits = significantDigits(text);
  if (digits === significantDigits(String(value))) return true;
  return digits.length <= 17 && digits === significantDigits(value.toPrecision(digits.length));
}

/** The value of NaN or an infinity, as common languages spell them. */
export function parseNonFinite(text: string): number | undefined {
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return /^nan$/i.test(text) ? NaN : undefined;
}

/** The shortest text that reads back as the same float. A large one gets an exponent, so as not to pass for exact. */
export function floatText(value: number, kind: 'f16' | 'f32' | 'f64' = 'f64'): string {
  if (value === 0) return 1 / value < 0 ? '-0.0' : '0';
  if (kind !== 'f64' && Number.isFinite(value) && !Number.isSafeInteger(value)) {
    for (let digits = kind === 'f16' ? 3 : 6; digits <= 9; digits++) {
      const short = Number(value.toPrecision(digits));
      if ((kind === 'f16' ? check.f16(short) : Math.fround(short)) === value) return floatText(short);
    }
  }
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

/** Writes a number as `floatText` words it, where 32 bytes must be free, and returns where it ends. */
export function writeNumber(bytes: Uint8Array, at: number, value: number, kind?: 'f32'): number {
  if ((value | 0) !== value || value === -0x80000000 || (value === 0 && 1 / value < 0)) {
    return writeUtf8(bytes, at, floatText(value, kind));
  }
  if (value < 0) bytes[at++] = 45;
  let rest = Math.abs(value) | 0;
  let end = at + 1;
  for (let power = 10; power <= rest; power *= 10) end++;
  for (let i = end - 1; i >= at; i--, rest = (rest / 10) | 0) bytes[i] = 48 + (rest % 10);
  return end;
}

function parseInteger(text: string, expected: string): bigint {
  if (/^-?\d{1,20}$/.test(text)) return BigInt(text);
  const [whole, fraction = ''] = toDecimal(text, expected).split('.');
  if (whole!.length <= 21 && !/[1-9]/.test(fraction)) return BigInt(whole!);
  const advice = 'Declare the field as f64 or decimal.';
  throw new ByteloomError('range', `${describe(text)} does not fit ${expected}`, { advice });
}

function parseFloating(text: string, kind: string): number {
  const special = NUMBER.test(text) ? null : parseNonFinite(text);
  if (special === undefined) throw mismatch(kind, text);
  if (special !== null) return special;
  const value = Number(text);
  if (Number.isFinite(value) && (value !== 0 || !significantDigits(text))) return value;
  const advice = 'Declare the field as decimal.';
  throw new ByteloomError('range', `${describe(text)} does not fit ${kind}`, { advice });
}

/** An enum is its name, if it has one. */
export function enumForm(type: EnumNode): TextForm {
  const checked = checkerOf(type);
  const numbers = new Map(Object.entries(type.members));
  // Reversed, so that the first of several names for a number wins.
  const names = new Map([...numbers].reverse().map(([name, number]) => [number, name]));
  const expected = `a number or one of ${[...numbers.keys()].slice(0, 12).join(', ')}${numbers.size > 12 ? ', …' : ''}`;
  return {
    format(value) {
      const number = checked(value) as number;
      return names.get(number) ?? (numbers.has(`${number}`) ? `${number}.0` : `${number}`);
    },
    parse: (text) => numbers.get(text) ?? checked(parseInteger(text, NUMBER.test(text) ? type.base : expected)),
  };
}

function parseBool(text: string): boolean {
  const lower = text.toLowerCase();
  if (lower === 'true' || lower === '1') return true;
  if (lower === 'false' || lower === '0') return false;
  throw mismatch('true or false', text);
}

function parseBytes(text: string): Uint8Array {
  try {
    return fromBase64(text);
  } catch (error) {
    // Its offset counts within the text, and would pass for one in the input.
    throw error instanceof ByteloomError ? mismatch('base64', text) : error;
  }
}

/** A form that writes the checked value as JavaScript does, and checks what `parse` gives. */
function plainForm(type: LeafNode, parse: (text: string, kind: string) => unknown = (text) => text): TextForm {
  const checked = checkerOf(type);
  return { format: (value) => String(checked(value)), parse: (text) => checked(parse(text, type.kind)) };
}

/** Reads any notation of a whole number. */
export const integerForm = (type: LeafNode): TextForm => plainForm(type, parseInteger);

/** Reads `true`, `false`, 1 and 0. */
export const boolForm = (type: LeafNode): TextForm => plainForm(type, parseBool);

/** For a string or a UUID, which is its own text. */
export const stringForm = (type: LeafNode): TextForm => plainForm(type);

/** Reads any notation, and keeps the scale. */
export const decimalForm = (type: LeafNode): TextForm => plainForm(type, (text) => toDecimal(text));

/** Bytes are base64. */
export const bytesForm = (): TextForm => ({ format: (value) => toBase64(check.bytes(value)), parse: parseBytes });

/** Writes the shortest text that reads back the same. */
export function floatForm({ kind }: SimpleNode<'f16' | 'f32' | 'f64'>): TextForm {
  return {
    format: (value) => floatText(check[kind](value), kind),
    parse: (text) => check[kind](parseFloating(text, kind)),
  };
}

const FORMS: Record<ScalarKind, (type: never) => TextForm> = {
  i8: integerForm,
  u8: integerForm,
  i16: integerForm,
  u16: integerForm,
  i32: integerForm,
  u32: integerForm,
  i64: integerForm,
  u64: integerForm,
  f16: floatForm,
  f32: floatForm,
  f64: floatForm,
  timestamp: timestampForm,
  duration: durationForm,
  date: dateForm,
  time: timeForm,
  enum: enumForm,
  bool: boolForm,
  string: stringForm,
  decimal: decimalForm,
  uuid: stringForm,
  bytes: bytesForm,
  any: stringForm,
};

/** Times are ISO 8601 (UTC unless they name a zone), bytes are base64, and an enum is its name if it has one. */
export function textFormOf(type: LeafNode): TextForm {
  return FORMS[refinedKind(type)](type as never);
}

/**
 * The top level of a `t.any` value in the few shapes that text has: a primitive, an Array, or a Map with text
 * keys. A Map whose keys are neither all text nor all numbers becomes an Array of pairs.
 */
export function simplify(value: unknown): null | boolean | number | bigint | string | unknown[] | Map<string, unknown> {
  if (value == null) return null;
  if (typeof value === 'string') return check.string(value);
  if (typeof value === 'boolean' || typeof value === 'number' || typeof value === 'bigint') return value;
  if (Array.isArray(value)) return value as unknown[];
  const kind = describe(value);
  if (kind === 'a Date') return (value as Date).toISOString();
  if (kind === 'a Uint8Array') return toBase64(value as Uint8Array);
  if (kind === 'a Set' || (ArrayBuffer.isView(value) && 'length' in value)) return [...(value as Set<unknown>)];
  if (kind === 'a Map') {
    const pairs = [...(value as Map<unknown, unknown>)];
    if (pairs.every(([key]) => typeof key === 'string')) return value as Map<string, unknown>;
    if (!pairs.every(([key]) => typeof key === 'number' || typeof key === 'bigint')) return pairs;
    const byText = new Map(pairs.map(([key, item]) => [String(key), item]));
    return byText.size === pairs.length ? byText : pairs;
  }
  const { toJSON } = value as { toJSON?: unknown };
  const own: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (own !== value) return simplify(own);
  if (kind !== 'an object') throw mismatch('a value that can be written as text', value);
  return new Map(Object.entries(checkRecord(value)).filter(([, item]) => item !== undefined));
}
