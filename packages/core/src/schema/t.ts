import { ByteloomError, describe, within } from '../errors.js';
import { checkNames } from '../near-miss.js';
import { isIntegerKind, isNumberKind, NUMBERS } from './numbers.js';
import type * as S from './types.js';
import type { Hints, Infer, Input, Schema, Typed } from './types.js';
import { checkSchema } from './walk.js';

type Flat<T> = { [K in keyof T]: T[K] } & {};
type Fields = Readonly<Record<string, Schema>>;
type Optional<F extends Fields> = { [K in keyof F]: F[K] extends { kind: 'nullable' } ? K : never }[keyof F];
type StructInput<F extends Fields> = Flat<
  { readonly [K in Exclude<keyof F, Optional<F>>]: Input<F[K]> } & { readonly [K in Optional<F>]?: Input<F[K]> }
>;
type Struct<F extends Fields> = S.StructNode<F> &
  Typed<Flat<{ -readonly [K in keyof F]: Infer<F[K]> }>, StructInput<F>>;
type Nullable<T extends Schema> = S.NullableNode<T> & Typed<Infer<T> | null, Input<T> | null | undefined>;
type UnionValue<M extends Fields> = {
  [Set in keyof M]: Flat<{ -readonly [K in keyof M]: K extends Set ? NonNullable<Infer<M[K]>> : null }>;
}[keyof M];
type UnionInput<M extends Fields> = {
  [Set in keyof M]: Flat<
    { readonly [K in Set]: NonNullable<Input<M[K]>> } & { readonly [K in Exclude<keyof M, Set>]?: null | undefined }
  >;
}[keyof M];
type Union<M extends Fields> = S.StructNode<{ readonly [K in keyof M]: Nullable<M[K]> }> &
  Typed<UnionValue<M>, UnionInput<M>>;
type Pairs = readonly (readonly [string, Schema])[];
type NumberSchema = S.SimpleNode<S.NumberKind> & Typed<unknown>;
type VectorOf<K extends S.NumberKind> = K extends 'f16' ? Float32Array : S.NumberArrays[K];
type Count = Typed<bigint, bigint | number>;

const ENUM_ADVICE = 'Give each name a number, as in t.enum({ Off: 0, On: 1 }).';
const OPTION_NAMES = ['name'];

const freeze = Object.freeze;
const refuse = (problem: string, advice?: string) => new ByteloomError('schema', problem, { advice });
const simple = <const Kind, Value, In = Value>(kind: Kind) => freeze({ kind }) as S.SimpleNode<Kind> & Typed<Value, In>;
// A Map has no entries for Object.entries, so it would pass for an empty record.
const isRecord = (value: unknown) => typeof value === 'object' && value !== null && !(Symbol.iterator in value);

function timeUnit(
  unit: S.TimeUnit,
  forMilliseconds = "Use 'us' and multiply by 1000, or t.i64 for a plain count.",
): S.TimeUnit {
  if (['us', '100ns', 'ns'].includes(unit)) return unit;
  throw refuse(
    `a time unit is 'us', '100ns' or 'ns', found ${describe(unit)}`,
    (unit as string) === 'ms' ? forMilliseconds : undefined,
  );
}

function fixedLength(length: number | undefined): { length?: number } {
  if (length === undefined) return {};
  if (Number.isInteger(length) && length >= 0 && length < 2 ** 31) return { length };
  throw refuse(`a fixed length is a whole number below 2^31, found ${describe(length)}`);
}

/** A Date, kept to the millisecond. */
function timestamp(): S.TimestampNode & Typed<Date>;
/** A bigint count of `unit` since 1970-01-01 UTC. */
function timestamp(unit: S.TimeUnit): S.TimestampNode & Count;
function timestamp(unit?: S.TimeUnit): Schema {
  return freeze({
    kind: 'timestamp',
    unit: unit === undefined ? 'ms' : timeUnit(unit, 'For milliseconds, leave it out: t.timestamp() is a Date.'),
  });
}

