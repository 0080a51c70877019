import { t, type Hints, type Schema } from '@byteloom/core';
import type { BaseClass } from '../hints.js';
import { argument, find } from './attributes.js';
import { withDoc } from './docs.js';
import {
  fixedArray,
  handleSchema,
  isHandle,
  schemaOfField,
  storedSchema,
  typeOfField,
  type Flavour,
} from './field-types.js';
import { memoryPackProblem } from './memory-pack.js';
import { mergedSchema, mergedWithStorage } from './merge.js';
import { missingMembers, missingStorage } from './partial-types.js';
import type { Declared, Type } from './resolve.js';
import type { Schemas } from './schemas.js';
import { faulty, OMITTED, type Contract, type ContractName, type Slot } from './serializer.js';
import { storageOf, structLayoutOf, type StructLayout } from './storage.js';
import { attempt, printType, Problem, type Attribute, type Member } from './syntax.js';
import { isExtended, isReference, untypedReason, withHints, withoutMark } from './usual-types.js';

const MARKS = { msgpack: 'MessagePackObject', protobuf: 'ProtoContract' } as const;

/** Library classes that have no [ProtoInclude]. */
const PLAIN_BASES = /^(Extensible|Exception|MonoBehaviour|ScriptableObject)$/;

/** Turns one struct, class, record or interface into a schema, with what its base classes declare. */
class RecordBuilder {
  readonly #declaration;
  /** The type and its base classes, the furthest first. */
  readonly #line: Declared[];
  readonly #slots: Slot[];
  readonly #contracts = new Map<ContractName, Contract>();
  /**
   * A type with no serializer's own attribute, such as a [DataContract], may as well be meant for a layout or for JSON.
   * Without `strict` it keeps all its fields, and has the members that are only serialized beside them.
   */
  readonly #keepsStorage: boolean;
  /** The first reason that each format cannot use the type. */
  readonly #problems = new Map<string, string>();

  constructor(
    readonly type: Declared,
    readonly schemas: Schemas,
  ) {
    this.#declaration = type.scope.type!;
    this.#line = schemas.resolver.lineOf(type).reverse();
    this.#slots = this.#line.flatMap((each) => each.scope.type!.members.map((member) => ({ member, type: each })));
    const isMarked = schemas.serializers.some(({ format }) => find(this.#declaration.attributes, MARKS[format]));
    this.#keepsStorage = !schemas.options.strict && !isMarked && !type.isPart;
  }

  get #hasLayout(): boolean {
    return this.#declaration.kind === 'struct' || !!find(this.#declaration.attributes, 'StructLayout');
  }

  #writersOf(member: Member): [ContractName, Contract][] {
    return [...this.#contracts].filter(([, { members }]) => members.has(member));
  }

  #stored(type: Type): Schema {
    const schema = storedSchema(type, this.schemas);
    const reason = !this.#hasLayout && untypedReason(type, this.schemas);
    if (reason) throw new Problem(reason);
    return schema;
  }

  #refuse(reason: string, ...formats: string[]): void {
    for (const format of formats)
      if (!this.#problems.has(format)) this.#problems.set(format, `${this.#declaration.source}: ${reason}`);
  }

