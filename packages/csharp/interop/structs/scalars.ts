import fc from 'fast-check';

/** A value as C# source, and as a row holds it. */
export type Sample = readonly [literal: string, value: unknown];

export interface Scalar {
  readonly samples: fc.Arbitrary<Sample>;
  /** The TypedArray for an array of them. */
  readonly array?: { from(values: never[]): unknown };
}

export const quoted = (text: string) =>
  `"${text.replace(/[^\w ]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)}"`;

const bits = (count: number, signed: boolean) =>
  signed
    ? fc.bigInt(-(2n ** BigInt(count - 1)), 2n ** BigInt(count - 1) - 1n)
    : fc.bigInt(0n, 2n ** BigInt(count) - 1n);

const integer = (name: string, count: number, array?: Scalar['array']): Scalar => ({
  samples: bits(count, !/^(u|byte|nuint)/.test(name)).map((n) => [
    `unchecked((${name})(${n}))`,
    count > 32 ? n : Number(n),
  ]),
  array,
});

const wide = (name: string): Scalar => ({
  samples: bits(128, name === 'Int128').map((n) => [`${name}.Parse("${n}")`, `${n}`]),
});

const real = (name: string, values: fc.Arbitrary<number>, array?: Scalar['array']): Scalar => ({
  samples: values.map((x) => [`(${name})double.Parse("${Object.is(x, -0) ? '-0' : x}")`, x]),
  array,
});

/** Decimals with `scale` places, or with any number of them. */
export const decimals = (count: number, scale?: number) =>
  fc.tuple(bits(count, true), scale ? fc.constant(scale) : fc.nat(28)).map(([n, places]): Sample => {
    const digits = `${n < 0n ? -n : n}`.padStart(places + 1, '0');
    const text = (n < 0n ? '-' : '') + (places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
    return [`${text}m`, text];
  });

export const chars = (...units: string[]) =>
  fc.constantFrom(...units).map((unit): Sample => [`${quoted(unit)}[0]`, unit]);

// From year 100, where OLE dates start.
const dates = fc.date({ min: new Date('0100-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
const floats = fc.float({ noNaN: true });

/** A library struct of numbers, from its constructor's arguments in order. */
const vector = (name: string, fields: string, values = floats, cast = 'float'): Scalar => ({
  samples: fc
    .tuple(...fields.split(' ').map(() => real(cast, values).samples))
    .map((parts) => [
      `new ${name}(${parts.map(([literal]) => literal)})`,
      Object.fromEntries(fields.split(' ').map((field, k) => [field, parts[k][1]])),
    ]),
});

export const NUMBERS: Record<string, Scalar> = {
  sbyte: integer('sbyte', 8, Int8Array),
  byte: integer('byte', 8, Uint8Array),
  short: integer('short', 16, Int16Array),
  ushort: integer('ushort', 16, Uint16Array),
  int: integer('int', 32, Int32Array),
  uint: integer('uint', 32, Uint32Array),
  long: integer('long', 64, BigInt64Array),
  ulong: integer('ulong', 64, BigUint64Array),
  float: real('float', floats, Float32Array),
  double: real('double', fc.double({ noNaN: true }), Float64Array),
};

/** Every type that needs no declaration in a case, but for `char` and `string`, which depend on their field. */
export const SCALARS: Record<string, Scalar> = {
  ...NUMBERS,
  nint: integer('nint', 64, BigInt64Array),
  nuint: integer('nuint', 64, BigUint64Array),
  Half: real(
    'Half',
    fc.integer({ min: -2048, max: 2048 }).map((n) => n / 64),
    Float32Array,
  ),
  Int128: wide('Int128'),
  UInt128: wide('UInt128'),
  bool: { samples: fc.boolean().map((flag) => [`${flag}`, flag]) },
  decimal: { samples: decimals(96) },
  Guid: { samples: fc.uuid().map((text) => [`Guid.Parse("${text}")`, text]) },
  TimeSpan: { samples: bits(64, true).map((n) => [`new TimeSpan(${n})`, n]) },
  DateTime: { samples: dates.map((date) => [`DateTimeOffset.FromUnixTimeMilliseconds(${+date}).UtcDateTime`, date]) },
  DateOnly: {
    samples: fc
      .nat(3_652_058)
      .map((day) => [`DateOnly.MinValue.AddDays(${day})`, new Date(Date.parse('0001-01-01') + day * 86_400_000)]),
  },
  TimeOnly: { samples: fc.bigInt(0n, 863_999_999_999n).map((ticks) => [`new TimeOnly(${ticks})`, ticks]) },
  DayOfWeek: { samples: fc.nat(6).map((day) => [`(DayOfWeek)${day}`, day]), array: Int32Array },
  Vector2: vector('Vector2', 'X Y'),
  Vector3: vector('Vector3', 'X Y Z'),
  Vector4: vector('Vector4', 'X Y Z W'),
  Quaternion: vector('Quaternion', 'X Y Z W'),
  Matrix3x2: vector('Matrix3x2', 'M11 M12 M21 M22 M31 M32'),
  Matrix4x4: vector('Matrix4x4', [1, 2, 3, 4].map((row) => `M${row}1 M${row}2 M${row}3 M${row}4`).join(' ')),
  Complex: vector('Complex', 'Real Imaginary', floats, 'double'),
  Plane: {
    samples: fc
      .tuple(vector('Vector3', 'X Y Z').samples, NUMBERS.float.samples)
      .map(([normal, d]) => [`new Plane(${normal[0]}, ${d[0]})`, { Normal: normal[1], D: d[1] }]),
  },
  'System.Drawing.RectangleF': vector('System.Drawing.RectangleF', 'X Y Width Height'),
  'System.Drawing.Point': vector('System.Drawing.Point', 'X Y', fc.integer(), 'int'),
};
