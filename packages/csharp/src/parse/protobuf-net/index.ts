import { t, type Schema } from '@byteloom/core';
import { argument, find, typeArgument } from '../attributes.js';
import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty, type Serializer } from '../serializer.js';
import { Problem } from '../syntax.js';
import { membersOf } from './members.js';
import { schemaOf, wireStyleOf } from './types.js';

/** protobuf-net writes a subtype as a message inside its base. */
function subtypesOf(type: Declared, schemas: Schemas): [string, Schema][] {
  const { constants, resolver } = schemas;
  const { attributes, source } = type.scope.type!;
  return attributes
    .filter(({ name }) => name === 'ProtoInclude')
    .map((include) => {
      const name = typeArgument(include, 1, 'knowntype');
      const subtype = name && resolver.type(name, include.context, type.bindings);
      if (subtype?.form !== 'declared') throw new Problem('ProtoInclude needs the typeof a class');
      const number = constants.count(argument(include, 0, 'tag') ?? [], include.context, "ProtoInclude's number", 1);
      const part = t.nullable(schemas.of({ ...subtype, id: `${subtype.id} as part`, isPart: true }));
      const problem = `${source}: only protobuf-net writes a ProtoInclude. Parse with other contracts`;
      return [subtype.scope.name, faulty(t.hint(part, { protobuf: { number } }), problem, ['csharp', 'msgpack'])];
    });
}

/** The rules of protobuf-net. */
export const protobufNet: Serializer = {
  format: 'protobuf',
  contractOf({ type, line }, schemas) {
    const declaration = type.scope.type!;
    if (declaration.kind === 'interface' || !find(declaration.attributes, 'ProtoContract')) return undefined;
    const around = [...declaration.attributes, ...schemas.resolver.program.attributes];
    const base = line.at(-2)?.scope;
    const isInside = !type.isPart && base && find(base.type!.attributes, 'ProtoInclude');
    const problem = `${declaration.source}: protobuf-net writes it inside its base class. Use the schema of ${base?.name}`;
    return {
      hints: isInside ? { problem } : {},
      members: membersOf(declaration, schemas.constants),
      schemaOf: (held, member, isItem) =>
        schemaOf(held, isItem, wireStyleOf(member!, around, schemas.constants), schemas),
      extraFields: subtypesOf(type, schemas),
    };
  },
};