/** A record. `name` appears in errors, profiles and printed schemas. */
function struct<const F extends Fields>(fields: F, options?: { name?: string }): Struct<F>;
/** A record from pairs, which keep their order even when names look like integers. */
function struct(fields: Pairs, options?: { name?: string }): S.StructNode & Typed<Record<string, unknown>, object>;
function struct(fields: Fields | Pairs, options: { name?: string } = {}): Schema {
  if (!(Array.isArray(fields) ? fields.every(Array.isArray) : isRecord(fields))) {
    throw refuse(
      `expected fields as an object or as [name, type] pairs, found ${describe(fields)}`,
      'Give each a name and a type, as in { id: t.i32, tags: t.list(t.string) }.',
    );
  }
  if (options === null) throw refuse('options must be an object, found null');
  checkNames(options, OPTION_NAMES, 'option', 'argument');
  const { name } = options;
  if (name !== undefined && typeof name !== 'string') throw refuse(`a name is text, found ${describe(name)}`);
  const pairs = (Array.isArray(fields) ? fields : Object.entries(fields)) as [string, Schema][];
  const seen = new Set<string>();
  const list = pairs.map(([field, type]) => {
    if (typeof field !== 'string') throw refuse(`a field name is text, found ${describe(field)}`);
    if (seen.size === seen.add(field).size) throw refuse(`field ${describe(field)} is declared twice`);
    try {
      return freeze({ name: field, type: checkSchema(type) });
    } catch (error) {
      throw within(error, field);
    }
  });
  return freeze({ kind: 'struct', ...(name !== undefined && { name }), fields: freeze(list) });
}

const nullable = <T extends Schema>(inner: T): Nullable<T> => freeze({ kind: 'nullable', inner: checkSchema(inner) });

/**
 * One of several named members: a record in which exactly one field is not null. It is written from
 * `{ Label: 'a' }`, and read as `{ Circle: null, Label: 'a' }`.
 */
function union<const M extends Fields>(members: M, options?: { name?: string }): Union<M>;
/** A union from pairs, which keep their order even when names look like integers. */
function union(members: Pairs, options?: { name?: string }): S.StructNode & Typed<Record<string, unknown>, object>;
function union(members: Fields | Pairs, options?: { name?: string }): Schema {
  const record = struct(members as Pairs, options);
  if (record.fields.length === 0) throw refuse('a union needs at least one member');
  const fields = record.fields.map(({ name, type }) =>
    freeze({ name, type: type.kind === 'nullable' ? type : nullable(type) }),
  );
  return freeze({ ...record, fields: freeze(fields), union: true as const });
}

/** Named numbers, stored as `base` (`t.i32` by default). Numbers without a name survive. */
function enumeration<Base extends S.IntegerKind = 'i32'>(
  members: Readonly<Record<string, number>>,
  base?: { readonly kind: Base },
): S.EnumNode<Base> & Typed<number> {
  const kind = base === undefined ? 'i32' : base?.kind;
  if (!isIntegerKind(kind))
    throw refuse(`an enum is stored as an integer type, found ${describe(kind ?? base)}`, 'Pass one such as t.u8.');
  if (!isRecord(members)) throw refuse(`expected enum members, found ${describe(members)}`, ENUM_ADVICE);
  // A TypeScript enum also maps each number back to its name.
  const named = Object.entries(members).filter(
    ([key, value]) => !(typeof value === 'string' && `${members[value]}` === key),
  );
  for (const [name, value] of named) {
    if (Number.isSafeInteger(value) && value >= NUMBERS[kind].min && value <= NUMBERS[kind].max) continue;
    throw refuse(
      `enum member ${describe(name)} is ${describe(value)}, which does not fit ${kind}`,
      typeof value === 'number' ? undefined : ENUM_ADVICE,
    );
  }
  return freeze({ kind: 'enum', members: freeze(Object.fromEntries(named)), base: kind as Base });
}

function lazyNode(get: () => Schema, hints?: Hints): Schema {
  let target: Schema | undefined;
  return freeze({
    kind: 'lazy',
    ...(hints && { hints }),
    // An enumerable getter, so that structured cloning turns a recursive schema into plain cyclic data.
    get target() {
      return (target ??= checkSchema(get()));
    },
  });
}

