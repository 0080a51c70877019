import { ByteloomError, describe } from '../errors.js';
import { check } from './scalars.js';

/** A decimal is `coefficient / 10^scale`. The sign is apart, because -0.00 keeps it. */
export interface DecimalParts {
  negative: boolean;
  coefficient: bigint;
  scale: number;
}

/** Checks a decimal and takes it apart. With `limits`, one that needs more bits or places is a `range` error. */
export function splitDecimal(value: unknown, limits?: { bits: number; scale: number }): DecimalParts {
  const text = check.decimal(value);
  const [whole = '', fraction = ''] = text.replace('-', '').split('.');
  const coefficient = BigInt(whole + fraction);
  if (limits && (fraction.length > limits.scale || coefficient >> BigInt(limits.bits) !== 0n)) {
    const problem = `${describe(text)} does not fit a decimal of ${limits.bits} bits and ${limits.scale} places`;
    throw new ByteloomError('range', problem);
  }
  return { negative: text[0] === '-', coefficient, scale: fraction.length };
}

/** The text of a decimal, with exactly `scale` places. It is the reverse of `splitDecimal`. */
export function joinDecimal({ negative, coefficient, scale }: DecimalParts): string {
  const digits = String(coefficient).padStart(scale + 1, '0');
  return (negative ? '-' : '') + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}
