import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import type { Member } from '../syntax.js';

/**
 * The members of a type without attributes, in the order of their numbers, if protobuf-net takes it for a tuple:
 * its public members cannot be changed, and exactly one public constructor has a parameter for each.
 */
export function tupleMembersOf(type: Declared, { resolver }: Schemas): Member[] | undefined {
  const { constructors, modifiers } = type.scope.type!;
  const all = resolver.lineOf(type).flatMap(({ scope }) => scope.type!.members.filter(({ isPublic }) => isPublic));
  // An override comes before the property that it replaces.
  const members = all.filter(({ name }, k) => all.findIndex((other) => other.name === name) === k);
  const isFixed = ({ getter, setter, isInit }: Member) =>
    getter && (setter !== 'public' || isInit || /tuple/i.test(type.scope.name));
  if (modifiers.has('abstract') || members.length === 0 || !members.every(isFixed)) return undefined;
  const matches = constructors
    .filter((each) => each.modifiers.has('public') && each.parameters.length === members.length)
    .map(({ parameters }) =>
      parameters.flatMap(({ name }) => members.find((each) => each.name.toLowerCase() === name.toLowerCase()) ?? []),
    )
    .filter((match) => new Set(match).size === members.length);
  return matches.length === 1 ? matches[0] : undefined;
}