/** A frozen copy. Hints are saved as JSON, so they may hold nothing that JSON would change. */
function copyHint(value: unknown): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  if (Array.isArray(value)) return freeze(value.map(copyHint));
  if (describe(value) !== 'an object') throw refuse(`a hint must be JSON data, found ${describe(value)}`);
  const entries = Object.entries(value as object).filter(([, item]) => item !== undefined);
  return freeze(Object.fromEntries(entries.map(([key, item]) => [key, copyHint(item)])));
}

/** The same type with settings for formats added, such as `{ protobuf: { number: 3 } }`. */
function hint<T extends Schema, const H extends Hints = Hints>(schema: T, hints: H & S.KnownHints<H>): T;
function hint<T extends Schema>(schema: T, hints: Hints): T {
  const node: Schema = checkSchema(schema);
  if (!isRecord(hints) || !Object.values(hints).every(isRecord))
    throw refuse('hints hold one object for each format', 'Write them as { format: { name: value } }.');
  const merged = Object.entries(hints).map(([format, added]) => [format, { ...node.hints?.[format], ...added }]);
  const all = copyHint({ ...node.hints, ...Object.fromEntries(merged) }) as Hints;
  return (node.kind === 'lazy' ? lazyNode(() => node.target, all) : freeze({ ...node, hints: all })) as T;
}

/** The schema builders. */
export const t = freeze({
  bool: simple<'bool', boolean>('bool'),
  i8: simple<'i8', number>('i8'),
  u8: simple<'u8', number>('u8'),
  i16: simple<'i16', number>('i16'),
  u16: simple<'u16', number>('u16'),
  i32: simple<'i32', number>('i32'),
  u32: simple<'u32', number>('u32'),
  i64: simple<'i64', bigint, bigint | number>('i64'),
  u64: simple<'u64', bigint, bigint | number>('u64'),
  f16: simple<'f16', number>('f16'),
  f32: simple<'f32', number>('f32'),
  f64: simple<'f64', number>('f64'),
  string: simple<'string', string>('string'),
  bytes: simple<'bytes', Uint8Array>('bytes'),
  uuid: simple<'uuid', string>('uuid'),
  decimal: simple<'decimal', string>('decimal'),
  any: simple<'any', unknown>('any'),
  timestamp,
  duration: (unit: S.TimeUnit): S.DurationNode & Count => freeze({ kind: 'duration', unit: timeUnit(unit) }),
  /** A calendar day, as a Date at midnight UTC. Any other Date is refused. */
  date: freeze({ kind: 'timestamp', unit: 'ms', date: true }) as S.TimestampNode & Typed<Date>,
  /** A time of day, as a bigint count of `unit` since midnight. */
  time: (unit: S.TimeUnit): S.DurationNode & Count => freeze({ kind: 'duration', unit: timeUnit(unit), time: true }),
  enum: enumeration,
  list: <T extends Schema>(item: T, length?: number): S.ListNode<T> & Typed<Infer<T>[], ArrayLike<Input<T>>> =>
    freeze({ kind: 'list', item: checkSchema(item), ...fixedLength(length) }),
  vector<T extends NumberSchema>(
    item: T,
    length?: number,
  ): S.VectorNode<T> & Typed<VectorOf<T['kind']>, ArrayLike<Input<T>>> {
    if (!isNumberKind(checkSchema(item).kind)) throw refuse(`a vector holds numbers, found ${item.kind}; use t.list`);
    return freeze({ kind: 'vector', item, ...fixedLength(length) });
  },
  map: <K extends Schema, V extends Schema>(
    key: K,
    value: V,
  ): S.MapNode<K, V> & Typed<Map<Infer<K>, Infer<V>>, ReadonlyMap<Input<K>, Input<V>>> =>
    freeze({ kind: 'map', key: checkSchema(key), value: checkSchema(value) }),
  struct,
  union,
  nullable,
  /** A type that is declared later, or that contains itself. */
  lazy<Value, In>(get: () => Schema<Value, In>): S.LazyNode & Typed<Value, In> {
    if (typeof get !== 'function') throw refuse(`t.lazy takes a function, found ${describe(get)}`);
    return lazyNode(get) as S.LazyNode & Typed<Value, In>;
  },
  hint,
});
