import { find } from '../attributes.js';
import type { Declared, Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import type { RecordType, Slot } from '../serializer.js';
import { attempt, type Context, type Member, type Method, type TypeName } from '../syntax.js';
import { isCollection, keyOfType, withoutMark } from '../usual-types.js';
import type { Keys } from './members.js';

/** Whether a value can be passed as it is, without a conversion. */
function isAssignable(to: Type, from: Type, { resolver }: Schemas): boolean {
  const [target, value] = [withoutMark(to), withoutMark(from)];
  if (target.id === value.id || target.id === 'Object') return true;
  if (isCollection(value)) return /^I[A-Z].*`/.test(keyOfType(target)) && !/^Immutable/.test(keyOfType(target));
  if (target.form !== 'declared' || value.form !== 'declared') return false;
  return target.scope.type!.kind === 'interface' || resolver.lineOf(value).some(({ id }) => id === target.id);
}

/**
 * The members that the serializer passes to a constructor. It takes the one with [SerializationConstructor], or else
 * the longest public one whose parameters match: by position if the keys are numbers, and otherwise by name.
 */
export function constructorMembers({ type }: RecordType, keys: Keys, schemas: Schemas): ReadonlySet<Member> {
  const { constructors } = type.scope.type!;
  const entries = [...keys];
  const inOrder = entries.filter(([, key]) => typeof key === 'number').sort(([, a], [, b]) => +a - +b);
  const resolve = (name: TypeName, context: Context, owner: Declared) =>
    schemas.resolver.type(name, context, owner.bindings);

  function slotFor(name: string, position: number): Slot | undefined {
    if (inOrder.length > 0) return inOrder[position]?.[0];
    const is = (other: unknown) => String(other).toLowerCase() === name.toLowerCase();
    return (entries.find(([, key]) => is(key)) ?? entries.find(([{ member }]) => is(member.name)))?.[0];
  }

  function match({ parameters, context }: Method): Member[] | undefined {
    const members = parameters.flatMap((parameter, position) => {
      const slot = slotFor(parameter.name, position);
      if (!slot) return [];
      const { member } = slot;
      const fits = attempt(
        () =>
          isAssignable(
            resolve(parameter.type, context, type),
            resolve(member.type, member.context, slot.type),
            schemas,
          ),
        // A type outside the sources is taken to fit.
        () => true,
      );
      return fits ? [member] : [];
    });
    return members.length === parameters.length ? members : undefined;
  }

  const marked = constructors.filter(({ attributes }) => find(attributes, 'SerializationConstructor'));
  const candidates = marked.length > 0 ? marked : constructors.filter(({ modifiers }) => modifiers.has('public'));
  const longestFirst = candidates.sort((a, b) => b.parameters.length - a.parameters.length);
  return new Set(longestFirst.map(match).find(Boolean));
}
