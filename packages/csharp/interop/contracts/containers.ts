import type { Random } from './random.js';
import type { Type, Value } from './scalars.js';

/** The same type, with each of its values changed. */
export const mapValues = (type: Type, change: (value: Value) => Value): Type => ({
  ...type,
  value: (random) => change(type.value(random)),
});

/** A `Nullable<T>`, or a reference that may be null. `absent` is what its null is read as. */
export const orNull = (type: Type, absent: unknown = null): Type => {
  const name = type.isReference ? type.name : `${type.name}?`;
  const value = (random: Random) =>
    random.chance(0.25) ? { code: `(${name})null`, expected: absent } : type.value(random);
  return { name, kind: 'nullable', isReference: type.isReference, parts: [type], value };
};

interface Collection {
  /** The expression for one, where `$` is an array or a Dictionary of its contents, and `T` its type arguments. */
  readonly make: string;
  readonly isStruct?: boolean;
  /** Whether it is read as a TypedArray if it holds numbers. */
  readonly isSlice?: boolean;
  readonly isSet?: boolean;
  /** Whether its order is not the order of insertion. It then gets one item at most. */
  readonly reorders?: boolean;
}

const LISTS = {
  '[]': { make: '$', isSlice: true },
  Memory: { make: 'new Memory<T>($)', isSlice: true, isStruct: true },
  ReadOnlyMemory: { make: 'new ReadOnlyMemory<T>($)', isSlice: true, isStruct: true },
  ArraySegment: { make: 'new ArraySegment<T>($)', isSlice: true, isStruct: true },
  List: { make: 'new List<T>($)' },
  IList: { make: 'new List<T>($)' },
  ICollection: { make: 'new List<T>($)' },
  IEnumerable: { make: 'new List<T>($)' },
  IReadOnlyList: { make: 'new List<T>($)' },
  IReadOnlyCollection: { make: 'new List<T>($)' },
  Collection: { make: 'new Collection<T>($)' },
  ReadOnlyCollection: { make: 'new ReadOnlyCollection<T>($)' },
  ObservableCollection: { make: 'new ObservableCollection<T>($)' },
  LinkedList: { make: 'new LinkedList<T>($)' },
  Queue: { make: 'new Queue<T>($)' },
  ConcurrentQueue: { make: 'new ConcurrentQueue<T>($)' },
  Stack: { make: 'new Stack<T>(Enumerable.Reverse($))' },
  ImmutableArray: { make: 'ImmutableArray.CreateRange<T>($)', isStruct: true },
  ImmutableList: { make: 'ImmutableList.CreateRange<T>($)' },
  HashSet: { make: 'new HashSet<T>($)', isSet: true },
  ISet: { make: 'new HashSet<T>($)', isSet: true },
  SortedSet: { make: 'new SortedSet<T>($)', isSet: true, reorders: true },
  ImmutableHashSet: { make: 'ImmutableHashSet.CreateRange<T>($)', isSet: true, reorders: true },
} satisfies Record<string, Collection>;

const MAPS = {
  Dictionary: '$',
  IDictionary: '$',
  IReadOnlyDictionary: '$',
  SortedDictionary: 'new SortedDictionary<T>($)',
  SortedList: 'new SortedList<T>($)',
  ConcurrentDictionary: 'new ConcurrentDictionary<T>($)',
  ImmutableDictionary: 'ImmutableDictionary.CreateRange<T>($)',
};

export type ListName = keyof typeof LISTS;
export type MapName = keyof typeof MAPS;
export const LIST_NAMES = Object.keys(LISTS) as ListName[];
export const MAP_NAMES = Object.keys(MAPS) as MapName[];

const expand = (make: string, args: string, contents: string) =>
  make.replace(/<T>|\$/g, (mark) => (mark === '$' ? contents : `<${args}>`));

const distinct = (values: Value[]) => [...new Map(values.map((value) => [value.code, value])).values()];

/** An array, list or set. */
export function listOf(item: Type, list: ListName = 'List'): Type {
  const { make, isStruct, isSlice, isSet, reorders }: Collection = LISTS[list];
  // Only scalars are surely unequal when their expressions differ.
  const most = reorders || (isSet && item.kind !== 'scalar') ? 1 : 3;
  return {
    name: list === '[]' ? `${item.name}[]` : `${list}<${item.name}>`,
    kind: isSlice && item.name === 'byte' ? 'bytes' : 'list',
    isReference: !isStruct,
    parts: [item],
    value(random) {
      const all = random.times(random.below(most + 1), () => item.value(random));
      const items = isSet ? distinct(all) : all;
      const expected = items.map((value) => value.expected as never);
      return {
        code: expand(make, item.name, `new ${item.name}[] { ${items.map(({ code }) => code).join(', ')} }`),
        expected: isSlice && item.vector ? item.vector.from(expected) : expected,
      };
    },
  };
}

/** A dictionary. Keys whose expressions differ must be unequal. */
export function mapOf(key: Type, item: Type, map: MapName = 'Dictionary'): Type {
  const args = `${key.name}, ${item.name}`;
  return {
    name: `${map}<${args}>`,
    kind: 'map',
    isReference: true,
    parts: [key, item],
    value(random) {
      const keys = distinct(random.times(random.below(4), () => key.value(random)));
      const pairs = keys.map((each) => [each, item.value(random)] as const);
      const entries = pairs.map(([a, b]) => `{ ${a.code}, ${b.code} }`).join(', ');
      return {
        code: expand(MAPS[map], args, `new Dictionary<${args}> { ${entries} }`),
        expected: new Map(pairs.map(([a, b]) => [a.expected, b.expected])),
      };
    },
  };
}

/** A tuple of two to seven items, read as `{ Item1, … }`, or a KeyValuePair of two, read as `{ Key, Value }`. */
export function tupleOf(parts: readonly Type[], form: '()' | 'ValueTuple' | 'Tuple' | 'KeyValuePair' = '()'): Type {
  const args = parts.map(({ name }) => name).join(', ');
  const fieldOf = (index: number) => (form === 'KeyValuePair' ? ['Key', 'Value'][index] : `Item${index + 1}`);
  return {
    name: form === '()' ? `(${args})` : `${form}<${args}>`,
    kind: 'tuple',
    isReference: form === 'Tuple',
    parts,
    value(random) {
      const values = parts.map((part) => part.value(random));
      return {
        code: `new ${form === '()' ? 'ValueTuple' : form}<${args}>(${values.map(({ code }) => code).join(', ')})`,
        expected: Object.fromEntries(values.map(({ expected }, index) => [fieldOf(index), expected])),
      };
    },
  };
}
