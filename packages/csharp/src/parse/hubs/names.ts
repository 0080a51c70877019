import type { Declared, Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { attempt, type Context, type Segment, type TypeName } from '../syntax.js';

/** A type's name without its namespace and its `?`. The types of ASP.NET Core are known by this alone. */
export function lastSegment(name: TypeName | undefined): Segment | undefined {
  if (name?.form === 'nullable') return lastSegment(name.inner);
  return name?.form === 'named' ? name.path.at(-1) : undefined;
}

/** What a name means inside `owner`, or nothing if some part of it is not in the sources. */
export const resolved = (name: TypeName, context: Context, owner: Declared, { resolver }: Schemas): Type | undefined =>
  attempt<Type | undefined>(
    () => resolver.type(name, context, owner.bindings),
    () => undefined,
  );
