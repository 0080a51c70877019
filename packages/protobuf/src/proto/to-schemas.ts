import { t, type Schema } from '@byteloom/core';
import { asLimit, checkChoice, isNumberKind, type LeafNode } from '@byteloom/core/plugin';
import { defaultOf } from '../model/defaults.js';
import type { ProtobufHints } from '../model/hints.js';
import { refuse } from '../model/refuse.js';
import { MAX_FIELD_NUMBER, MAX_ITEM_NUMBER, SCALARS, type ScalarName } from '../model/types.js';
import type { FieldDescriptor, LinkedFile } from './descriptor.js';
import { defaultHint } from './literals.js';
import { lastPart, Symbols, withFeatures, type Declared } from './symbols.js';
import { scalarSchema, wellKnownSchema } from './well-known.js';

export interface ImportOptions {
  /** `false` keeps Timestamp, Duration, the wrappers and protobuf-net's types as plain messages. */
  wellKnown?: boolean;
  /** `true` reads a timestamp as a bigint of its exact unit, and not as a Date. */
  exactTime?: boolean;
  /** `true` reads an absent field that declares `[default = …]` as that value, and not as null. */
  defaults?: boolean;
  /** `true` keeps the comments of types, fields and enum values, as the hint `doc`. */
  docs?: boolean;
  /** `true` reads a repeated number as a TypedArray, and not as an Array. */
  typedArrays?: boolean;
}

/** The names in `ImportOptions`. */
export const IMPORT_OPTIONS = ['wellKnown', 'exactTime', 'defaults', 'docs', 'typedArrays'];

interface Member extends Declared<FieldDescriptor> {
  readonly oneof?: string;
}

/** Types that reuse one another grow exponentially when written out, so one with more fields than this is shared. */
const MAX_INLINED = 500;

const hinted = (schema: Schema, hints: ProtobufHints) => t.hint(schema, { protobuf: { ...hints } });

function enumOf({ fullName, node, file }: Declared): Schema {
  const [name, number] = Object.entries(node.values!).find(([, value]) => (value | 0) !== value) ?? [];
  if (name) throw refuse(`${file.name}: ${fullName}.${name} is ${number}, which does not fit an int32`);
  return hinted(t.enum(node.values!), { name: fullName });
}

class Converter {
  readonly #schemas = new Map<string, Schema>();
  /** For each message begun, the number of fields in it and in all that it holds directly. */
  readonly #sizes = new Map<string, number>();
  readonly #extensions = new Map<string, Member[]>();

  constructor(
    private readonly symbols: Symbols,
    private readonly options: Required<ImportOptions>,
  ) {
    for (const extension of symbols.extensions.values()) {
      // A built-in file of options does not load descriptor.proto just to extend it.
      if (extension.file.unlisted && !symbols.resolve(extension.node.extend!, extension)) continue;
      const { fullName } = this.#find(extension.node.extend!, extension);
      this.#extensions.set(fullName, [...(this.#extensions.get(fullName) ?? []), extension]);
    }
  }

