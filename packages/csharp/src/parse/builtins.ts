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

const OTHERS = 'Char IntPtr UIntPtr Int128 UInt128 DateTime DateTimeOffset DateOnly TimeOnly TimeSpan Nullable`1'.split(
  ' ',
);

/** Only serializers have a form for these, and for the tuples. */
const SERIALIZED = ['Uri'];

const generic = (names: string, arity: number) => names.split(' ').map((name) => `${name}\`${arity}`);

const RARE_LISTS =
  'ImmutableHashSet ImmutableSortedSet IImmutableSet IImmutableList ImmutableQueue ImmutableStack ' +
  'Stack ConcurrentBag ConcurrentQueue ConcurrentStack';
const RARE_MAPS = 'IImmutableDictionary ImmutableSortedDictionary ReadOnlyDictionary';

export const LISTS = generic(
  'List IList IReadOnlyList ICollection IReadOnlyCollection IEnumerable Collection ReadOnlyCollection ' +
    `ObservableCollection HashSet SortedSet ISet IReadOnlySet LinkedList Queue ImmutableArray ImmutableList ${RARE_LISTS}`,
  1,
);
/** These are arrays to a serializer. */
export const SLICES = generic('Memory ReadOnlyMemory ArraySegment', 1);
export const MAPS = generic(
  'Dictionary IDictionary IReadOnlyDictionary SortedDictionary SortedList ConcurrentDictionary ImmutableDictionary ' +
    RARE_MAPS,
  2,
);

export const isTuple = (key: string): boolean => /^((Value)?Tuple`[1-8]|KeyValuePair`2)$/.test(key);

export const isOnlySerialized = (key: string): boolean => SERIALIZED.includes(key) || isTuple(key);

const EXTENDED = ['DateOnly', 'TimeOnly', ...generic(RARE_LISTS, 1), ...generic(RARE_MAPS, 2)];

/** Whether one of .NET's types is left untyped without `strict`, wherever a format can do without its schema. */
export const isExtendedKey = (key: string): boolean => EXTENDED.includes(key) || isOnlySerialized(key);

export const isCollectionKey = (key: string): boolean => [LISTS, SLICES, MAPS].some((keys) => keys.includes(key));

export const isSystemType = (key: string): boolean =>
  Object.hasOwn(SIMPLE, key) || OTHERS.includes(key) || isCollectionKey(key) || isOnlySerialized(key);

/** Enums of .NET that interop structs use. Each is read as its `int`. */
export const ENUMS = [
  'System.DayOfWeek',
  ...['FileAttributes', 'FileAccess', 'FileMode', 'FileShare'].map((name) => `System.IO.${name}`),
];
