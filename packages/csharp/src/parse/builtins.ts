import { t, type Schema } from '@byteloom/core';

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

/** The fields of the vector types, by namespace and name. Unity's have the same layout under other names. */
export const VECTORS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'System.Numerics': {
    Vector2: 'X Y',
    Vector3: 'X Y Z',
    Vector4: 'X Y Z W',
    Quaternion: 'X Y Z W',
    Plane: 'Normal D',
    Matrix3x2: cells(3, 2),
    Matrix4x4: cells(4, 4),
    Complex: 'Real Imaginary',
  },
  UnityEngine: { Vector2: 'x y', Vector3: 'x y z', Vector4: 'x y z w', Quaternion: 'x y z w' },
};

/** MessagePack-CSharp writes these as arrays of their fields. */
export function vectorType(namespace: string, name: string): Schema {
  const typeOf = (field: string) =>
    field === 'Normal' ? vectorType(namespace, 'Vector3') : name === 'Complex' ? t.f64 : t.f32;
  const fields = VECTORS[namespace]![name]!.split(' ').map((field) => [field, typeOf(field)] as const);
  return t.hint(t.struct(fields, { name }), { msgpack: { layout: 'array' } });
}
