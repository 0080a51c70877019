import { t, type Schema } from '@byteloom/core';
import { isNumberKind } from '@byteloom/core/plugin';
import fc from 'fast-check';

export const ALL_LEAVES: readonly Schema[] = [
  ...Object.values(t).filter((type): type is Extract<typeof type, Schema> => 'kind' in type && type !== t.date),
  t.timestamp(),
  t.timestamp('us'),
  t.timestamp('100ns'),
  t.timestamp('ns'),
  t.duration('us'),
  t.duration('100ns'),
  t.duration('ns'),
  t.enum({ Off: 0, On: 1, Fault: -7 }),
  t.enum({ None: 0, All: 255 }, t.u8),
  t.enum({ None: 0, Huge: 2 ** 40 }, t.i64),
];

export const ALL_CONTAINERS = [
  'nullable',
  'struct',
  'list',
  'fixed list',
  'vector',
  'fixed vector',
  'map',
  'recursion',
] as const;

/** Which schemas a format can hold. By default, all. */
export interface SchemaProfile {
  leaves?: readonly Schema[];
  containers?: readonly (typeof ALL_CONTAINERS)[number][];
  /** With `false`, there are no dates, times and unions. By default they come with the types that they refine. */
  refined?: boolean;
  /** A last say on each field's type, for rules such as "no list of lists". */
  accepts?(type: Schema): boolean;
}

/** Names that break a careless code generator, or a careless use of an object as a map. */
const HOSTILE_NAMES = [
  ...['__proto__', 'constructor', 'toString', 'class', '', '0', '17', 'a b', 'größe', '😀', 'x"y', "x'y", '\\'],
  ...['`${fail()}`', '"]; fail(); //', '*/', 'line\nbreak', 'line\u2028separator', 'a name that is over 31 bytes long'],
];

const names = fc.oneof(fc.constantFrom(...'abcdefpr'), fc.constantFrom(...HOSTILE_NAMES));

function recursive(leaf: Schema, viaList: boolean): Schema {
  const self = t.lazy(() => node);
  const node: Schema = t.struct({ value: leaf, next: viaList ? t.list(self) : t.nullable(self) }, { name: 'Node' });
  return node;
}

function recursiveUnion(leaf: Schema): Schema {
  const tree: Schema = t.union({ Branch: t.struct({ next: t.lazy(() => tree) }), Leaf: leaf }, { name: 'Tree' });
  return tree;
}

function refinementsOf(leaf: Schema): Schema[] {
  if (leaf.hints) return [];
  if (leaf.kind === 'duration') return [t.time(leaf.unit)];
  return leaf.kind === 'timestamp' && leaf.unit === 'ms' ? [t.date] : [];
}

/** Random record schemas. */
export function recordSchemas(profile: SchemaProfile = {}): fc.Arbitrary<Schema> {
  const { leaves = ALL_LEAVES, containers = ALL_CONTAINERS, accepts = () => true, refined = true } = profile;
  const leaf = fc.constantFrom(...leaves, ...(refined ? leaves.flatMap(refinementsOf) : []));
  const number = fc.constantFrom(...(leaves.filter(({ kind }) => isNumberKind(kind)) as (typeof t.f64)[]));
  const key = fc.constantFrom<Schema>(t.string, t.i32, t.u64, t.bool);
  const length = fc.integer({ min: 1, max: 3 });

  const pairs = (depth: number, maxLength: number) =>
    fc.uniqueArray(fc.tuple(names, type(depth)), { minLength: 1, maxLength, selector: ([name]) => name });
  const record = (depth: number, maxLength: number) =>
    pairs(depth, maxLength).map((fields): Schema => t.struct(fields));

  function unions(depth: number): fc.Arbitrary<Schema>[] {
    if (!refined || !containers.includes('struct') || !containers.includes('nullable')) return [];
    const flat = pairs(depth, 3).map((members): Schema => t.union(members));
    const all = containers.includes('recursion')
      ? fc.oneof({ arbitrary: flat, weight: 3 }, leaf.map(recursiveUnion))
      : flat;
    return [all.filter((union) => union.kind === 'struct' && union.fields.every((member) => accepts(member.type)))];
  }

  function type(depth: number): fc.Arbitrary<Schema> {
    const nested: Record<string, () => fc.Arbitrary<Schema>> = {
      struct: () => record(depth - 1, 3),
      list: () => type(depth - 1).map((item) => t.list(item)),
      'fixed list': () => fc.tuple(type(depth - 1), length).map(([item, size]) => t.list(item, size)),
      vector: () => number.map((item) => t.vector(item)),
      'fixed vector': () => fc.tuple(number, length).map(([item, size]) => t.vector(item, size)),
      map: () => fc.tuple(key, type(depth - 1)).map(([keys, values]) => t.map(keys, values)),
      recursion: () => fc.tuple(leaf, fc.boolean()).map(([value, viaList]) => recursive(value, viaList)),
    };
    const choices = depth === 0 ? [] : [...containers.flatMap((name) => nested[name]?.() ?? []), ...unions(depth - 1)];
    const bare = fc.oneof({ arbitrary: leaf, weight: choices.length + 1 }, ...choices);
    const nullable = containers.includes('nullable') ? [bare.map((inner) => t.nullable(inner))] : [];
    return fc.oneof({ arbitrary: bare, weight: 2 }, ...nullable).filter(accepts);
  }

  return refined ? fc.oneof({ arbitrary: record(2, 6), weight: 7 }, ...unions(1)) : record(2, 6);
}
