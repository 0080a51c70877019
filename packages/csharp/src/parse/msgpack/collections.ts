import type { Schema } from '@byteloom/core';
import { find } from '../attributes.js';
import type { Declared, Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { printType, Problem } from '../syntax.js';
import { keyOfType, usualSchema, withoutMark } from '../usual-types.js';
import { schemaOf } from './types.js';

/** A class with only these can be filled through its constructor alone. */
const READ_ONLY = /^(IEnumerable|IReadOnly\w+)`/;
/** These also implement the IList or IDictionary of objects, which the library prefers for a type that is not generic. */
const OF_OBJECTS = /^(List|(ReadOnly|Observable)?Collection|SortedList|(Sorted|Concurrent|ReadOnly)?Dictionary)`/;

/** The collection that the library writes a type as, whatever attributes it has. */
export function collectionOf(type: Declared, { resolver }: Schemas): Type | undefined {
  const collection = type.scope.type!.kind === 'interface' ? undefined : resolver.collectionOf(type);
  if (!collection) return undefined;
  const parameters = type.scope.type!.constructors.map((each) => each.parameters);
  const takesItems = parameters.some(
    ([first, second]) => first && !second && /\bI(Enumerable|(ReadOnly)?Dictionary)</.test(printType(first.type)),
  );
  const startsEmpty = parameters.length === 0 || parameters.some(({ length }) => length === 0);
  return takesItems || (startsEmpty && !READ_ONLY.test(keyOfType(collection))) ? collection : undefined;
}

/** An item that is written as an `object`: by its own class, and read back as the type that its bytes name. */
function objectSchema(type: Type, schemas: Schemas): Schema {
  const bare = withoutMark(type);
  if (bare.form === 'declared' && find(bare.scope.type!.attributes, 'Union')) {
    throw new Problem(
      `its items are written without their union keys. Use List<${bare.title}>, or another generic type`,
    );
  }
  const key = keyOfType(bare);
  return schemaOf(
    type,
    schemas,
    /^(S?Byte|U?Int\d\d)$/.test(key) ? 'fixed' : key === 'DateTime' ? 'timestamp' : undefined,
  );
}

export function collectionSchema(type: Declared, collection: Type, schemas: Schemas): Schema {
  if (type.bindings.size > 0 || !OF_OBJECTS.test(keyOfType(collection))) return schemaOf(collection, schemas);
  return usualSchema(collection, schemas, (part, role) => {
    const schema = objectSchema(part, schemas);
    return role === 'key' && schema.kind === 'nullable' ? schema.inner : schema;
  });
}
