import type { Schema, StructNode } from '@byteloom/core';
import type { DecodeGenerator, EncodeGenerator, Sink, Source } from '@byteloom/core/plugin';
import { isRecursive, unwrap, type BareNode, type Decoder, type Encoder } from '@byteloom/core/runtime';
import type { Absent } from './decode/absent.js';
import { nullableDecoder } from './decode/scalars.js';
import { nullableEncoder } from './encode/scalars.js';
import { formOf, type Form } from './forms.js';
import type { Dialect } from './options.js';

/** What a part is given to make a coder. */
export interface Context<Coder> {
  readonly form: Form;
  readonly dialect: Dialect;
  readonly parts: Parts;
  /** For a record or a union: the fields that are not skipped, if only some. */
  readonly columns: ReadonlySet<string> | undefined;
  /** The coder of a type inside. `present` rules null out. */
  coderOf(schema: Schema, present?: boolean): Coder;
}

/** The plain coders of some types. A generated module imports only the parts that its schema needs. */
export interface Part<Type = BareNode> {
  decoder(type: Type, context: Context<Decoder>): Decoder;
  encoder(type: Type, context: Context<Encoder>): Encoder;
}

const PART_OF_KIND = {
  bool: 'bools',
  string: 'texts',
  uuid: 'texts',
  decimal: 'decimals',
  bytes: 'binaries',
  enum: 'enums',
  timestamp: 'timestamps',
  any: 'untyped',
  list: 'lists',
  vector: 'vectors',
  map: 'maps',
  struct: 'records',
} as const;

function partOf(type: BareNode, form: Form) {
  if (form === 'native') return type.kind === 'timestamp' ? 'dateTimes' : 'natives';
  if (form === 'fixed') return 'fixedIntegers';
  if (form === 'day-number') return 'dayNumbers';
  if (form === 'union') return 'unions';
  if (type.kind === 'list' && type.item.kind === 'u8') return 'vectors';
  return type.kind in PART_OF_KIND ? PART_OF_KIND[type.kind as keyof typeof PART_OF_KIND] : 'numbers';
}

export type PartName = ReturnType<typeof partOf>;

/** For each part, and for the two wrappers: what writes the code of one of its plain coders. */
export type Emitters<Code, End> = {
  readonly [Name in PartName | 'nullable' | 'called']?: (code: Code, end: End, coder: never, type: never) => void;
};

/** Everything that a bundle may leave out. */
export type Parts = Readonly<Record<PartName, Part<never>>> & {
  readonly defaults: (field: Schema) => Absent;
  /** A module's hints were checked when it was written. */
  readonly checkForm?: (schema: Schema, dialect: Dialect) => void;
  readonly checkKeys?: (struct: StructNode, form: Form) => void;
  /** Lets the codec's extension handlers read a typed value. A module has no handlers. */
  readonly handled?: (inner: Decoder, schema: Schema, dialect: Dialect) => Decoder;
  /** Only where code is generated. */
  readonly emitters?: {
    readonly decoder: Emitters<DecodeGenerator, Sink>;
    readonly encoder: Emitters<EncodeGenerator, Source>;
    row(code: DecodeGenerator, into: Sink, value: Decoder, dialect: Dialect): void;
  };
};

type Side = 'decoder' | 'encoder';

interface Wrappers<Coder> {
  nullable(inner: Coder, type: BareNode, dialect: Dialect): Coder;
  /** The same coder, for a type that contains itself and so gets a generated function of its own. */
  called(inner: Coder): Coder;
  /** A finished coder, as the types around it use it. */
  outer?(inner: Coder, schema: Schema, dialect: Dialect): Coder;
}

/** The coder of a schema. Each type inside gets one, however often it occurs. */
function coderFor<Coder extends object>(
  side: Side,
  wrappers: Wrappers<Coder>,
  root: Schema,
  dialect: Dialect,
  parts: Parts,
  columns?: ReadonlySet<string>,
): Coder {
  const made = new Map<BareNode, Map<Form, Coder>>();
  const nullables = new Map<Coder, Coder>();

  const outer = (coder: Coder, schema: Schema) => wrappers.outer?.(coder, schema, dialect) ?? coder;

  function emitting(name: keyof Emitters<never, never>, coder: Coder, type: BareNode): Coder {
    const emitter = parts.emitters?.[side][name];
    if (!emitter) return coder;
    return Object.assign(coder, {
      emit: (code: never, end: never) => emitter(code, end, coder as never, type as never),
    });
  }

  function fill(coder: Coder, type: BareNode, form: Form, columns?: ReadonlySet<string>): Coder {
    if (type.kind === 'struct') parts.checkKeys?.(type, form);
    const name = partOf(type, form);
    const context = { form, dialect, parts, columns, coderOf };
    return emitting(name, Object.assign(coder, parts[name][side](type as never, context as never)), type);
  }

  function orNull(inner: Coder, type: BareNode): Coder {
    const coder = wrappers.nullable(inner, type, dialect);
    return coder === inner ? inner : emitting('nullable', coder, type);
  }

  function coderOf(schema: Schema, present?: boolean): Coder {
    const { type, nullable } = unwrap(schema);
    parts.checkForm?.(schema, dialect);
    const form = formOf(schema, dialect);
    const forms = made.get(type) ?? made.set(type, new Map()).get(type)!;
    // The coder is listed before it is filled in, so that a type that contains itself finds it.
    const bare = forms.get(form) ?? fill(forms.set(form, {} as Coder).get(form)!, type, form);
    const coder = isRecursive(schema) ? emitting('called', wrappers.called(bare), type) : bare;
    if (!nullable || present) return outer(coder, type);
    return outer(nullables.get(coder) ?? nullables.set(coder, orNull(coder, type)).get(coder)!, schema);
  }

  const { type, nullable } = unwrap(root);
  if (!columns || type.kind !== 'struct') return coderOf(root);
  const projected = fill({} as Coder, type, formOf(root, dialect), columns);
  return outer(nullable ? orNull(projected, type) : projected, root);
}

const DECODING: Wrappers<Decoder> = {
  nullable: nullableDecoder,
  called: (inner) => ({ name: inner.name, inner, read: (reader) => inner.read(reader) }),
};

const ENCODING: Wrappers<Encoder> = {
  nullable: nullableEncoder,
  called: (inner) => ({ name: inner.name, inner, write: (writer, value) => inner.write(writer, value) }),
};

/** For a record, fields outside `columns` are skipped. */
export const decoderFor = (schema: Schema, dialect: Dialect, parts: Parts, columns?: ReadonlySet<string>): Decoder =>
  coderFor('decoder', { ...DECODING, outer: parts.handled }, schema, dialect, parts, columns);

export const encoderFor = (schema: Schema, dialect: Dialect, parts: Parts): Encoder =>
  coderFor('encoder', ENCODING, schema, dialect, parts);