  #find(name: string, user: Declared): Declared {
    const found = this.symbols.resolve(name, user);
    if (found) return found;
    throw refuse(
      `${user.file.name}: there is no type ${name}, which ${user.fullName} uses`,
      'Check its spelling and the imports.',
    );
  }

  schemaOf(type: Declared): Schema {
    const { fullName, node } = type;
    if (!this.#schemas.has(fullName)) {
      this.#schemas.set(fullName, this.#documented(node.values ? enumOf(type) : this.#message(type), type));
    }
    return this.#schemas.get(fullName)!;
  }

  #commentOn({ fullName, file }: Declared, member = ''): string | undefined {
    return this.options.docs ? file.comments?.().get(fullName + member) : undefined;
  }

  /** A type with its comment, and those of its values if it is an enum. */
  #documented(schema: Schema, type: Declared): Schema {
    const text = this.#commentOn(type);
    const values = Object.keys(type.node.values ?? {}).map(
      (name) => [name, this.#commentOn(type, `.${name}`)] as const,
    );
    const commented = values.filter((value): value is [string, string] => value[1] !== undefined);
    const members = commented.length > 0 ? Object.fromEntries(commented) : undefined;
    return text || members ? t.hint(schema, { doc: { text, members } }) : schema;
  }

  /** Hints are gathered through a field to its type, so a field with no comment must not take on the type's. */
  #documentedField(schema: Schema, member: Member): Schema {
    const { type, keyType, rule } = member.node;
    const held = keyType || rule === 'repeated' ? undefined : this.symbols.resolve(type, member);
    const text = this.#commentOn(member) ?? (held && this.#commentOn(held) && '');
    return text === undefined ? schema : t.hint(schema, { doc: { text } });
  }

  #message({ fullName, node, features, file }: Declared): Schema {
    const own = Object.entries(node.fields!).map(([key, field]): Member => {
      const [oneof, group] = Object.entries(node.oneofs ?? {}).find(([, { oneof }]) => oneof.includes(key)) ?? [];
      return {
        fullName: `${fullName}.${field.protoName ?? key}`,
        node: field,
        features: withFeatures(file, withFeatures(file, features, group?.options), field.options),
        file,
        oneof,
      };
    });
    const members = [...own, ...(this.#extensions.get(fullName) ?? [])];
    this.#sizes.set(fullName, members.length);
    const fields = members.map((member) => this.#field(member, fullName));
    const named = fields.map(([name, schema], k) => {
      const clashes = k >= own.length && fields.some(([other], j) => j !== k && other === name);
      const member = members[k]!;
      return [
        clashes ? `[${member.fullName}]` : name,
        this.options.docs ? this.#documentedField(schema, member) : schema,
      ] as const;
    });
    const struct = t.struct(named, { name: fullName });
    return node.options?.message_set_wire_format ? hinted(struct, { messageSet: true }) : struct;
  }

  /** A message as a field of `owner` holds it. */
  #reference(type: Declared, owner: string): Schema {
    const { fullName } = type;
    const core = this.options.wellKnown && wellKnownSchema(type, this.options.exactTime);
    if (core) return core;
    const closesCycle = this.#sizes.has(fullName) && !this.#schemas.has(fullName);
    const schema = closesCycle ? undefined : this.schemaOf(type);
    const size = this.#sizes.get(fullName) ?? 0;
    if (!schema || size > MAX_INLINED) return t.lazy(() => this.#schemas.get(fullName)!);
    this.#sizes.set(owner, this.#sizes.get(owner)! + size);
    return schema;
  }

  #field(member: Member, owner: string): [string, Schema] {
    const { node, features, oneof, fullName, file } = member;
    const { id: number, rule, keyType, options = {} } = node;
    const isItem = this.symbols.types.get(owner)!.node.options?.message_set_wire_format;
    const most = isItem ? MAX_ITEM_NUMBER : MAX_FIELD_NUMBER;
    if (number < 1 || number > most) {
      throw refuse(`${file.name}: ${fullName} has number ${number}, which is not from 1 to ${most}`);
    }
    const type = Object.hasOwn(SCALARS, node.type) ? undefined : this.#find(node.type, member);
    const value = type ? this.#reference(type, owner) : scalarSchema(node.type as ScalarName);
    const name = lastPart(fullName);
    if (keyType) return [name, hinted(t.map(scalarSchema(keyType as ScalarName), value), { number })];

    const isMessage = type?.node.fields !== undefined;
    const group = (isMessage && (node.isGroup || features.message_encoding === 'DELIMITED')) || undefined;
    if (rule === 'repeated') {
      const packable = !isMessage && value.kind !== 'string' && value.kind !== 'bytes';
      const packed = options.packed ?? features.repeated_field_encoding === 'PACKED';
      const isTyped = this.options.typedArrays && !type && isNumberKind(value.kind);
      const list = isTyped ? t.vector(value as typeof t.f64) : t.list(value);
      return [name, hinted(list, { number, group, packed: packable ? packed : undefined })];
    }
    const fallback = isMessage ? undefined : defaultFor(member, value as LeafNode);
    const hints = { number, group, oneof, default: fallback };
    if (rule === 'required' || features.field_presence === 'LEGACY_REQUIRED') {
      return [name, hinted(value, { ...hints, required: true })];
    }
    const explicit = isMessage || oneof || node.extend || rule === 'optional';
    const implicit = features.field_presence === 'IMPLICIT' && !explicit;
    const defaulted = this.options.defaults && fallback !== undefined && !oneof;
    return [name, hinted(implicit || defaulted ? value : t.nullable(value), hints)];
  }
}

function defaultFor({ node, file, fullName }: Member, type: LeafNode): ProtobufHints['default'] {
  const raw = node.options?.default;
  if (raw === undefined) return undefined;
  const literal = String(raw);
  try {
    const hint = type.kind === 'enum' ? type.members[literal]! : defaultHint(literal, type.kind);
    defaultOf(type, hint);
    return hint;
  } catch {
    throw refuse(`${file.name}: ${literal} is not a valid default for ${fullName}`);
  }
}

/** The messages and enums of files that each follow their imports. The last file's come first. */
export function toSchemas(files: readonly LinkedFile[], options: ImportOptions): Record<string, Schema> {
  const flag = (name: keyof ImportOptions, usual: boolean) => checkChoice(name, options[name] ?? usual, [true, false]);
  const symbols = new Symbols(files);
  const converter = new Converter(symbols, {
    wellKnown: flag('wellKnown', true),
    exactTime: flag('exactTime', false),
    defaults: flag('defaults', false),
    docs: flag('docs', false),
    typedArrays: flag('typedArrays', false),
  });
  const order = new Map(files.map((file, index) => [file, index]));
  const types = [...symbols.types.values()].sort((a, b) => order.get(b.file)! - order.get(a.file)!);
  try {
    const listed = types.filter(({ file }) => !file.unlisted);
    const schemas = Object.fromEntries(listed.map((type) => [type.fullName, converter.schemaOf(type)]));
    for (const type of types) {
      if (type.file.unlisted) Object.defineProperty(schemas, type.fullName, { value: converter.schemaOf(type) });
    }
    return schemas;
  } catch (error) {
    throw asLimit(error);
  }
}
