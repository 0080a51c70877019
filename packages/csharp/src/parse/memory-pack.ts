import { find } from './attributes.js';
import type { Declared, Resolver, Type } from './resolve.js';
import { attempt } from './syntax.js';
import { isReference, withoutMark } from './usual-types.js';

const MAX_STRUCTS = 1000;

function holdsReference(type: Type, resolver: Resolver, seen: Set<string>): boolean {
  if (isReference(type)) return true;
  if (type.form !== 'declared' || seen.has(type.id) || seen.add(type.id).size > MAX_STRUCTS) return false;
  return type.scope.type!.members.some(({ takesRoom, type: name, context }) =>
    attempt(
      () => takesRoom && holdsReference(withoutMark(resolver.type(name, context, type.bindings)), resolver, seen),
      () => false,
    ),
  );
}

/** Why no layout gives the bytes of a [MemoryPackable] type. MemoryPack copies a struct with no references as it is. */
export function memoryPackProblem(type: Declared, resolver: Resolver): string | undefined {
  const { attributes, source } = type.scope.type!;
  if (!find(attributes, 'MemoryPackable') || !holdsReference(type, resolver, new Set())) return undefined;
  return `${source}: MemoryPack writes this type in a format of its own, which is not supported. Send it as MessagePack or protobuf, or as a struct with no references`;
}
