import { find } from '../attributes.js';
import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import type { Attribute } from '../syntax.js';
import { Arguments } from './arguments.js';

/** Whether a type has one of the attributes that make it a contract. None of them is inherited. */
export const isContract = ({ scope }: Declared): boolean =>
  ['ProtoContract', 'DataContract', 'XmlType'].some((name) => find(scope.type!.attributes, name));

/** The arguments of a type's [ProtoContract]. */
export const settingsOf = ({ scope }: Declared, { constants }: Schemas): Arguments =>
  new Arguments(find(scope.type!.attributes, 'ProtoContract'), constants);

const levelsIn = (attributes: readonly Attribute[], { constants }: Schemas) =>
  attributes.filter(({ name }) => name === 'CompatibilityLevel').map((each) => new Arguments(each, constants));

/** The CompatibilityLevel among a member's attributes. */
export const ownLevel = (attributes: readonly Attribute[], schemas: Schemas): number | undefined =>
  levelsIn(attributes, schemas)[0]?.level();

/** A type's CompatibilityLevel: its own or a base class's, or else that of the module or the assembly. */
export function levelOf(type: Declared, schemas: Schemas): number | undefined {
  const { resolver } = schemas;
  const inherited = resolver.lineOf(type).flatMap(({ scope }) => scope.type!.attributes);
  let level = ownLevel(inherited, schemas);
  for (const target of ['module', 'assembly']) {
    if (level) break;
    const all = levelsIn(
      resolver.program.attributes.filter((each) => each.target === target),
      schemas,
    );
    level = all[0]?.level();
    const other = all.find((each) => each.level() !== level);
    if (other) {
      const first = all[0]!.attribute!.source;
      throw other.problem(`${first} gives another CompatibilityLevel. Parse one assembly's files at a time`);
    }
  }
  return level;
}
