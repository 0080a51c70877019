// protobuf-net writes a subtype as a message inside its base's, under the number that [ProtoInclude] gives.
import { t, type Schema } from '@byteloom/core';
import { typeArgument } from '../attributes.js';
import { declared, type Declared, type Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty } from '../serializer.js';
import { attempt, fullNameOf, Problem, type Attribute } from '../syntax.js';
import { Arguments } from './arguments.js';
import { isContract } from './settings.js';
import { variantSchema } from './variant.js';

export interface Include {
  readonly base: Declared;
  readonly subtype: Declared;
  readonly number: number;
  readonly group: true | undefined;
  readonly source: string;
}

const MAX_ANCESTORS = 200;

/** The classes and interfaces that a type derives from and that are known, the nearest first. */
export function ancestorsOf(type: Declared, { resolver }: Schemas): Type[] {
  const found = new Map<string, Type>([[type.id, type]]);
  for (const each of found.values()) {
    if (each.form !== 'declared' || found.size > MAX_ANCESTORS) continue;
    for (const { type: name, context } of each.scope.type!.bases) {
      const base = attempt<Type | undefined>(
        () => resolver.type(name, context, each.bindings),
        () => undefined,
      );
      if (base && !found.has(base.id)) found.set(base.id, base);
    }
  }
  return [...found.values()].slice(1);
}

function subtypeIn(include: Attribute, base: Declared, { resolver, constants }: Schemas): Declared {
  const name = typeArgument(include, 1, 'knowntype');
  if (name) {
    const subtype = resolver.type(name, include.context, base.bindings);
    if (subtype.form === 'declared') return subtype;
    throw new Problem(`${subtype.title} cannot be a subtype`);
  }
  // As in "Zoo.Outer+Dog, Zoo.Contracts".
  const text = new Arguments(include, constants).text('KnownTypeName', 1) ?? '';
  const fullName = text.split(',')[0]!.trim().replaceAll('+', '.');
  const scope = resolver.program.types.find((each) => fullNameOf(each) === fullName);
  if (scope) return declared(scope);
  throw new Problem(`the subtype ${fullName} is not known. Add the file that declares it`);
}

const marksOf = (base: Declared) =>
  isContract(base) ? base.scope.type!.attributes.filter(({ name }) => name === 'ProtoInclude') : [];

function includeOf(attribute: Attribute, base: Declared, subtype: Declared, { constants }: Schemas): Include {
  const mark = new Arguments(attribute, constants);
  const group = mark.format() === 'Group' || undefined;
  return { base, subtype, number: mark.number('Tag', 0) ?? 0, group, source: attribute.source };
}

/** The subtypes that a type includes. */
export function includesOf(base: Declared, schemas: Schemas): Include[] {
  return marksOf(base).flatMap((attribute) => {
    const subtype = attempt(
      () => subtypeIn(attribute, base, schemas),
      (reason) => {
        throw new Problem(reason, attribute.source);
      },
    );
    // A generic class lists the subtypes of all its instances, and each instance takes its own.
    const instances = ancestorsOf(subtype, schemas).filter(
      (each) => each.form === 'declared' && each.scope === base.scope,
    );
    const isOwn = instances.length === 0 || instances.some(({ id }) => id === base.id);
    return isOwn && subtype.scope.type!.kind !== 'struct' ? includeOf(attribute, base, subtype, schemas) : [];
  });
}

/** The [ProtoInclude] that names a type, if one of its ancestors has one. */
export function inclusionOf(type: Declared, schemas: Schemas): Include | undefined {
  if (type.scope.type!.kind === 'struct') return undefined;
  for (const base of ancestorsOf(type, schemas)) {
    if (base.form !== 'declared') continue;
    // A sibling that is not in the sources does not bear on this type.
    const isIt = (mark: Attribute) =>
      attempt(
        () => subtypeIn(mark, base, schemas).id === type.id,
        () => false,
      );
    const mark = marksOf(base).find(isIt);
    if (mark) return includeOf(mark, base, type, schemas);
  }
  return undefined;
}

/** The inclusions that lead from the outermost base class down to a type. */
export function pathTo(type: Declared, schemas: Schemas): Include[] {
  const path: Include[] = [];
  for (let step = inclusionOf(type, schemas); step; step = inclusionOf(step.base, schemas)) {
    if (path.unshift(step) > MAX_ANCESTORS) throw new Problem('its base classes never end');
    const { title, scope } = step.base;
    if (scope.type!.kind === 'interface') {
      const reason = `protobuf-net writes it inside ${title} only once it has met that interface. Use the schema of ${title}`;
      throw new Problem(reason, step.source);
    }
  }
  return path;
}

/** A nullable field for each subtype, with that type's own members. `part` is where the base's own members are. */
export function subtypeFields(
  includes: readonly Include[],
  taken: readonly string[],
  part: number | undefined,
  schemas: Schemas,
): [string, Schema][] {
  const candidates = includes.map(({ subtype: { scope, title }, number }) => [
    scope.name,
    title,
    fullNameOf(scope),
    `${title} ${number}`,
  ]);
  return includes.map(({ subtype, number, group, source }, index) => {
    const isFree = (name: string, k: number) =>
      !taken.includes(name) && candidates.every((other, at) => at === index || other[k] !== name);
    const own = variantSchema(subtype, schemas);
    const field = t.hint(t.nullable(own), { protobuf: { number, group, part, oneof: 'subtype', first: true } });
    const problem = `${source}: only protobuf-net writes a ProtoInclude. Parse with other contracts`;
    return [candidates[index]!.find(isFree) ?? subtype.id, faulty(field, problem, ['csharp', 'msgpack'])];
  });
}
