import type { Token } from './tokens.js';

/** A type as it is written, such as `Outer.Pair<int>[]`. */
export type TypeName =
  | { readonly form: 'named'; readonly path: readonly Segment[]; readonly global: boolean }
  | { readonly form: 'array' | 'nullable'; readonly inner: TypeName }
  | { readonly form: 'tuple'; readonly items: readonly TupleItem[] }
  | { readonly form: 'pointer' }
  | { readonly form: 'unsupported'; readonly what: string };

export interface TupleItem {
  readonly type: TypeName;
  readonly name: string | undefined;
}

export interface Segment {
  readonly name: string;
  readonly args: readonly TypeName[];
}

export interface Attribute {
  /** Without its namespace and its `Attribute` suffix. */
  readonly name: string;
  /** What it applies to, such as `field`, if that is said. */
  readonly target: string | undefined;
  /** The arguments, by position and by name. Names are in lower case, as a parameter and a property may share one. */
  readonly args: ReadonlyMap<number | string, readonly Token[]>;
  readonly context: Context;
  readonly source: string;
}

/** A namespace or a type: something with named members. */
export interface Scope {
  readonly name: string;
  readonly parent: Scope | undefined;
  /** By name, with "`n" after that of a type with n parameters. */
  readonly children: Map<string, Scope>;
  readonly type?: Declaration;
}

/** Where a name is written: the scopes around it, innermost first, each with its `using` directives. */
export interface Context {
  readonly scope: Scope;
  readonly outer: Context | undefined;
  readonly file: string | undefined;
  readonly usings: Using[];
}

export interface Using {
  readonly alias: string | undefined;
  readonly target: TypeName;
}

export type Access = 'public' | 'restricted';

export interface Parameter {
  readonly name: string;
  readonly type: TypeName;
  readonly attributes: readonly Attribute[];
}

/** A method or a constructor of an instance. */
export interface Method {
  readonly name: string;
  /** A constructor has none. */
  readonly returns?: TypeName;
  readonly parameters: readonly Parameter[];
  readonly modifiers: ReadonlySet<string>;
  readonly attributes: readonly Attribute[];
  readonly context: Context;
  readonly source: string;
  readonly body: readonly Token[];
  /** Its `///` comment, as XML. */
  readonly doc?: string;
}

/** A field or a property of an instance. */
export interface Member {
  readonly name: string;
  readonly type: TypeName;
  readonly attributes: readonly Attribute[];
  readonly context: Context;
  readonly source: string;
  readonly modifiers: ReadonlySet<string>;
  readonly isPublic: boolean;
  /** A property's own attributes say nothing about the field behind it. */
  readonly isProperty: boolean;
  readonly takesRoom: boolean;
  /** It is a partial property whose implementation is not in the sources. */
  readonly isPending?: boolean;
  /** Who may read it. A property without `get` has none. */
  readonly getter: Access | undefined;
  /** Who may `set` or `init` it. A `readonly` field and a get-only property have none. */
  readonly setter: Access | undefined;
  /** Its setter is `init`, as is that of a parameter of a record class or a readonly record struct. */
  readonly isInit?: boolean;
  /** It is a record's parameter. */
  readonly isPositional?: boolean;
  /** What follows `=`. For a record's parameter, that is its default. */
  readonly initializer?: readonly Token[];
  /** The length of a fixed buffer. */
  readonly buffer?: readonly Token[];
  /** Its `///` comment, as XML. */
  readonly doc?: string;
}

/** A `const` or an enum member. An enum member with no value is `step` more than the last one that had one. */
export interface Constant {
  readonly tokens: readonly Token[];
  readonly step: number;
  readonly type: TypeName | undefined;
  readonly context: Context;
  readonly attributes?: readonly Attribute[];
  /** Its `///` comment, as XML. */
  readonly doc?: string;
}

/** A type, gathered from all its partial declarations. */
export interface Declaration {
  readonly kind: 'struct' | 'class' | 'interface' | 'enum' | 'delegate';
  readonly source: string;
  readonly context: Context;
  readonly parameters: readonly string[];
  readonly modifiers: Set<string>;
  readonly attributes: Attribute[];
  readonly bases: { type: TypeName; context: Context }[];
  readonly members: Member[];
  readonly methods: Method[];
  /** Those that are written out, the primary one included. */
  readonly constructors: Method[];
  readonly constants: Map<string, Constant>;
  /** How many times it is declared. */
  declarations: number;
  /** Some declaration has braces. */
  hasBody: boolean;
  /** How many of its declarations have fields. */
  parts: number;
  /** Why its members are not known for sure. */
  problem?: string;
  /** Why its storage is not known for sure. */
  unplaced?: string;
  /** Its `///` comment, as XML. */
  doc?: string;
}

export const keyOf = (name: string, arity: number): string => (arity ? `${name}\`${arity}` : name);

export const fullNameOf = ({ name, parent }: Scope): string => (parent?.name ? `${fullNameOf(parent)}.${name}` : name);

export function printType(type: TypeName): string {
  if (type.form === 'unsupported') return type.what;
  if (type.form === 'pointer') return 'void*';
  if (type.form === 'tuple') return `(${type.items.map((item) => printType(item.type)).join(', ')})`;
  if (type.form !== 'named') return printType(type.inner) + (type.form === 'array' ? '[]' : '?');
  return type.path
    .map(({ name, args }) => (args.length ? `${name}<${args.map(printType).join(', ')}>` : name))
    .join('.');
}

/** A fault in one declaration, which must not stop the others. */
export class Problem extends Error {
  /** `source` is the file and line at fault, if they are not those of the type or member being read. */
  constructor(
    message: string,
    readonly source?: string,
  ) {
    super(message);
  }
}

/** Runs a step, and gives the reason if it finds a fault. */
export function attempt<T>(step: () => T, otherwise: (reason: string, source?: string) => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof Problem) return otherwise(error.message, error.source);
    throw error;
  }
}
