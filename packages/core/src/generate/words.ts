import { NUMBERS } from '../schema/numbers.js';
import type { BareNode, NumberKind } from '../schema/types.js';
import { DAY } from '../values/calendar.js';
import type { Code } from './code.js';
import { cellSigned, cellUnsigned, cellWords, toSigned, toUnsigned } from './support.js';

/** A 64-bit integer as two expressions, each a signed 32-bit number. */
export interface Words {
  readonly low: string;
  readonly high: string;
}

export const wordsToBigInt = (code: Code, kind: 'i64' | 'u64', { low, high }: Words): string =>
  code.const(
    `${kind === 'i64' ? code.capture(toSigned, 'toSigned') : code.capture(toUnsigned, 'toUnsigned')}(${low}, ${high})`,
  );

export function wordsToCell(code: Code, kind: 'i64' | 'u64', { low, high }: Words): string {
  const words = code.capture(cellWords, 'cell');
  code.line(`${words}[0] = ${low}; ${words}[1] = ${high};`);
  return code.const(`${code.capture(kind === 'i64' ? cellSigned : cellUnsigned, 'cell')}[0]`);
}

export function bigIntToWords(code: Code, value: string): Words {
  const words = code.capture(cellWords, 'cell');
  code.line(`${code.capture(cellSigned, 'cell')}[0] = ${value};`);
  return { low: code.const(`${words}[0]`), high: code.const(`${words}[1]`) };
}

export const wordsToNumber = (signed: boolean, { low, high }: Words): string =>
  `(${signed ? `(${high}) | 0` : `(${high}) >>> 0`}) * 4294967296 + ((${low}) >>> 0)`;

/** For a safe integer. */
export const numberToWords = (value: string): Words => ({
  low: `(${value} | 0)`,
  high: `(Math.floor(${value} / 4294967296) | 0)`,
});

export const isDate = (type: BareNode): boolean => type.kind === 'timestamp' && type.unit === 'ms';

/** Bails unless a count of the type's unit is a whole day, for a date, or within one day, for a time. */
export function checkCalendar(code: Code, type: BareNode, count: string): void {
  // On numbers beyond 32 bits, `%` is a call into the C library.
  if (type.kind === 'timestamp' && type.date) code.bailIf(`Math.floor(${count} / ${DAY.ms}) * ${DAY.ms} !== ${count}`);
  if (type.kind === 'duration' && type.time) code.bailUnless(`${count} >= 0 && ${count} < ${DAY[type.unit]}`);
}

/** Bails unless exactly one of the conditions holds. */
export function checkOne(code: Code, conditions: readonly string[]): void {
  code.bailIf(`${conditions.map((condition) => `(${condition} ? 1 : 0)`).join(' + ')} !== 1`);
}

/** The condition under which a number is a whole one that an integer type holds exactly. */
export function fits(kind: NumberKind, value: string): string {
  if (kind === 'i64') return `Number.isSafeInteger(${value})`;
  if (kind === 'u64') return `Number.isSafeInteger(${value}) && ${value} >= 0`;
  if (kind === 'u32') return `(${value} >>> 0) === ${value}`;
  if (kind === 'i32') return `(${value} | 0) === ${value}`;
  const bits = 8 * NUMBERS[kind].array.BYTES_PER_ELEMENT;
  return `(${kind[0] === 'u' ? `${value} & ${2 ** bits - 1}` : `${value} << ${32 - bits} >> ${32 - bits}`}) === ${value}`;
}

/** Rounds a number to `f32`, and bails if that makes it infinite. */
export function toFloat32(code: Code, value: string): string {
  const rounded = code.const(`Math.fround(${value})`);
  code.bailIf(`Math.abs(${rounded}) === Infinity && ${rounded} !== ${value}`);
  return rounded;
}
