import { t, type Hints } from '@byteloom/core';
import { argument, find, own } from '../attributes.js';
import type { Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty, OMITTED, type Contract, type RecordType, type Serializer } from '../serializer.js';
import { attempt, Problem, type Member } from '../syntax.js';
import { keyOfType, untypedReason } from '../usual-types.js';
import { collectionOf, collectionSchema } from './collections.js';
import { constructorMembers } from './constructors.js';
import { defaultHints } from './defaults.js';
import { checkNoFormatter, formatterOf } from './formatters.js';
import { attributesOf, keysOf, type Style } from './members.js';
import { schemaOf } from './types.js';
import { unionOf } from './unions.js';

const NO_MEMBERS = { hints: {}, members: new Map() };

/** The library's resolvers are tried in this order. */
function styleOf({ type, line }: RecordType, { options, constants }: Schemas): Style | undefined {
  const { kind, attributes } = type.scope.type!;
  if (kind === 'interface') return undefined;
  const inherited = line.toReversed().flatMap(({ scope }) => scope.type!.attributes);
  const object = find(inherited, 'MessagePackObject');
  if (object) {
    const isTrue = (...keys: (number | string)[]) => {
      const tokens = argument(object, ...keys);
      return !!tokens && constants.lastWord(tokens, object.context) === 'true';
    };
    if (!isTrue(0, 'keyaspropertyname')) return 'Key';
    if (!isTrue('allowprivate')) return 'name';
    throw new Problem('AllowPrivate with keyAsPropertyName is not read. Give each member a [Key]', object.source);
  }
  if (find(attributes, 'DataContract')) return 'DataMember';
  return options.contracts.includes('contractless') ? 'name' : undefined;
}

function objectContract(record: RecordType, style: Style, schemas: Schemas): Contract {
  const { layout, keys } = keysOf(record, style, schemas);
  const passed = constructorMembers(record, keys, schemas);
  const members = new Map<Member, Hints[string]>();
  const formOf = (member: Member) => formatterOf(attributesOf(member, record, style), schemas);
  const untyped = (type: Type) => (style === 'DataMember' ? undefined : untypedReason(type, schemas));
  // MessagePack 2.5 leaves such a member out of a map. Other versions and resolvers write it.
  const isReadOnly = (member: Member) =>
    style === 'name' &&
    member.setter !== 'public' &&
    !passed.has(member) &&
    (member.isPublic || !find(own(member), 'Key'));
  for (const [slot, key] of keys) {
    const { member } = slot;
    const mark = find(own(member), 'Key');
    if (schemas.options.strict && isReadOnly(member)) continue;
    // Other versions of the library, and of this one, go by the name that is not the key.
    const other = style === 'name' ? argument(mark, 0, 'x') : undefined;
    const alias = other ? schemas.constants.value(other, member.context, `the Key of ${member.name}`) : member.name;
    // An untyped member has no `default`.
    const isUntyped = attempt(
      () => !!untyped(schemas.resolver.type(member.type, member.context, slot.type.bindings)),
      () => true,
    );
    members.set(member, {
      key,
      alias: typeof key === 'string' && typeof alias === 'string' && alias !== key ? alias : undefined,
      ...(isUntyped ? { required: true } : defaultHints(slot, record, passed, schemas)),
      ...attempt<Hints[string]>(
        () => (formOf(member), {}),
        (reason, source) => ({ problem: `${source}: ${reason}` }),
      ),
    });
  }
  return {
    hints: { layout, dotnetDefaults: true },
    members,
    // The default schema of a [DataContract] also serves protobuf-net and a struct's layout, which may need more members.
    unwritten: style === 'DataMember' && schemas.serializers.length > 1 ? OMITTED : undefined,
    schemaOf(type, member, isItem) {
      const reason = untyped(type);
      if (reason) return faulty(t.any, `${member!.source}: ${reason}`, ['csharp']);
      const schema = schemaOf(type, schemas, formOf(member!));
      // Only the AllowPrivate resolvers write such a member. The others leave nil, or nothing, in its place.
      const isHidden = style === 'DataMember' && !member!.isPublic;
      const mayLack = (isHidden || isReadOnly(member!)) && !isItem && !/^(nullable|any)$/.test(schema.kind);
      return mayLack ? t.hint(t.nullable(schema), { csharp: { implicitNull: true } }) : schema;
    },
  };
}

/** The rules of MessagePack-CSharp. */
export const messagePack: Serializer = {
  format: 'msgpack',

  contractOf(record, schemas) {
    const { type, line } = record;
    const { attributes, kind } = type.scope.type!;
    if (type.isPart) return undefined;
    for (const { scope } of line) formatterOf(scope.type!.attributes, schemas);
    checkNoFormatter(type, schemas);

    const style = styleOf(record, schemas);
    // A struct that no serializer is known to write keeps its layout, whatever it implements.
    const collection = style || kind === 'class' ? collectionOf(type, schemas) : undefined;
    // So does a class that only implements a collection's interface, unless `strict` gives it to the serializers.
    if (collection && !style && !schemas.options.strict && /^I[A-Z]/.test(keyOfType(collection)))
      throw new Problem(`MessagePack writes it as its ${collection.title}. Parse with strict: true`);
    if (collection) return { ...NO_MEMBERS, collection, schemaOf: () => collectionSchema(type, collection, schemas) };
    if (find(attributes, 'Union')) return { ...NO_MEMBERS, schemaOf: () => t.any, root: () => unionOf(type, schemas) };
    const isSecondary = style === 'DataMember' && !!find(attributes, 'ProtoContract') && schemas.serializers.length > 1;
    return style && { ...objectContract(record, style, schemas), isSecondary };
  },

  enumOf(type, schema, schemas) {
    const { attributes, constants, source } = type.scope.type!;
    const hints = () => {
      checkNoFormatter(type, schemas);
      const as = formatterOf(attributes, schemas);
      if (schema.kind !== 'enum' && as === 'name') throw new Problem('its members are beyond 2^53, so have no names');
      if (schema.kind !== 'enum') return {};
      const names = Object.keys(schema.members).flatMap((name) => {
        const mark = find(constants.get(name)!.attributes ?? [], 'EnumMember');
        const tokens = argument(mark, 'value');
        const isGiven = tokens && tokens[0]?.text !== 'null';
        return isGiven ? [[name, schemas.constants.value(tokens, mark!.context, `the Value of ${name}`)] as const] : [];
      });
      return {
        as,
        // SignalR puts the resolver for names before the contractless one.
        layout: schemas.options.contracts.includes('contractless') ? 'name' : undefined,
        flags: find(attributes, 'Flags') ? true : undefined,
        names: names.length > 0 ? Object.fromEntries(names) : undefined,
      };
    };
    return attempt(
      () => {
        const msgpack = hints();
        return Object.values(msgpack).some(Boolean) ? t.hint(schema, { msgpack }) : schema;
      },
      (reason, at = source) => faulty(schema, `${at}: ${reason}`, ['msgpack']),
    );
  },
};
