import { ByteloomError, t, type Schema } from '@byteloom/core';
import type { IntegerKind } from '@byteloom/core/plugin';
import { tryPlace } from '../layout/placement.js';
import { settingsOf } from '../options.js';
import { Constants } from './constants.js';
import { hubOf } from './hubs/index.js';
import { messagePack } from './msgpack/index.js';
import { protobufNet } from './protobuf-net/index.js';
import { withDoc } from './docs.js';
import { recordOf } from './records.js';
import type { Declared, Resolver } from './resolve.js';
import { faulty, type Serializer } from './serializer.js';
import { attempt, Problem } from './syntax.js';
import type { Token } from './tokens.js';
import { withHints } from './usual-types.js';

const MAX_DEPTH = 150;
/** Generic types can name ever more instances of themselves. */
const MAX_INSTANCES = 2000;

/** The options of `parseCSharp` that bear on schemas, checked. */
export interface SchemaOptions {
  readonly exactTime: boolean;
  readonly contracts: readonly string[];
  readonly unions: boolean;
  readonly strict: boolean;
  readonly hubs: boolean;
}

/** Makes the schema of each declared type, once. */
export class Schemas {
  readonly constants: Constants;
  readonly serializers: readonly Serializer[];
  readonly built = new Map<string, { type: Declared; schema?: Schema }>();
  #depth = 0;
  #instances = 0;

  constructor(
    readonly resolver: Resolver,
    readonly options: SchemaOptions,
    /** All the code, for settings that are made outside declarations. */
    readonly files: readonly { readonly name: string | undefined; readonly tokens: readonly Token[] }[],
  ) {
    this.constants = new Constants(resolver);
    const formats = options.contracts.map((name) => (name === 'contractless' ? 'msgpack' : name));
    this.serializers = [messagePack, protobufNet].filter(({ format }) => formats.includes(format));
  }

  of(type: Declared): Schema {
    const known = this.built.get(type.id);
    if (known) return known.schema ?? t.lazy(() => known.schema!);
    if (this.#depth > MAX_DEPTH) throw new Problem(`types are nested more than ${MAX_DEPTH} deep`);
    if (type.bindings.size > 0 && ++this.#instances > MAX_INSTANCES)
      throw new Problem('generic types expand without end');
    const entry: { type: Declared; schema?: Schema } = { type };
    this.built.set(type.id, entry);
    const { doc, kind, constants } = type.scope.type!;
    this.#depth++;
    entry.schema = attempt(
      () => withDoc(this.#build(type), doc, kind === 'enum' ? constants : []),
      (reason, source = type.scope.type!.source) => faulty(t.struct([], { name: type.title }), `${source}: ${reason}`),
    );
    this.#depth--;
    return entry.schema;
  }

  #build(type: Declared): Schema {
    const { kind, problem } = type.scope.type!;
    if (kind === 'delegate') return withHints(t.u64, { type: 'nuint', reference: true });
    const schema =
      kind === 'enum'
        ? this.serializers.reduce((plain, each) => each.enumOf?.(type, plain, this) ?? plain, this.#enum(type))
        : (this.options.hubs && hubOf(type, this)) || withLenientUnion(recordOf(type, this));
    return problem ? faulty(schema, problem) : schema;
  }

  #enum(type: Declared): Schema {
    const width = this.constants.widthOf(type);
    if (!width) throw new Problem('an enum is stored as an integer type');
    const base = t[`${width.signed ? 'i' : 'u'}${width.bits}` as IntegerKind];
    // A member that cannot be worked out only loses its name: its number is read all the same.
    const members = [...type.scope.type!.constants].flatMap(([name, constant]) => {
      const value = attempt(
        () => this.constants.valueOf(constant),
        () => '',
      );
      return typeof value === 'string' ? [] : [[name, Number(value.value)] as const];
    });
    // An enum is a number, so one with members beyond 2^53 has to be a bigint.
    if (!members.every(([, value]) => Number.isSafeInteger(value))) return base;
    return withHints(t.enum(Object.fromEntries(members), base), { name: type.scope.name });
  }
}

/** In a union, the bytes of one member may be no value of another, such as text. Such a member is nullable. */
function withLenientUnion(schema: Schema): Schema {
  if (schema.kind !== 'struct' || !schema.fields.some(({ type }) => type.hints?.csharp?.offset !== undefined))
    return schema;
  const lenient = new Set<string>();
  for (const layout of ['marshal', 'memory'] as const) {
    const placed = tryPlace(schema, settingsOf({ layout, autoCharSet: 'unicode' }));
    if (placed instanceof ByteloomError || placed.shape.kind !== 'struct') continue;
    for (const { name, shape, overlaps } of placed.shape.members) if (overlaps && shape.partial) lenient.add(name);
  }
  if (lenient.size === 0) return schema;
  const fields = schema.fields.map(
    ({ name, type }) => [name, lenient.has(name) ? withHints(t.nullable(type), { implicitNull: true }) : type] as const,
  );
  return t.hint(t.struct(fields, { name: schema.name }), schema.hints!);
}
