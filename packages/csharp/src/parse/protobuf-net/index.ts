import type { Hints } from '@byteloom/core';
import { find } from '../attributes.js';
import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty, OMITTED, type Contract, type Serializer } from '../serializer.js';
import { attempt, Problem, type Member } from '../syntax.js';
import { keyOfType } from '../usual-types.js';
import { Arguments } from './arguments.js';
import { memberSchema } from './fields.js';
import { membersOf, type Numbered } from './members.js';
import { runtimeModelOf } from './runtime-model.js';
import { isContract, settingsOf } from './settings.js';
import { includesOf, pathTo, subtypeFields, type Include } from './subtypes.js';
import { tupleMembersOf } from './tuples.js';
import { checkUnknownBases, collectionBehind, fieldSchema, tupleItemSchema } from './types.js';
import type { Variant } from './variant.js';

const MAX_NUMBER = 2 ** 29 - 1;

const has = ({ scope }: Declared, attribute: string) => !!find(scope.type!.attributes, attribute);

/** Refuses a type whose bytes its attributes do not describe. */
function checkDescribed(type: Declared, schemas: Schemas): void {
  const settings = settingsOf(type, schemas);
  const custom = ['Surrogate', 'Serializer'].find((name) => settings.tokens(name));
  if (custom) {
    const advice =
      custom === 'Surrogate' ? "Use the surrogate's type in its place" : 'Declare a type that has the fields it writes';
    throw settings.problem(`a ${custom} decides the bytes of ${type.title}. ${advice}`);
  }
  settings.refuseReferences('AsReferenceDefault');
  runtimeModelOf(schemas).checkType(type.scope.name);
}

function checkNumbers(members: readonly Numbered[], includes: readonly Include[]): void {
  const names = new Map<number, string>();
  for (const { name, number, source } of [
    ...members.map(({ member, number }) => ({ ...member, number })),
    ...includes.map((include) => ({ ...include, name: include.subtype.title })),
  ]) {
    if (number < 1 || number > MAX_NUMBER)
      throw new Problem(`the number of ${name} must be from 1 to ${MAX_NUMBER}, found ${number}`, source);
    if (names.has(number))
      throw new Problem(`${names.get(number)} and ${name} both have number ${number}. Change one`, source);
    names.set(number, name);
  }
}

/** The type's own members and subtypes, inside the messages of the base classes on `path`. */
function messageContract(type: Declared, path: readonly Include[], schemas: Schemas): Contract {
  const includes = includesOf(type, schemas);
  const written = new Map<Member, [Numbered, Declared]>();
  const members = new Map<Member, Hints[string]>();
  [...path.map(({ base }) => base), type].forEach((owner, depth) => {
    checkDescribed(owner, schemas);
    const { problem } = owner.scope.type!;
    if (problem && owner !== type) throw new Problem(`its base class cannot be read: ${problem.replace(/\.$/, '')}`);
    const own = isContract(owner) ? membersOf(owner, schemas) : [];
    checkNumbers(own, owner === type ? includes : [path[depth]!]);
    for (const each of own) {
      written.set(each.member, [each, owner]);
      // A fixed array's list is built without `schemaOf`, so it needs to be told here not to pack.
      members.set(each.member, {
        number: each.number,
        part: depth || undefined,
        ...(!each.isPacked && { packed: false }),
      });
    }
  });
  const parts = path.map(({ number, subtype, group }) => ({ number, name: subtype.scope.name, group }));
  const taken = schemas.resolver.lineOf(type).flatMap(({ scope }) => scope.type!.members.map(({ name }) => name));
  return {
    hints: parts.length > 0 ? { parts } : {},
    members,
    schemaOf: (held, member, isItem) => memberSchema(held, ...written.get(member!)!, isItem, schemas),
    extraFields: subtypeFields(includes, taken, path.length || undefined, schemas),
    // A [DataContract] serves MessagePack too, and a layout, which may each have more members.
    unwritten: has(type, 'ProtoContract') ? undefined : OMITTED,
  };
}

function tupleContract(type: Declared, level: number | undefined, schemas: Schemas): Contract {
  return {
    hints: {},
    members: new Map(tupleMembersOf(type, schemas)!.map((member, k) => [member, { number: k + 1 }])),
    schemaOf: (held) => tupleItemSchema(held, { level }, schemas),
  };
}

function contractOf(type: Declared, schemas: Schemas): Contract | undefined {
  const collection = collectionBehind(type, schemas);
  // A class that only implements a collection's interface may have a layout, which a contract would replace.
  if (collection && (isContract(type) || !/^I[A-Z]/.test(keyOfType(collection)))) {
    checkDescribed(type, schemas);
    return {
      hints: {},
      members: new Map(),
      collection,
      schemaOf: (held) => fieldSchema(held, { level: 200 }, schemas),
    };
  }
  const path = pathTo(type, schemas);
  if (!isContract(type) && path.length === 0) {
    runtimeModelOf(schemas).checkType(type.scope.name);
    const base = schemas.resolver.lineOf(type).find((each) => has(each, 'ProtoContract') || has(each, 'DataContract'));
    if (!base || !schemas.options.strict) return undefined;
    throw new Problem(`a contract is not inherited. Add [ProtoContract], and a [ProtoInclude] for it on ${base.title}`);
  }
  checkUnknownBases(type, schemas);
  const isOwn = has(type, 'ProtoContract') || path.length > 0;
  if (!isOwn && has(type, 'MessagePackObject') && schemas.serializers.length > 1) {
    throw new Problem("it is taken for a MessagePack contract. Parse with contracts: ['protobuf']");
  }
  const contract = messageContract(type, path, schemas);
  if (!isOwn && contract.members.size + contract.extraFields!.length === 0 && type.scope.type!.members.length > 0) {
    const advice =
      'Give each an Order from 1, or add [ProtoContract(InferTagFromName = true)]. To number its fields in order, parse with contracts: []';
    throw new Problem(`protobuf-net writes none of its members, as none has a number. ${advice}`);
  }
  return contract;
}

/** The rules of protobuf-net. */
export const protobufNet: Serializer = {
  format: 'protobuf',
  contractOf({ type }, schemas) {
    const { original, tuple }: Variant = type;
    if (!original) return contractOf(type, schemas);
    return tuple ? tupleContract(original, tuple.level, schemas) : messageContract(original, [], schemas);
  },
  // protobuf-net 2 could send a member of an enum as another number.
  enumOf(type, schema, schemas) {
    const check = () => {
      if (settingsOf(type, schemas).flag('EnumPassthru')) return schema;
      for (const [name, constant] of type.scope.type!.constants) {
        const mark = new Arguments(find(constant.attributes ?? [], 'ProtoEnum'), schemas.constants);
        const sent = mark.number('Value');
        if (sent === undefined || schema.kind !== 'enum' || sent === schema.members[name]) continue;
        throw mark.problem(
          `ProtoEnum sends ${name} as ${sent}, which protobuf-net 3 dropped. Declare it as ${name} = ${sent}`,
        );
      }
      return schema;
    };
    return attempt(check, (reason, source) => faulty(schema, `${source}: ${reason}`, ['protobuf']));
  },
};
