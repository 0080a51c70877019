import { ByteloomError, check, describe, mismatch } from '@byteloom/core/runtime';
import type { Encoding } from './encodings.js';
import type { Leaf, Measure } from './leaf.js';

const TO_FIRST_ZERO: Record<1 | 2, Measure> = {
  1(bytes, at, end) {
    while (at < end && bytes[at] !== 0) at++;
    return at;
  },
  2(bytes, at, end) {
    while (at < end && (bytes[at]! | bytes[at + 1]!) !== 0) at += 2;
    return at;
  },
};

const WITHOUT_LAST_ZEROS: Record<1 | 2, Measure> = {
  1(bytes, start, end) {
    while (end > start && bytes[end - 1] === 0) end--;
    return end;
  },
  2(bytes, start, end) {
    while (end > start && (bytes[end - 1]! | bytes[end - 2]!) === 0) end -= 2;
    return end;
  },
};

/** Whether UTF-8 would give the same text. All code pages agree with it on ASCII. */
export function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  let high = 0;
  for (let at = start; at < end; at++) high |= bytes[at]!;
  return high < 0x80;
}

const base = ({ name, unit }: Encoding, units: number) =>
  ({
    kind: 'leaf',
    size: unit * units,
    align: unit,
    c: unit === 1 ? 'char' : 'uint16_t',
    partial: true,
    name,
  }) as const;

/** ByValTStr if `terminated`. Otherwise an array of chars, which may be full and may have zeros inside. */
export function textLeaf(encoding: Encoding, units: number, terminated: boolean): Leaf {
  const { unit } = encoding;
  const size = unit * units;
  const room = terminated ? size - unit : size;
  const measure = (terminated ? TO_FIRST_ZERO : WITHOUT_LAST_ZEROS)[unit];

  function write(_: DataView, bytes: Uint8Array, at: number, value: unknown): void {
    const encoded = encoding.encode(value);
    if (encoded.length > room) {
      const needs = `${describe(value)} needs ${encoded.length / unit} ${unit === 1 ? 'bytes' : 'UTF-16 units'}`;
      const problem = `${needs}, and the field holds ${room / unit}${terminated ? ' and a terminator' : ''}`;
      throw new ByteloomError('range', problem, {
        advice: "Shorten the text, or raise the field's size on both sides.",
      });
    }
    if (terminated && (value as string).includes('\0')) {
      throw new ByteloomError('range', `${describe(value)} has a NUL, where a reader would stop`, {
        advice: 'Remove it.',
      });
    }
    bytes.set(encoded, at);
    bytes.fill(0, at + encoded.length, at + size);
  }

  return {
    ...base(encoding, units),
    name: `${encoding.name} ${terminated ? 'string' : 'chars'}`,
    units,
    isLoose: () => terminated,
    read: (_, bytes, at) => encoding.decode(bytes, at, measure(bytes, at, at + size)),
    write,
    form: { is: 'text', encoding, terminated, measure },
  };
}

/** Checks a char, which a row holds as a string of one unit, or as that unit's number. */
export function charOf(value: unknown, numeric: boolean): string {
  if (numeric) return String.fromCharCode(check.u16(value));
  if (check.string(value).length === 1) return value as string;
  throw mismatch('one character of 16 bits', value);
}

export function charLeaf(encoding: Encoding, numeric: boolean): Leaf {
  const { unit } = encoding;
  return {
    ...base(encoding, 1),
    name: `${encoding.name} char`,
    read(_, bytes, at) {
      const text = encoding.decode(bytes, at, at + unit);
      return numeric ? text.charCodeAt(0) : text;
    },
    write(_, bytes, at, value) {
      const encoded = encoding.encode(charOf(value, numeric));
      if (encoded.length === unit) return bytes.set(encoded, at);
      const advice = 'Use CharSet.Unicode, or pass the encoding of a code page that has it.';
      throw new ByteloomError('range', `${describe(value)} does not fit one byte of ${encoding.name}`, { advice });
    },
    form: numeric ? undefined : { is: 'char', encoding },
  };
}
