/** The kinds of integer. */
export type IntegerKind = 'i8' | 'u8' | 'i16' | 'u16' | 'i32' | 'u32' | 'i64' | 'u64';
/** The kinds of integer and of float. */
export type NumberKind = IntegerKind | 'f16' | 'f32' | 'f64';
export type SimpleKind = NumberKind | 'bool' | 'string' | 'bytes' | 'uuid' | 'decimal' | 'any';
/** The unit of a time that is counted in a bigint. */
export type TimeUnit = 'us' | '100ns' | 'ns';

export type HintValue = null | boolean | number | string | readonly HintValue[] | { readonly [key: string]: Hint };
type Hint = HintValue | undefined;

/** Settings for formats, by format name. Core carries them and never reads them. */
export type Hints = { readonly [format: string]: { readonly [key: string]: Hint } };

/**
 * The hints that editors complete and `t.hint` checks, by format name. A format's package adds its own:
 * `declare module '@byteloom/core' { interface FormatHints { mine: { width?: number } } }`.
 */
export interface FormatHints {
  /** The doc comment of a type or a field, and those of an enum's members. */
  doc: { text?: string; members?: Record<string, string> };
}

/** A hint's type with any text or number allowed beside its choices, which editors still offer. */
type Loose<T> = T extends string
  ? T | (string & {})
  : T extends number
    ? T | (number & {})
    : T extends object
      ? { readonly [K in keyof T]: Loose<T[K]> | undefined }
      : T;

/** What is also accepted where the compiler no longer knows the value, as in hints that were kept in a variable. */
type Unknown<Given, Real> = Hint extends Given
  ? (string & {}) | Exclude<Hint, string>
  : string extends Given
    ? Loose<Real>
    : number extends Given
      ? Loose<Real>
      : Loose<Extract<Real, object>>;

type At<T, Key> = Key extends keyof NonNullable<T> ? NonNullable<T>[Key] : never;

/** The types that the hints `H` must have, where a format has declared them in `FormatHints`. */
export type KnownHints<H> = {
  readonly [F in keyof FormatHints]?: {
    readonly [K in keyof FormatHints[F]]?: FormatHints[F][K] | Unknown<At<At<H, F>, K>, FormatHints[F][K]> | undefined;
  } & object;
};

/** Exists only for the type checker: what a schema reads as, and what it accepts for writing. */
export interface Typed<Value, In = Value> {
  readonly '~types'?: { readonly value: Value; readonly input: In };
}

/** What every schema has. */
export interface Node<Kind> {
  readonly kind: Kind;
  readonly hints?: Hints;
}

/** A schema with nothing but a kind, such as `t.i32` or `t.string`. */
export type SimpleNode<Kind = SimpleKind> = Kind extends unknown ? Node<Kind> : never;

/** The schema of `t.timestamp` and `t.date`. */
export interface TimestampNode extends Node<'timestamp'> {
  /** `'ms'` reads as a Date, the others as a bigint. */
  readonly unit: 'ms' | TimeUnit;
  /** Set on `t.date`, whose values are all at midnight UTC. Its unit is `'ms'`. */
  readonly date?: true;
}
/** The schema that `t.duration` and `t.time` make. */
export interface DurationNode extends Node<'duration'> {
  readonly unit: TimeUnit;
  /** Set on `t.time`, whose values run from zero to just under 24 hours. */
  readonly time?: true;
}
/** The schema that `t.enum` makes. */
export interface EnumNode<Base = IntegerKind> extends Node<'enum'> {
  readonly members: Readonly<Record<string, number>>;
  readonly base: Base;
}
/** The schema that `t.list` makes. */
export interface ListNode<Item = Schema> extends Node<'list'> {
  readonly item: Item;
  readonly length?: number;
}
/** The schema that `t.vector` makes: a list of numbers that reads as a TypedArray. */
export interface VectorNode<Item = SimpleNode<NumberKind>> extends Node<'vector'> {
  readonly item: Item;
  readonly length?: number;
}
/** The schema that `t.map` makes. */
export interface MapNode<Key = Schema, Value = Schema> extends Node<'map'> {
  readonly key: Key;
  readonly value: Value;
}
export interface Field {
  readonly name: string;
  readonly type: Schema;
}
/** The schema that `t.struct` and `t.union` make. */
export interface StructNode<Fields = unknown> extends Node<'struct'> {
  readonly name?: string;
  readonly fields: readonly Field[];
  /** Set on `t.union`, whose fields are all nullable, and of which exactly one is not null. */
  readonly union?: true;
  /** Exists only for the type checker. */
  readonly '~fields'?: Fields;
}
/** The schema that `t.nullable` makes. */
export interface NullableNode<Inner = Schema> extends Node<'nullable'> {
  readonly inner: Inner;
}
/** The schema that `t.lazy` makes, by which a type refers to itself. */
export interface LazyNode extends Node<'lazy'> {
  readonly target: Schema;
}

/** A schema that holds no other schema. */
export type LeafNode = SimpleNode | TimestampNode | DurationNode | EnumNode;

/** A schema with `nullable` and `lazy` taken off. */
export type BareNode = LeafNode | ListNode | VectorNode | MapNode | StructNode;

/** An immutable description of a value. Narrow it by `kind`. */
export type Schema<Value = unknown, In = unknown> = (BareNode | NullableNode | LazyNode) & Typed<Value, In>;

/** The value that a schema reads as. */
export type Infer<S extends Typed<unknown>> = NonNullable<S['~types']>['value'];

/** What a schema accepts for writing: its value, a number for a bigint, or nothing for a nullable field. */
export type Input<S extends Typed<unknown>> = NonNullable<S['~types']>['input'];

/** The TypedArray for each number type in a column. `f16` keeps its bits. */
export interface NumberArrays {
  i8: Int8Array;
  u8: Uint8Array;
  i16: Int16Array;
  u16: Uint16Array;
  i32: Int32Array;
  u32: Uint32Array;
  i64: BigInt64Array;
  u64: BigUint64Array;
  f16: Uint16Array;
  f32: Float32Array;
  f64: Float64Array;
}
