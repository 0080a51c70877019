import { t, type Schema } from '@byteloom/core';
import type { NumberKind } from '@byteloom/core/plugin';

/** C#'s keywords for types, and .NET's names for them. */
export const KEYWORDS: Readonly<Record<string, string>> = {
  bool: 'Boolean',
  sbyte: 'SByte',
  byte: 'Byte',
  short: 'Int16',
  ushort: 'UInt16',
  int: 'Int32',
  uint: 'UInt32',
  long: 'Int64',
  ulong: 'UInt64',
  nint: 'IntPtr',
  nuint: 'UIntPtr',
  float: 'Single',
  double: 'Double',
  decimal: 'Decimal',
  char: 'Char',
  string: 'String',
  object: 'Object',
  dynamic: 'Object',
};

/** The types that are one of core's as they stand. */
export const SIMPLE = {
  Boolean: 'bool',
  SByte: 'i8',
  Byte: 'u8',
  Int16: 'i16',
  UInt16: 'u16',
  Int32: 'i32',
  UInt32: 'u32',
  Int64: 'i64',
  UInt64: 'u64',
  Half: 'f16',
  Single: 'f32',
  Double: 'f64',
  Decimal: 'decimal',
  Guid: 'uuid',
  String: 'string',
  Object: 'any',
} as const;

const OTHERS = 'Char IntPtr UIntPtr Int128 UInt128 DateTime DateTimeOffset TimeSpan Nullable`1'.split(' ');

const generic = (names: string, arity: number) => names.split(' ').map((name) => `${name}\`${arity}`);

export const LISTS = generic(
  'List IList IReadOnlyList ICollection IReadOnlyCollection IEnumerable Collection ReadOnlyCollection ' +
    'ObservableCollection HashSet SortedSet ISet IReadOnlySet LinkedList Queue ImmutableArray ImmutableList',
  1,
);
/** These are arrays to a serializer. */
export const SLICES = generic('Memory ReadOnlyMemory ArraySegment', 1);
export const MAPS = generic(
  'Dictionary IDictionary IReadOnlyDictionary SortedDictionary SortedList ConcurrentDictionary ImmutableDictionary',
  2,
);

export const isSystemType = (key: string): boolean =>
  Object.hasOwn(SIMPLE, key) || [OTHERS, LISTS, SLICES, MAPS].some((keys) => keys.includes(key));

const cells = (rows: number, columns: number) =>
  Array.from({ length: rows * columns }, (_, k) => `M${Math.floor(k / columns) + 1}${(k % columns) + 1}`).join(' ');

/** Enums of .NET that interop structs use. Each is read as its `int`. */
export const ENUMS = [
  'System.DayOfWeek',
  ...['FileAttributes', 'FileAccess', 'FileMode', 'FileShare'].map((name) => `System.IO.${name}`),
];

const FILETIME = 'i32 dwLowDateTime dwHighDateTime';

/** Library structs of like numbers, by namespace and name: the numbers' type, and then the fields. */
export const VECTORS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'System.Numerics': {
    Vector2: 'f32 X Y',
    Vector3: 'f32 X Y Z',
    Vector4: 'f32 X Y Z W',
    Quaternion: 'f32 X Y Z W',
    Plane: 'f32 Normal D',
    Matrix3x2: `f32 ${cells(3, 2)}`,
    Matrix4x4: `f32 ${cells(4, 4)}`,
    Complex: 'f64 Real Imaginary',
  },
  'System.Drawing': {
    Point: 'i32 X Y',
    PointF: 'f32 X Y',
    Size: 'i32 Width Height',
    SizeF: 'f32 Width Height',
    Rectangle: 'i32 X Y Width Height',
    RectangleF: 'f32 X Y Width Height',
  },
  'System.Runtime.InteropServices': { FILETIME },
  'System.Runtime.InteropServices.ComTypes': { FILETIME },
  UnityEngine: {
    Vector2: 'f32 x y',
    Vector3: 'f32 x y z',
    Vector4: 'f32 x y z w',
    Quaternion: 'f32 x y z w',
    Vector2Int: 'i32 x y',
    Vector3Int: 'i32 x y z',
    Color: 'f32 r g b a',
  },
};

/** MessagePack-CSharp writes these as arrays of their fields. */
export function vectorType(namespace: string, name: string): Schema {
  const [kind, ...names] = VECTORS[namespace]![name]!.split(' ');
  const typeOf = (field: string) => (field === 'Normal' ? vectorType(namespace, 'Vector3') : t[kind as NumberKind]);
  const fields = names.map((field) => [field, typeOf(field)] as const);
  return t.hint(t.struct(fields, { name }), { msgpack: { layout: 'array' } });
}
