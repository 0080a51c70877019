import { t, type Schema } from '@byteloom/core';
import { argument, typeArgument } from '../attributes.js';
import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty } from '../serializer.js';
import { attempt, Problem, type Attribute } from '../syntax.js';

function memberOf(mark: Attribute, union: Declared, { resolver, constants }: Schemas): { key: number; type: Declared } {
  const name = typeArgument(mark, 1, 'subtype');
  const type = name && resolver.type(name, mark.context, union.bindings);
  const key = constants.value(argument(mark, 0, 'key') ?? [], mark.context, "the Union's key");
  if (type?.form === 'declared' && typeof key === 'number') return { key, type };
  throw new Problem('a Union needs a number, and the typeof a class or a struct');
}

/** A member goes by its type's name, or by its full name where two share one. */
function typedUnion(union: Declared, schemas: Schemas): Schema {
  const members: { key: number; type: Declared }[] = [];
  for (const mark of union.scope.type!.attributes.filter(({ name }) => name === 'Union')) {
    const member = attempt(
      () => memberOf(mark, union, schemas),
      (reason) => {
        throw new Problem(reason, mark.source);
      },
    );
    if (members.some(({ key, type }) => key === member.key || type.id === member.type.id)) {
      throw new Problem('this Union repeats a key or a type. Give each once', mark.source);
    }
    members.push(member);
  }
  const pairs = members.map(({ key, type }) => {
    const isShared = members.some((other) => other.type !== type && other.type.title === type.title);
    return [isShared ? type.id : type.title, t.hint(schemas.of(type), { msgpack: { key } })] as const;
  });
  return t.union(pairs, { name: union.title });
}

/** The schema of an interface or an abstract class with [Union]. */
export function unionOf(union: Declared, schemas: Schemas): Schema {
  const { source } = union.scope.type!;
  const schema = schemas.options.unions ? typedUnion(union, schemas) : t.any;
  const placed = faulty(schema, `${source}: a [Union] has no layout. Use one of its types`, ['csharp']);
  return faulty(placed, `${source}: only MessagePack writes a [Union]. Parse with contracts: ['protobuf']`, [
    'protobuf',
  ]);
}
