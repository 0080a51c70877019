import { fromHalf, toHalf } from '../bytes/half.js';
import { toBytes } from '../bytes/input.js';
import { loneSurrogate } from '../bytes/utf8.js';
import { ByteloomError, describe } from '../errors.js';
import { isWide, NUMBERS } from '../schema/numbers.js';
import type { IntegerKind, LeafNode, SimpleKind } from '../schema/types.js';
import { checkMidnight, checkTimeOfDay } from './calendar.js';

/** The error for a value of the wrong type. */
export function mismatch(expected: string, found: unknown): ByteloomError {
  const advice = found == null ? 'Declare the field as nullable if it may be absent.' : undefined;
  return new ByteloomError('mismatch', `expected ${expected}, found ${describe(found)}`, { advice });
}

function outOfRange(value: number | bigint, kind: string): ByteloomError {
  const whole = kind[0] !== 'f' && (typeof value === 'bigint' || Number.isInteger(value));
  const kinds = ['i16', 'i32', 'i64', 'u64'] as const;
  const wider = whole ? kinds.find((other) => value >= NUMBERS[other].min && value <= NUMBERS[other].max) : 'f64';
  const advice = wider && `Declare the field as ${wider}.`;
  return new ByteloomError('range', `${describe(value)} does not fit ${kind}`, { advice });
}

function integer(kind: Exclude<IntegerKind, 'i64' | 'u64'>) {
  const { min, max } = NUMBERS[kind];
  return (value: unknown): number => {
    // Adding zero turns -0 into 0.
    if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value + 0;
    if (typeof value === 'bigint' && value >= min && value <= max) return Number(value);
    throw typeof value === 'number' || typeof value === 'bigint' ? outOfRange(value, kind) : mismatch(kind, value);
  };
}

function wideInteger(kind: 'i64' | 'u64') {
  const { min, max } = NUMBERS[kind];
  return (value: unknown): bigint => {
    if (typeof value !== 'bigint' && typeof value !== 'number') throw mismatch(kind, value);
    if (typeof value === 'number' && !Number.isSafeInteger(value)) {
      if (!Number.isInteger(value)) throw outOfRange(value, kind);
      const problem = `${value} is beyond 2^53, where a number may have lost digits`;
      throw new ByteloomError('range', problem, { advice: 'Pass a bigint.' });
    }
    if (value < min || value > max) throw outOfRange(value, kind);
    return BigInt(value);
  };
}

function float(kind: string, round: (value: number) => number) {
  return (value: unknown): number => {
    if (typeof value !== 'number') throw mismatch(kind, value);
    const rounded = round(value);
    if (Number.isFinite(value) && !Number.isFinite(rounded)) throw outOfRange(value, kind);
    return rounded;
  };
}

function text(expected: string, pattern: RegExp) {
  return (value: unknown): string => {
    if (typeof value === 'string' && pattern.test(value)) return value;
    throw mismatch(expected, value);
  };
}

const uuid = text('a UUID of 36 characters', /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i);

/** For each simple type: returns the value as a row would hold it, or throws `mismatch` or `range`. */
export const check = {
  i8: integer('i8'),
  u8: integer('u8'),
  i16: integer('i16'),
  u16: integer('u16'),
  i32: integer('i32'),
  u32: integer('u32'),
  i64: wideInteger('i64'),
  u64: wideInteger('u64'),
  f16: float('f16', (value) => fromHalf(toHalf(value))),
  f32: float('f32', Math.fround),
  f64: float('f64', (value) => value),
  bool(value: unknown): boolean {
    if (typeof value === 'boolean') return value;
    throw mismatch('bool', value);
  },
  string(value: unknown): string {
    if (typeof value !== 'string') throw mismatch('string', value);
    if (!value.isWellFormed()) throw loneSurrogate();
    return value;
  },
  bytes(value: unknown): Uint8Array {
    if (value instanceof Uint8Array && value.length > 0) return value;
    if (ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array') return toBytes(value);
    throw mismatch('a Uint8Array', value);
  },
  uuid: (value: unknown): string => uuid(value).toLowerCase(),
  decimal: text('a decimal as text, such as "32.38"', /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/),
  any: (value: unknown): unknown => value,
} satisfies Record<SimpleKind, (value: unknown) => unknown>;

function checkDate(value: unknown): Date {
  if ((value instanceof Date && !Number.isNaN(value.getTime())) || describe(value) === 'a Date') return value as Date;
  throw mismatch('a valid Date', value);
}

/** The check for one type that holds no other. */
export function checkerOf(type: LeafNode): (value: unknown) => unknown {
  if (type.kind === 'timestamp' && type.date) return (value) => checkMidnight(checkDate(value));
  if (type.kind === 'timestamp' && type.unit === 'ms') return checkDate;
  if (type.kind === 'duration' && type.time) return (value) => checkTimeOfDay(check.i64(value), type.unit);
  if (type.kind === 'timestamp' || type.kind === 'duration') return check.i64;
  if (type.kind !== 'enum') return check[type.kind];
  if (!isWide(type.base)) return check[type.base];
  const wide = check[type.base];
  return (value) => {
    const number = Number(wide(value));
    if (Number.isSafeInteger(number)) return number;
    const advice = `Declare the field as ${type.base}.`;
    throw new ByteloomError('range', `${describe(value)} is beyond 2^53, the limit for an enum`, { advice });
  };
}
