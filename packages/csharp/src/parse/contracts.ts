import type { Hints } from '@byteloom/core';
import { argument, choice, find } from './attributes.js';
import type { Constants } from './constants.js';
import { Problem, type Attribute, type Declaration, type Member } from './syntax.js';

export type ContractName = 'msgpack' | 'protobuf';

/** What one serializer's attributes say about a type. */
export interface Contract {
  readonly hints: Hints[string];
  /** The members that it writes, with their hints. */
  readonly members: ReadonlyMap<Member, Hints[string]>;
}

/** A record's parameter passes an attribute to its property only if that is the target. */
const own = ({ attributes }: Member) => attributes.filter(({ target }) => target !== 'field');

export function msgpackContract(type: Declaration, all: readonly Member[], constants: Constants): Contract {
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
export function protobufContract(type: Declaration, constants: Constants): Contract {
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
    const isPublic = member.isPublic && (member.isWritable || !member.isProperty);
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
  return { hints: {}, members };
}

/** How protobuf-net encodes the scalars in one member. */
export interface WireStyle {
  readonly format: string | undefined;
  readonly keyFormat?: string;
  /** Its CompatibilityLevel. */
  readonly level: number;
}

export function wireStyleOf(member: Member, around: readonly Attribute[], constants: Constants): WireStyle {
  const [map, level] = [
    find(own(member), 'ProtoMap'),
    choice(constants, find([...own(member), ...around], 'CompatibilityLevel'), 0),
  ];
  return {
    format: choice(constants, map, 'valueformat') ?? choice(constants, find(own(member), 'ProtoMember'), 'dataformat'),
    keyFormat: choice(constants, map, 'keyformat'),
    level: Number(/\d+/.exec(level ?? '')?.[0] ?? 200),
  };
}

/** The protobuf `type` hint for one of .NET's types, where the adapter's default is not protobuf-net's. */
export function wireTypeOf(key: string, { format, level }: WireStyle): string | undefined {
  const fixed = format === 'FixedSize';
  if (key === 'DateTime' || key === 'TimeSpan' || key === 'Guid') {
    if (fixed && (key !== 'Guid' || level >= 300)) throw new Problem(`DataFormat.FixedSize on a ${key} is not read`);
    const modern = key === 'Guid' ? level >= 300 : level >= 240 || format === 'WellKnown';
    return modern ? undefined : `bcl.${key}`;
  }
  if (key === 'Decimal') return level >= 300 ? undefined : 'bcl.Decimal';
  if (!/^(S?Byte|U?Int(16|32|64)|Char)$/.test(key)) return undefined;
  const [signed, bits] = [/^[SI]/.test(key), key.endsWith('64') ? 64 : 32];
  if (fixed) return `${signed ? 's' : ''}fixed${bits}`;
  return signed ? `${format === 'ZigZag' ? 's' : ''}int${bits}` : `uint${bits}`;
}
