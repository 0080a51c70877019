import type { Hints } from '@byteloom/core';
import { argument, choice, find, own } from '../attributes.js';
import type { Constants } from '../constants.js';
import { Problem, type Declaration, type Member } from '../syntax.js';

function defaultOf(member: Member, constants: Constants): number | string | boolean | undefined {
  const attribute = find(own(member), 'DefaultValue');
  const tokens = argument(attribute, 0, 'value');
  const text = tokens?.map((token) => token.text).join('');
  if (!tokens || text === 'null') return undefined;
  if (text === 'true' || text === 'false') return text === 'true';
  if (/^-?\d*\.?\d+[fd]?$/i.test(text!)) return /^-?\d{16,}$/.test(text!) ? text : parseFloat(text!);
  const value = constants.value(tokens, member.context, `the DefaultValue of ${member.name}`);
  if (typeof value === 'string' || Number.isSafeInteger(value)) return value;
  throw new Problem(`the DefaultValue of ${member.name} is beyond 2^53. Write it as plain digits`);
}

/** protobuf-net writes only a type's own members: a base class holds its subtypes, with [ProtoInclude]. */
export function membersOf(type: Declaration, constants: Constants): Map<Member, Hints[string]> {
  const attribute = find(type.attributes, 'ProtoContract')!;
  if (argument(attribute, 'surrogate', 'serializer')) throw new Problem('a Surrogate or Serializer decides its bytes');
  if (find(type.attributes, 'ProtoPartialMember')) throw new Problem('ProtoPartialMember is not read. Use ProtoMember');
  const number = (tokens: ReturnType<typeof argument>, what: string) =>
    tokens && constants.count(tokens, attribute.context, what, 1);
  const implicit = choice(constants, attribute, 'implicitfields');
  const members = new Map<Member, Hints[string]>();
  const unnumbered: Member[] = [];

  for (const member of type.members) {
    if (find(own(member), 'ProtoIgnore')) continue;
    const marked = find(own(member), 'ProtoMember');
    const ordered = find(type.attributes, 'DataContract') && argument(find(own(member), 'DataMember'), 'order');
    const tokens = argument(marked, 0, 'tag') ?? ordered;
    const isPublic = member.isPublic && (member.setter || !member.isProperty);
    if (!tokens && !(implicit === 'AllPublic' ? isPublic : implicit === 'AllFields' && member.takesRoom)) continue;
    if (!tokens) unnumbered.push(member);
    members.set(member, {
      number: tokens && constants.count(tokens, member.context, `the number of ${member.name}`, 1),
      packed: choice(constants, marked, 'ispacked') === 'true',
      group: choice(constants, marked, 'dataformat') === 'Group' || undefined,
      required: choice(constants, marked, 'isrequired') === 'true' || undefined,
      default: defaultOf(member, constants),
    });
  }

  // Implicit numbers follow the names' ordinal order, and with AllFields a property goes by its hidden field's name.
  const sortName = ({ name, isProperty }: Member) => (isProperty && implicit === 'AllFields' ? `<${name}>` : name);
  const first = number(argument(attribute, 'implicitfirsttag'), 'ImplicitFirstTag') ?? 1;
  unnumbered.sort((a, b) => (sortName(a) < sortName(b) ? -1 : 1));
  unnumbered.forEach((member, k) => members.set(member, { ...members.get(member), number: first + k }));
  return members;
}
