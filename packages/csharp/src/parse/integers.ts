import { Problem } from './syntax.js';

/** A constant with its C# type, which decides what `~` and `<<` give. */
export interface Integer {
  readonly value: bigint;
  readonly bits: number;
  readonly signed: boolean;
}

export type Width = Omit<Integer, 'value'>;

export const INT: Width = { bits: 32, signed: true };

export const cast = (value: bigint, { bits, signed }: Width): Integer => ({
  value: signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value),
  bits,
  signed,
});

/** The width of one of .NET's integer types, by its name. */
export function widthOf(name: string): Width | undefined {
  if (name === 'Byte' || name === 'SByte') return { bits: 8, signed: name === 'SByte' };
  const [, unsigned, bits] = /^(U?)Int(16|32|64)$/.exec(name === 'Char' ? 'UInt16' : name) ?? [];
  return bits ? { bits: Number(bits), signed: !unsigned } : undefined;
}

export function literal(text: string): Integer {
  const [, digits, suffix = ''] =
    /^(0x[\da-f]+|0b[01]+|\d+)([ul]{0,2})$/.exec(text.toLowerCase().replaceAll('_', '')) ?? [];
  if (!digits || digits.length > 80 || BigInt(digits) >> 64n) throw new Problem(`${text} is not an integer`);
  const value = BigInt(digits);
  const bits = suffix.includes('l') || value >> 32n ? 64 : 32;
  return { value, bits, signed: !suffix.includes('u') && value >> BigInt(bits - 1) === 0n };
}

const promote = (operand: Integer): Width => (operand.bits < 32 ? INT : operand);

export function unary(sign: string, operand: Integer): Integer {
  if (sign === '~') return cast(~operand.value, promote(operand));
  return sign === '-'
    ? cast(-operand.value, promote(operand).signed ? promote(operand) : { bits: 64, signed: true })
    : operand;
}

/** Lowest first. */
export const PRECEDENCE = [['|'], ['^'], ['&'], ['>>>', '<<', '>>'], ['+', '-'], ['*', '/', '%']];

export function binary(sign: string, left: Integer, right: Integer): Integer {
  const [a, b, own] = [left.value, right.value, promote(left)];
  const count = b & BigInt(own.bits - 1);
  if (sign === '<<') return cast(a << count, own);
  if (sign[0] === '>') return cast((sign === '>>' ? a : BigInt.asUintN(own.bits, a)) >> count, own);
  if (b === 0n && '/%'.includes(sign)) throw new Problem('it divides by zero');

  const bits = Math.max(own.bits, promote(right).bits);
  const unsigned = [own, promote(right)].some((width) => !width.signed && width.bits === bits);
  const width = unsigned && (a < 0n || b < 0n) ? { bits: 64, signed: true } : { bits, signed: !unsigned };
  const results: Record<string, () => bigint> = {
    '|': () => a | b,
    '^': () => a ^ b,
    '&': () => a & b,
    '+': () => a + b,
    '-': () => a - b,
    '*': () => a * b,
    '/': () => a / b,
    '%': () => a % b,
  };
  return cast(results[sign]!(), width);
}
