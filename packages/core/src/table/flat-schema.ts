// The schemas, names and paths of a flattened table.
import { ByteloomError, describe } from '../errors.js';
import { t } from '../schema/t.js';
import type { Infer, Input, NullableNode, Schema, StructNode, Typed } from '../schema/types.js';
import { isRecursive, typeName, unwrap } from '../schema/walk.js';
import type { AsSchema, ChildrenOf } from './column.js';
import { childFields, fieldsOf } from './layout.js';

type Bare<S> = S extends { kind: 'nullable'; inner: infer Inner } ? (Schema extends Inner ? Schema : Bare<Inner>) : S;
type OrNull<S, Null> = Null extends true
  ? S extends { kind: 'nullable' }
    ? S
    : NullableNode<S> & Typed<Infer<AsSchema<S>> | null, Input<AsSchema<S>> | null | undefined>
  : S;
type IsNull<S, Null> = S extends { kind: 'nullable' } ? true : Null;

/** A union of `[name, schema]`, one for each column that a field gives. */
type Columns<S, Name extends string, Path, Null> = 'lazy' extends (Bare<S> & Schema)['kind']
  ? [Name | `${Name}.${string}`, Schema]
  : Bare<S> extends { kind: 'struct' }
    ? [keyof ChildrenOf<S>] extends [never]
      ? [Name, OrNull<S, Null>]
      : Fields<ChildrenOf<S>, `${Name}.`, Path, IsNull<S, Null>>
    : Path extends Name | `${Name}.${string}`
      ? Bare<S> extends { item: infer Item }
        ? Columns<Item, Name, Path extends Name ? undefined : Path, false>
        : Bare<S> extends { kind: 'map' }
          ? Fields<ChildrenOf<S>, `${Name}.`, Path, false>
          : [Name, OrNull<S, Null>]
      : [Name, OrNull<S, Null>];

type Fields<F, Prefix extends string, Path, Null> = string extends keyof F
  ? [`${Prefix}${string}`, Schema]
  : {
      [K in keyof F & (string | number)]: Columns<F[K], `${Prefix}${K}`, Path, Null>;
    }[keyof F & (string | number)];

type Row<F extends Record<string, Schema>> = StructNode<F> &
  Typed<{ [K in keyof F]: Infer<F[K]> }, { readonly [K in keyof F]: Input<F[K]> }>;
type RowOf<Entries> = Row<{
  [Entry in Entries as Entry extends [infer Name extends string, unknown] ? Name : never]: Entry extends [
    string,
    infer S,
  ]
    ? AsSchema<S>
    : never;
}>;

/** The row schema that `flatten` gives. Where the compiler cannot know the columns, any name is allowed. */
export type Flattened<S extends Schema, Path extends string | undefined = undefined> = string extends Path
  ? Row<Record<string, Schema>>
  : Bare<S> extends { kind: 'struct' }
    ? RowOf<Fields<ChildrenOf<S>, '', Path, IsNull<S, false>>>
    : Row<Record<string, Schema>>;

/** In any format, hints of these names say where a field sits in its record, or what its absence from it means. */
const FIELD_HINTS = new Set('number key alias offset part first oneof required implicit omit default'.split(' '));

/** The type for a field of another record. Hints about the value, such as a time zone, still hold. */
export function withoutFieldHints(schema: Schema): Schema {
  const kept = Object.entries(schema.hints ?? {})
    .map(([format, hints]) => [format, Object.entries(hints).filter(([name]) => !FIELD_HINTS.has(name))] as const)
    .filter(([, hints]) => hints.length > 0)
    .map(([format, hints]) => [format, Object.fromEntries(hints)] as const);
  let node: Schema;
  if (schema.kind === 'nullable') node = t.nullable(withoutFieldHints(schema.inner));
  // A copy of a recursive type would not contain itself, and so would have another layout.
  else if (schema.kind === 'lazy')
    node = isRecursive(schema) ? t.lazy(() => schema.target) : withoutFieldHints(schema.target);
  else if (!schema.hints) return schema;
  else node = Object.freeze(Object.fromEntries(Object.entries(schema).filter(([key]) => key !== 'hints'))) as Schema;
  return kept.length > 0 ? t.hint(node, Object.fromEntries(kept)) : node;
}

/** Whether a type has items or entries, each of which can become a row. */
export const hasItems = (schema: Schema): boolean => ['list', 'vector', 'map'].includes(unwrap(schema).type.kind);

const MAX_VISITED = 5000;
const MAX_LISTED = 20;

/** The paths of a row's lists and maps, the shallowest first. A recursive type is entered once. */
function listPaths(row: Schema): string[] {
  const [queue, entered, paths] = [[...fieldsOf(row)], new Set<Schema>(), new Set<string>()];
  for (const { name, type: schema } of queue) {
    const { type } = unwrap(schema);
    if (hasItems(type)) paths.add(name);
    if (queue.length > MAX_VISITED || (isRecursive(schema) && entered.size === entered.add(type).size)) continue;
    for (const child of childFields(type)) {
      queue.push({ name: 'item' in type ? name : `${name}.${child.name}`, type: child.type });
    }
  }
  return [...paths];
}

/** The error for a path that leads to no list. `stop` is the column at which it ends, if it reaches one. */
export function wrongPath(row: Schema, path: string, stop?: { name: string; schema: Schema }): ByteloomError {
  const last = path.slice(path.lastIndexOf('.') + 1).toLowerCase();
  const isNear = (other: string) => Number(other.toLowerCase().endsWith(last));
  const paths = listPaths(row).sort((a, b) => isNear(b) - isNear(a));
  const listed = paths.slice(0, MAX_LISTED).map((name) => JSON.stringify(name));
  let advice = `The lists are ${listed.join(', ')}${paths.length > MAX_LISTED ? ' and more' : ''}.`;
  if (paths.length === 0) advice = 'The table has no lists, so leave the path out.';
  if (stop && unwrap(stop.schema).type.kind === 'any') advice = `Give it a type, as t.any has no columns. ${advice}`;
  const found = stop ? `: ${describe(stop.name)} is ${typeName(stop.schema)}` : '';
  return new ByteloomError('schema', `there is no list at ${JSON.stringify(path)}${found}`, { advice });
}
