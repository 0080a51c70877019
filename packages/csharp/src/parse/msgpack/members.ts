import { argument, find, own } from '../attributes.js';
import type { Schemas } from '../schemas.js';
import type { RecordType, Slot } from '../serializer.js';
import { printType, Problem, type Attribute, type Member } from '../syntax.js';

/** What gives a member its key: one of two attributes, or its own name. */
export type Style = 'Key' | 'DataMember' | 'name';

export type Keys = ReadonlyMap<Slot, number | string>;

const IGNORING = ['IgnoreMember', 'IgnoreDataMember', 'NonSerialized'];

const isIgnored = (member: Member) => !member.getter || IGNORING.some((name) => find(own(member), name));

/** Entity Framework has a [Key] too, which takes no argument. */
const keyMark = (member: Member) => own(member).find(({ name, args }) => name === 'Key' && args.size > 0);

/** A record's parameter makes no property if a base class has one of that name. */
const isPassedOn = ({ member }: Slot, position: number, slots: readonly Slot[]) =>
  member.isPositional && slots.findIndex((slot) => slot.member.name === member.name) < position;

/** The property that the MVVM Toolkit generates for a field with [ObservableProperty]: `Age` for `_age` or `m_age`. */
function generatedName({ name, isProperty, attributes }: Member): string | undefined {
  if (isProperty || !find(attributes, 'ObservableProperty')) return undefined;
  return name.replace(/^(?:m_|_*)(.)/u, (_, first: string) => first.toUpperCase());
}

/** A map by name would lack the generated properties that are not in the sources. */
function checkGenerated(slots: readonly Slot[]): void {
  for (const { member } of slots) {
    const name = generatedName(member);
    if (!name || isIgnored(member) || slots.some((slot) => slot.member.name === name)) continue;
    const advice = 'Build with EmitCompilerGeneratedFiles and add its folder under obj';
    throw new Problem(`the generated property ${name} is not in the sources. ${advice}`, member.source);
  }
}

function keyOf(member: Member, mark: Attribute, { constants }: Schemas): number | string {
  const valueOf = (what: string, ...keys: (number | string)[]) => {
    const tokens = argument(mark, ...keys);
    if (!tokens || tokens[0]?.text === 'null') return undefined;
    return constants.value(tokens, mark.context, `the ${what} of ${member.name}`);
  };
  if (mark.name === 'Key') return valueOf('Key', 0, 'x') ?? member.name;
  const order = valueOf('Order', 'order') ?? -1;
  const name = (mark.target === 'property' && generatedName(member)) || member.name;
  return order === -1 ? (valueOf('Name', 'name') ?? name) : order;
}

function markedKeys(slots: readonly Slot[], style: Style, schemas: Schemas): Keys {
  const keys = new Map<Slot, number | string>();
  const holders = new Map<number | string, Slot>();
  // An override inherits a [Key], and never a [DataMember] or an [IgnoreMember].
  const inherited = new Map<string, Attribute | undefined>();
  for (const slot of slots) {
    const { member } = slot;
    const isOverride = member.modifiers.has('override');
    const key = keyMark(member) ?? (isOverride ? inherited.get(member.name) : undefined);
    inherited.set(member.name, key);
    const mark = style === 'Key' ? key : find(own(member), 'DataMember');
    if (!mark || isIgnored(member)) continue;
    const value = keyOf(member, mark, schemas);
    const holder = holders.get(value);
    if (holder && !(isOverride && holder.member.name === member.name)) {
      throw new Problem(`${member.name} has the same key as ${holder.member.name}. Give each its own`, mark.source);
    }
    if (holder) keys.delete(holder);
    holders.set(value, slot);
    keys.set(slot, value);
  }
  const [first, ...rest] = keys;
  const odd = rest.find(([, key]) => typeof key !== typeof first![1]);
  if (!odd) return keys;
  const fix = style === 'Key' ? 'Use one or the other' : 'Give every [DataMember] an Order, or none';
  throw new Problem(`its keys mix numbers and text. ${fix}`, odd[0].member.source);
}

function namedKeys(slots: readonly Slot[]): Keys {
  const byName = new Map<string, Slot>();
  for (const slot of slots) {
    const { member } = slot;
    const hidden = byName.get(member.name)?.member;
    // Reflection shows only the last of the properties that have one name and one type.
    const replaces = hidden?.isProperty && member.isProperty && printType(hidden.type) === printType(member.type);
    if (replaces || member.modifiers.has('override')) byName.delete(member.name);
    if (isIgnored(member) || (member.getter !== 'public' && !keyMark(member))) continue;
    if (byName.has(member.name)) {
      throw new Problem(`${member.name} hides a member of its base class. Rename or ignore one`, member.source);
    }
    byName.set(member.name, slot);
  }
  return new Map(Array.from(byName, ([name, slot]) => [slot, name]));
}

/** The members that the serializer looks at, with their keys. */
export function keysOf(record: RecordType, style: Style, schemas: Schemas): { layout: 'map' | 'array'; keys: Keys } {
  const slots = record.slots.filter((slot, k, all) => !isPassedOn(slot, k, all));
  if (style === 'name' && schemas.options.strict) checkGenerated(slots);
  const keys = style === 'name' ? namedKeys(slots) : markedKeys(slots, style, schemas);
  const [first] = keys.values();
  return { keys, layout: style === 'name' || typeof first === 'string' ? 'map' : 'array' };
}

/** A member's attributes, and then those that it inherits. With keys, the library looks at the first property that has one. */
export function attributesOf(member: Member, { slots }: RecordType, style: Style): Attribute[] {
  if (!member.modifiers.has('override')) return own(member);
  const chain = [member];
  const end = slots.findIndex((slot) => slot.member === member);
  for (let k = end - 1; k >= 0 && chain.at(-1)!.modifiers.has('override'); k--) {
    if (slots[k]!.member.name === member.name) chain.push(slots[k]!.member);
  }
  const first = chain.findLastIndex((each) => find(own(each), style) && !isIgnored(each));
  return chain.slice(Math.max(first, 0)).flatMap(own);
}
