import { t, type Schema } from '@byteloom/core';
import { find } from '../attributes.js';
import type { Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty, type Serializer } from '../serializer.js';
import { tupleItemsOf, usualSchema, withNull, withoutMark } from '../usual-types.js';
import { msgpackContract } from './members.js';

function present(type: Type, schemas: Schemas): Schema {
  const schema = usualSchema(type, schemas, (part, role) => (role === 'key' ? present : schemaOf)(part, schemas));
  return tupleItemsOf(type) ? t.hint(schema, { msgpack: { layout: 'array' } }) : schema;
}

const schemaOf = (type: Type, schemas: Schemas): Schema => withNull(type, present(withoutMark(type), schemas));

/** The rules of MessagePack-CSharp. */
export const messagePack: Serializer = {
  format: 'msgpack',
  contractOf({ type, slots }, schemas) {
    const declaration = type.scope.type!;
    const isUnion = find(declaration.attributes, 'Union');
    if (!isUnion && !find(declaration.attributes, 'MessagePackObject')) return undefined;
    const problem = `${declaration.source}: a [Union] has no layout. Use one of its types`;
    return {
      ...msgpackContract(
        declaration,
        slots.map(({ member }) => member),
        schemas.constants,
      ),
      schemaOf: (held) => schemaOf(held, schemas),
      root: isUnion && (() => faulty(t.any, problem, ['csharp', 'protobuf'])),
    };
  },
};
