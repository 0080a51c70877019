import type { Hints } from '@byteloom/core';
import { argument, choice, find, own } from '../attributes.js';
import type { Constants } from '../constants.js';
import { Problem, type Attribute, type Declaration, type Member } from '../syntax.js';

export function msgpackContract(
  type: Declaration,
  all: readonly Member[],
  constants: Constants,
): { hints: Hints[string]; members: Map<Member, Hints[string]> } {
  const attribute = find(type.attributes, 'MessagePackObject');
  const byName = choice(constants, attribute, 0, 'keyaspropertyname') === 'true';
  const members = new Map<Member, { key: number | string }>();
  const properties = new Map<string, { member: Member; marks: Attribute[] }>();
  for (const member of all) {
    // An override takes the place of its base's property, and inherits its attributes.
    const overridden = member.isProperty ? properties.get(member.name) : undefined;
    const marks = [...own(member), ...(overridden?.marks ?? [])];
    if (overridden) members.delete(overridden.member);
    if (member.isProperty) properties.set(member.name, { member, marks });
    if (['IgnoreMember', 'IgnoreDataMember'].some((name) => find(marks, name))) continue;
    const tokens = argument(find(marks, 'Key'), 0, 'x');
    const key = tokens && constants.value(tokens, member.context, `the Key of ${member.name}`);
    if (byName && (member.isPublic || tokens))
      members.set(member, { key: typeof key === 'string' ? key : member.name });
    else if (key !== undefined) members.set(member, { key });
  }
  const forms = new Set([...members.values()].map(({ key }) => typeof key));
  if (forms.size > 1) throw new Problem('its keys mix numbers and text. Use one or the other');
  return { hints: { layout: byName || forms.has('string') ? 'map' : 'array' }, members };
}
