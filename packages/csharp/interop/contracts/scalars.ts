import type { Random } from './random.js';

/** One value, as a C# expression and as Byteloom must read it. */
export interface Value {
  readonly code: string;
  readonly expected: unknown;
}

/** A C# type that can make values of itself. They are never null unless its kind is `nullable`. */
export interface Type {
  /** As written in C#. */
  readonly name: string;
  readonly kind: 'scalar' | 'enum' | 'bytes' | 'list' | 'map' | 'nullable' | 'tuple' | 'object';
  readonly isReference: boolean;
  /** Its item, its key and value, its members, or what is nullable. */
  readonly parts: readonly Type[];
  /** For a number, what an array of it is read as. */
  readonly vector?: { from(items: never[]): unknown };
  value(random: Random): Value;
}

const scalar = (name: string, value: Type['value'], more?: Partial<Type>): Type => ({
  name,
  kind: 'scalar',
  isReference: false,
  parts: [],
  value,
  ...more,
});

function integer(name: string, bits: number, signed: boolean, vector: Type['vector']): Type {
  const span = 1n << BigInt(signed ? bits - 1 : bits);
  const value = (random: Random) => {
    const number = random.integer(signed ? -span : 0n, span - 1n);
    return { code: `(${name})(${number})`, expected: bits === 64 ? number : Number(number) };
  };
  return scalar(name, value, { vector });
}

function float(name: string, suffix: string, round: (value: number) => number, vector: Type['vector']): Type {
  // .NET's own NaN has its sign bit set, and TypedArrays are compared by their bytes.
  const named = { [`CopySign(${name}.NaN, 1)`]: NaN, PositiveInfinity: Infinity, NegativeInfinity: -Infinity };
  const value = (random: Random) => {
    const [member, special] = random.pick(Object.entries(named));
    if (random.chance(0.1)) return { code: `${name}.${member}`, expected: special };
    const expected = round(Number(random.integer(-99999n, 99999n)) * 10 ** (random.below(30) - 15));
    return { code: `${expected}${suffix}`, expected };
  };
  return scalar(name, value, { vector });
}

function decimal(random: Random): Value {
  const coefficient = random.integer(0n, 2n ** 96n - 1n);
  const scale = coefficient ? random.pick([0, 2, random.below(29)]) : 0;
  const digits = String(coefficient).padStart(scale + 1, '0');
  const sign = coefficient && random.chance(0.3) ? '-' : '';
  const expected = sign + (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
  return { code: `${expected}m`, expected };
}

function guid(random: Random): Value {
  const limit = random.chance(0.2) ? 1 : 16;
  const expected = 'xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx'.replace(/x/g, () => random.below(limit).toString(16));
  return { code: `new Guid("${expected}")`, expected };
}

function text(random: Random): Value {
  const expected = random
    .times(random.below(4), () => random.pick(['a', 'Zq', ' ', 'é', '日本', '😀', '"', '\\', '\n']))
    .join('');
  return { code: JSON.stringify(expected), expected };
}

const TICKS_A_DAY = 864_000_000_000n;
/** .NET counts from year 1. */
const DAYS_TO_1970 = 719_162n;
const LAST_DAY = 3_652_058n;

/** Ticks of 100 ns, often a whole number of days, hours, minutes, seconds or milliseconds. */
function ticks(random: Random, min: bigint, max: bigint, finest = 1n): bigint {
  const unit = random.pick([TICKS_A_DAY, 36_000_000_000n, 600_000_000n, 10_000_000n, 10_000n, finest, finest]);
  return random.integer(min / unit, max / unit) * unit;
}

/** DateTime and DateTimeOffset, as they are read with or without the option `exactTime`. */
export function instants(exactTime: boolean): { DateTime: Type; DateTimeOffset: Type } {
  const instant = (random: Random, margin: bigint) => {
    const [min, max] = [(margin - DAYS_TO_1970) * TICKS_A_DAY, (LAST_DAY + 1n - margin - DAYS_TO_1970) * TICKS_A_DAY];
    const count = ticks(random, min, max - 1n, exactTime ? 1n : 10_000n);
    const code = `new DateTime(${count + DAYS_TO_1970 * TICKS_A_DAY}, DateTimeKind.Utc)`;
    return { code, expected: exactTime ? count : new Date(Number(count / 10_000n)) };
  };
  return {
    DateTime: scalar('DateTime', (random) => instant(random, 0n)),
    DateTimeOffset: scalar('DateTimeOffset', (random) => {
      const { code, expected } = instant(random, 1n);
      const minutes = random.pick([0, 60, -300, 345]);
      return { code: `new DateTimeOffset(${code}).ToOffset(TimeSpan.FromMinutes(${minutes}))`, expected };
    }),
  };
}

/** The types that an enum may be stored as. */
export const INTEGERS = {
  sbyte: integer('sbyte', 8, true, Int8Array),
  byte: integer('byte', 8, false, Uint8Array),
  short: integer('short', 16, true, Int16Array),
  ushort: integer('ushort', 16, false, Uint16Array),
  int: integer('int', 32, true, Int32Array),
  uint: integer('uint', 32, false, Uint32Array),
  long: integer('long', 64, true, BigInt64Array),
  ulong: integer('ulong', 64, false, BigUint64Array),
};

/** The types that hold no other, by their names in C#. */
export const SCALARS = {
  ...INTEGERS,
  ...instants(false),
  char: integer('char', 16, false, Uint16Array),
  float: float('float', 'f', Math.fround, Float32Array),
  double: float('double', 'd', Number, Float64Array),
  bool: scalar('bool', (random) => random.pick([true, false].map((expected) => ({ code: `${expected}`, expected })))),
  decimal: scalar('decimal', decimal),
  Guid: scalar('Guid', guid),
  string: scalar('string', text, { isReference: true }),
  Uri: scalar(
    'Uri',
    (random) => {
      const expected = random.pick(['https://example.com/a?b=1#c', 'urn:isbn:0451450523', 'docs/é.md']);
      return { code: `new Uri("${expected}", UriKind.RelativeOrAbsolute)`, expected };
    },
    { isReference: true },
  ),
  TimeSpan: scalar('TimeSpan', (random) => {
    const expected = ticks(random, -(2n ** 63n), 2n ** 63n - 1n);
    return { code: `new TimeSpan(${expected})`, expected };
  }),
  DateOnly: scalar('DateOnly', (random) => {
    const day = random.pick([DAYS_TO_1970, random.integer(0n, LAST_DAY), random.integer(700_000n, 750_000n)]);
    return { code: `DateOnly.FromDayNumber(${day})`, expected: new Date(Number(day - DAYS_TO_1970) * 86_400_000) };
  }),
  TimeOnly: scalar('TimeOnly', (random) => {
    const expected = ticks(random, 0n, TICKS_A_DAY - 1n);
    return { code: `new TimeOnly(${expected})`, expected };
  }),
};