  /** The one schema that serves each of these serializers. */
  #serialized(contracts: [ContractName, Contract][], type: Type, member?: Member, isItem = false): Schema {
    const { source } = member ?? this.#declaration;
    return mergedSchema(
      contracts.map(([format, contract]) => [format, () => contract.schemaOf(type, member, isItem)]),
      source,
      contracts.find(([, { isSecondary }]) => isSecondary)?.[0],
    );
  }

  #flavour(member: Member): Flavour {
    const writers = this.#writersOf(member);
    if (writers.length === 0) return { serialized: false, schemaOf: (type) => this.#stored(type) };
    const isStored = this.#keepsStorage && member.takesRoom;
    return {
      serialized: !isStored,
      schemaOf: (type, isItem) => {
        const allDecide = this.schemas.options.strict || isExtended(type);
        const deciders = writers.filter(([, { isSecondary }]) => allDecide || !isSecondary);
        const schema = this.#serialized(deciders, type, member, isItem);
        return attempt(
          () => {
            const stored = storedSchema(type, this.schemas);
            return isStored ? mergedWithStorage(stored, schema, member.source) : schema;
          },
          (reason) => faulty(schema, `${member.source}: ${reason}`, ['csharp']),
        );
      },
    };
  }

  #readContracts(): void {
    const record = { type: this.type, line: this.#line, slots: this.#slots };
    for (const serializer of this.schemas.serializers) {
      const contract = attempt(
        () => serializer.contractOf(record, this.schemas),
        (reason, source = this.#declaration.source) =>
          void this.#problems.set(serializer.format, `${source}: ${reason}`),
      );
      if (contract) this.#contracts.set(serializer.format, contract);
    }
    for (const [name, { isSecondary }] of this.#contracts) {
      const isAlone = ({ member }: Slot) => this.#writersOf(member).length === 1;
      if (!isSecondary || (this.#contracts.size > 1 && !this.#slots.some(isAlone))) continue;
      this.#contracts.delete(name);
      this.#refuse(`the serializers write different members of it. Parse with contracts: ['${name}']`, name);
    }
  }

  /** A base that is not in the sources may have fields. Only its name tells it from an interface. */
  #checkBases(): void {
    const { resolver, options } = this.schemas;
    const [first] = this.#line as [Declared];
    if (resolver.baseOf(first)) this.#refuse('its base classes never end', 'csharp', 'msgpack', 'protobuf');
    const [base] = first.scope.type!.kind === 'class' ? first.scope.type!.bases : [];
    if (base?.type.form === 'named' && !/^(I[A-Z]|[oO]bject$|EventArgs$)/.test(base.type.path.at(-1)!.name)) {
      const isInterface = attempt(
        () => resolver.type(base.type, base.context, first.bindings).form === 'declared',
        () => false,
      );
      const reason = `the base class ${printType(base.type)} is not known. Add the file that declares it`;
      if (!isInterface) this.#refuse(reason, 'csharp', 'msgpack');
      // protobuf-net writes a class inside its base if that has a [ProtoInclude], and otherwise ignores the base.
      const mayInclude =
        options.strict && !PLAIN_BASES.test(base.type.path.at(-1)!.name) && !resolver.collectionOf(first);
      if (!isInterface && mayInclude)
        this.#refuse(`${reason}, or if it has no [ProtoInclude], an empty one`, 'protobuf');
    }
    for (const { scope } of this.#line.slice(0, -1))
      if (scope.type!.problem) this.#refuse(scope.type!.problem, 'csharp', 'msgpack');
  }

  /** Refuses a type whose bytes are decided by code that is not in the sources. */
  #checkParts(): void {
    const line = this.#line.map(({ scope }) => scope);
    const { resolver, options } = this.schemas;
    // With no contracts, the caller has said that no serializer wrote the bytes.
    const packed = options.contracts.length > 0 ? memoryPackProblem(this.type, resolver) : undefined;
    const members = missingMembers(line);
    const problems = { csharp: packed ?? missingStorage(line, options.strict), msgpack: members, protobuf: members };
    for (const [format, problem] of Object.entries(problems)) {
      if (problem && !this.#problems.has(format)) this.#problems.set(format, problem);
    }
  }

  /** A field that is only stored is null in a message, and not a made-up zero. A layout's values stay as they are. */
  #optional(schema: Schema, member: Member, type: Type): Schema {
    if (!this.#keepsStorage || this.#contracts.size === 0 || /^(nullable|any)$/.test(schema.kind)) return schema;
    const staysPlain = this.#writersOf(member).length > 0 || (this.#hasLayout && !isReference(withoutMark(type)));
    return staysPlain ? schema : withHints(t.nullable(schema), { implicitNull: true });
  }

  #field({ member, type: owner }: Slot, explicit: boolean): Schema {
    const { resolver, constants } = this.schemas;
    const { source } = member;
    const hints: Record<string, Hints[string]> = {};
    let schema = attempt(
      () => {
        const storage = storageOf(member, constants);
        const typed = () => {
          const type = typeOfField(member.type, storage, (name) => resolver.type(name, member.context, owner.bindings));
          const isInterop = !!find(owner.scope.type!.attributes, 'StructLayout');
          return this.#optional(schemaOfField(type, storage, this.#flavour(member), isInterop), member, type);
        };
        const field = isHandle({ member, type: owner }, this.schemas) ? handleSchema(source) : typed();
        const reason = explicit
          ? 'LayoutKind.Explicit needs a FieldOffset on every field'
          : 'FieldOffset needs LayoutKind.Explicit';
        const unplaced = explicit === (storage.offset === undefined) ? `${source}: ${reason}` : undefined;
        return withHints(field, { source, offset: storage.offset, ...(unplaced && { unplaced }) });
      },
      // MessagePack describes itself, so it can still read the value.
      (reason, at = source) => faulty(t.any, `${at}: ${reason}`, ['csharp', 'protobuf']),
    );
    for (const [name, { members, unwritten }] of this.#contracts) {
      const problem = `${source}: only the other serializer writes this member. Parse with contracts: ['${name}']`;
      hints[name] = members.get(member) ?? (this.#keepsStorage ? OMITTED : unwritten) ?? { problem };
    }
    if (this.#keepsStorage && !member.takesRoom) hints.csharp = { omit: true };
    if (this.#contracts.size > 0) schema = t.hint(schema, hints);
    return withDoc(schema, member.doc);
  }

  /** The members that the serializers write, or with none, those that take room. */
  #chosen(): Slot[] {
    const stored = this.#slots.filter(({ member }) => member.takesRoom);
    if (this.#contracts.size === 0) return stored;
    const written = this.#slots.filter(({ member }) => this.#writersOf(member).length > 0);
    if (this.#keepsStorage) return this.#slots.filter((slot) => slot.member.takesRoom || written.includes(slot));
    // A serializer that can pass over a member leaves a struct its layout.
    const canOmit = [...this.#contracts.values()].every(({ unwritten }) => unwritten);
    if (this.#hasLayout && canOmit && written.every(({ member }) => member.takesRoom)) return stored;
    const odd = this.#slots.find((slot) => slot.member.takesRoom !== written.includes(slot));
    if (odd)
      this.#refuse(
        `${odd.member.name} is either stored or serialized, but not both. Parse with contracts: []`,
        'csharp',
      );
    return written;
  }

  #unplaced(layouts: readonly StructLayout[]): string | undefined {
    for (const [k, { scope }] of this.#line.entries()) {
      const { source, unplaced, parts, attributes } = scope.type!;
      const { kind } = layouts[k]!;
      const what = find(attributes, 'StructLayout') ? 'LayoutKind.Auto' : 'a class without [StructLayout]';
      if (unplaced) return unplaced;
      if (kind === 'Auto')
        return (
          memoryPackProblem(this.type, this.schemas.resolver) ??
          `${source}: ${what} has no defined layout. Use LayoutKind.Sequential, or pass layout: 'binary-writer'`
        );
      if (kind === 'Explicit' && this.#line.length > 1)
        return `${source}: runtimes disagree on LayoutKind.Explicit with a base class. Use one type`;
      if (kind === 'Sequential' && parts > 1)
        return `${source}: fields in several partial declarations have no defined order. Put them in one`;
    }
    return undefined;
  }

  #inlineArray(attribute: Attribute, { pack, charSet }: StructLayout): Schema {
    const { resolver, constants } = this.schemas;
    const [slot, ...others] = this.#slots.filter(({ member }) => member.takesRoom);
    if (!slot || others.length > 0) throw new Problem('an InlineArray has exactly one field');
    const length = constants.count(
      argument(attribute, 0, 'length') ?? [],
      attribute.context,
      "the InlineArray's length",
      1,
    );
    const { member } = slot;
    const [item, storage] = [
      resolver.type(member.type, member.context, this.type.bindings),
      storageOf(member, constants),
    ];
    const array = storage.length
      ? withHints(t.list(this.#field(slot, false), length), { array: 'InlineArray' })
      : fixedArray(item, length, 'InlineArray', this.#flavour(member), storage.marshalAs);
    return withHints(array, { pack, charSet: charSet ?? 'ansi', source: this.#declaration.source });
  }

  /** The schema of a type that has no members of its own to write. */
  #withoutMembers(): Schema | undefined {
    const { kind, source } = this.#declaration;
    const contracts = [...this.#contracts];
    const collections = contracts.filter(([, { collection }]) => collection);
    if (collections.length > 0 && collections.length === contracts.length) {
      const schema = this.#serialized(collections, collections[0]![1].collection!);
      const others = ['csharp', 'msgpack', 'protobuf'].filter(
        (format) => !collections.some(([name]) => name === format),
      );
      const bare = schema.kind === 'nullable' ? schema.inner : schema;
      return faulty(bare, `${source}: a class that derives from a collection has no layout. Use an array`, others);
    }
    for (const [name] of collections)
      this.#refuse(`only one serializer writes it as a collection. Parse with contracts: ['${name}']`, name);
    if (kind !== 'interface' || this.#contracts.has('protobuf')) return undefined;
    return faulty(t.any, `${source}: an interface has no layout. Use a struct`, ['csharp', 'protobuf']);
  }

  build(): Schema {
    const { constants, resolver } = this.schemas;
    const layouts = this.#line.map(({ scope }) => structLayoutOf(scope.type!, resolver.program.attributes, constants));
    const inline = find(this.#declaration.attributes, 'InlineArray');
    if (inline) return this.#inlineArray(inline, layouts.at(-1)!);
    this.#readContracts();
    let schema = this.#withoutMembers() ?? this.#struct(layouts);
    for (const [, contract] of [...this.#contracts].reverse()) schema = contract.root?.(schema) ?? schema;
    for (const [format, problem] of this.#problems) schema = faulty(schema, problem, [format]);
    return schema;
  }

  #struct(layouts: readonly StructLayout[]): Schema {
    const { kind, ...layout } = layouts.at(-1)!;
    this.#checkBases();
    this.#checkParts();
    const slots = this.#chosen();
    const taken = new Set<string>();
    // A member that hides one of its base keeps the plain name, and the hidden one gets its class's before it.
    const names = slots
      .toReversed()
      .map(({ member: { name }, type }) => (taken.size < taken.add(name).size ? name : `${type.scope.name}.${name}`));
    const fields = slots.map((slot): [string, Schema] => [names.pop()!, this.#field(slot, kind === 'Explicit')]);
    for (const { extraFields = [] } of this.#contracts.values()) {
      for (const [name, field] of extraFields)
        fields.push([name, withHints(field, { omit: this.#keepsStorage || undefined })]);
    }
    const twice = fields.find(
      ([name], k) => (name.includes('.') || k >= slots.length) && fields.findIndex(([other]) => other === name) < k,
    );
    const hidesOwn = slots.find(({ member, type }, k) => type === this.#line.at(-1) && fields[k]![0] !== member.name);
    if (twice || hidesOwn) throw new Problem(`${hidesOwn?.member.name ?? twice![0]} is declared twice`);

    const bases = this.#line.slice(0, -1).map((type, k): BaseClass => {
      const { pack, size, charSet } = layouts[k]!;
      return {
        fields: slots.filter((slot) => slot.type === type && slot.member.takesRoom).length,
        pack,
        size,
        charSet,
      };
    });
    let schema: Schema = withHints(t.struct(fields, { name: this.type.title }), {
      ...layout,
      source: this.#declaration.source,
      bases: bases.length > 0 ? bases : undefined,
      reference: this.#declaration.kind === 'class' || undefined,
      unplaced: this.#unplaced(layouts),
    });
    for (const [name, { hints }] of this.#contracts) schema = t.hint(schema, { [name]: hints });
    return schema;
  }
}

export const recordOf = (type: Declared, schemas: Schemas): Schema => new RecordBuilder(type, schemas).build();
