// Random contracts for protobuf-net. A value is expected under its member's name, so only .NET decides the numbers.
import type { Case } from './contracts/compare.js';
import { mapValues, orNull } from './contracts/containers.js';
import { SCALARS, type Type } from './contracts/scalars.js';
import type { Member, Source } from './contracts/source.js';
import { Members } from './protobuf-members.js';

type Row = Record<string, unknown>;

const STYLES = [
  'ProtoMember',
  'ProtoMember',
  'ProtoPartialMember',
  'AllPublic',
  'AllFields',
  'DataMember',
  'Inferred',
  'Xml',
] as const;
type Style = (typeof STYLES)[number];

/** Beyond those that are given implicitly, and clear of the subtypes'. */
const HIGH_NUMBERS = [60, 127, 128, 2047, 2048, 19_000, 2 ** 29 - 9];
const NUMBERS = [1, 2, 3, 4, 15, 16, ...HIGH_NUMBERS];

/** A declaration before it is written. */
interface Draft {
  readonly attributes: string[];
  readonly members: Member[];
  readonly body: string[];
  /** The name that each member is read under, if that is not its own. */
  readonly renamed: Record<string, string>;
}

class Contracts {
  readonly #members: Members;
  #depth = 0;
  /** Whether MessagePack would add members that protobuf-net passes over. */
  differs = false;

  constructor(
    readonly source: Source,
    readonly level: number,
    exactTime: boolean,
  ) {
    this.#members = new Members(source, exactTime, level === 200, () => (this.#depth < 2 ? this.any() : undefined));
  }

  #typeAttributes(style: Style): string[] {
    const { random } = this.source;
    const contract = (...settings: (string | false)[]) =>
      `ProtoContract(${[...settings, random.chance(0.1) && 'IsGroup = true'].filter(Boolean).join(', ')})`;
    const first = random.chance(0.3) && `ImplicitFirstTag = ${1 + random.below(20)}`;
    const offset = random.chance(0.3) && `DataMemberOffset = ${1 + random.below(5)}`;
    if (style === 'AllPublic' || style === 'AllFields')
      return [contract(`ImplicitFields = ImplicitFields.${style}`, first), 'DataContract'];
    if (style === 'DataMember') return offset ? ['DataContract', contract(offset)] : ['DataContract'];
    if (style === 'Inferred') return ['DataContract', contract('InferTagFromName = true', first, offset)];
    if (style === 'Xml') return ['XmlType'];
    return random.chance(0.2) ? [contract('UseProtoMembersOnly = true'), 'DataContract'] : [contract()];
  }

  /** A member that has a value and is not written. */
  #skipped(style: Style, draft: Draft, keyword: string): Member {
    const { random } = this.source;
    const name = random.name();
    const ways = {
      AllPublic: [['NonSerialized'], ['ProtoIgnore'], []],
      AllFields: [['NonSerialized'], ['ProtoIgnore']],
      DataMember: [[], ['DataMember'], ['DataMember(Order = 0)'], ['DataMember(Order = 50)', 'ProtoIgnore']],
      Inferred: [[], ['IgnoreDataMember'], ['DataMember', 'ProtoIgnore']],
      Xml: [[], ['XmlElement'], ['XmlAttribute'], ['XmlElement(Order = 50)', 'XmlIgnore']],
      ProtoMember: [[], ['DataMember(Order = 50)'], ['XmlElement(Order = 50)']],
      ProtoPartialMember: [[], ['ProtoMember(50)', 'ProtoIgnore']],
    };
    const attributes = random.pick<string[]>(ways[style]);
    const isShared = !draft.attributes.some((each) => each.startsWith('ProtoContract'));
    this.differs ||= isShared;
    // Such a struct keeps all its fields, for its layout, and reads this one as zero.
    if (isShared && keyword.includes('struct')) {
      return { name, type: mapValues(SCALARS.int, ({ code }) => ({ code, expected: 0 })), attributes };
    }
    const access = style === 'AllPublic' && attributes.length === 0 ? 'internal' : 'public';
    return { name, type: SCALARS.int, attributes, access, isSkipped: true };
  }

  /** A property that is written only when a nullable field behind it is set. */
  #conditional(number: number, { members, body, renamed }: Draft): void {
    const { random } = this.source;
    const [name, behind] = [random.name(), random.name()];
    const type = random.pick([SCALARS.int, SCALARS.bool, SCALARS.double, SCALARS.decimal, SCALARS.TimeSpan]);
    members.push({ name: behind, type: orNull(type), access: 'internal' });
    renamed[behind] = name;
    body.push(
      `[ProtoMember(${number})] public ${type.name} ${name} { get => ${behind} ?? default; set => ${behind} = value; }`,
      random.pick([
        `public bool ShouldSerialize${name}() => ${behind} != null;`,
        `bool ${name}Specified => ${behind} != null;`,
      ]),
    );
  }

  #draft(keyword: string, inheritedLevel = this.level): Draft & { level: number } {
    const { random } = this.source;
    const style = random.pick(STYLES);
    const draft: Draft = { attributes: this.#typeAttributes(style), members: [], body: [], renamed: {} };
    const own = random.chance(0.3) ? random.pick([200, 240, 300]) : undefined;
    if (own) draft.attributes.push(`CompatibilityLevel(CompatibilityLevel.Level${own})`);
    const level = own ?? inheritedLevel;
    const isCounted = /^All|Inferred/.test(style);
    // With an offset, an Order must not reach the next number.
    const numbers = random.shuffle(
      isCounted ? HIGH_NUMBERS : style === 'DataMember' ? [1, 7, 15, 60, 127, 2047] : NUMBERS,
    );

    for (const [index, number] of numbers.slice(0, 1 + random.below(5)).entries()) {
      if (random.chance(0.15)) draft.members.push(this.#skipped(style, draft, keyword));
      if (style === 'ProtoMember' && random.chance(0.12)) {
        this.#conditional(number, draft);
        continue;
      }
      const name = random.name();
      const isPinned = style === 'ProtoMember' || (index > 0 && random.chance(0.15));
      const form = this.#members.form(level, isPinned || style === 'ProtoPartialMember', keyword.includes('struct'));
      const options = (form.options ?? []).map((option) => `, ${option}`).join('');
      const attributes = [...(form.attributes ?? [])];
      const alias = random.chance(0.3) ? [`Name = "${random.name()}"`] : [];
      if (isPinned) attributes.push(`ProtoMember(${number}${options})`);
      else if (style === 'ProtoPartialMember')
        draft.attributes.push(`ProtoPartialMember(${number}, "${name}"${options})`);
      else if (style === 'DataMember') attributes.push(`DataMember(${[`Order = ${number}`, ...alias].join(', ')})`);
      else if (style === 'Inferred')
        attributes.push(
          `DataMember(${[...alias, ...(random.chance(0.3) ? [`Order = ${random.below(3)}`] : [])].join(', ')})`,
        );
      else if (style === 'Xml') attributes.push(`${random.pick(['XmlElement', 'XmlArray'])}(Order = ${number})`);

      // With AllFields, the attributes of a property do not reach the field that is written.
      const mayBeProperty = style !== 'AllFields' || attributes.length === 0;
      const isPositional = keyword === 'record struct' && mayBeProperty && random.chance(0.5);
      const accessors = mayBeProperty
        ? random.pick(['', ' { get; set; }', ' { get; init; }', ' { get; internal set; }'])
        : '';
      const rest = accessors + (form.initializer ? ` = ${form.initializer};` : accessors ? '' : ';');
      const isHidden = style !== 'AllPublic' && !accessors.includes('internal') && random.chance(0.15);
      draft.members.push({
        name,
        type: form.type,
        attributes,
        rest,
        isPositional,
        access: isHidden ? 'internal' : 'public',
      });
    }
    return { ...draft, level };
  }

  #declare(
    { attributes, members, body, renamed }: Draft,
    more: { name?: string; keyword: string; base?: string },
  ): Type {
    const type = this.source.object({ attributes, members, body: body.join('\n  '), ...more });
    return mapValues(type, ({ code, expected }) => {
      const entries = Object.entries(expected as Row).map(([name, value]) => [renamed[name] ?? name, value]);
      return { code, expected: Object.fromEntries(entries) };
    });
  }

  /** A class and its subtypes. Returns each of them as a type whose values may be of its own subtypes. */
  #family(name: string, levels: number, base?: Draft & { name: string; level: number }): Type[] {
    const { random } = this.source;
    const own = this.#draft('class', base?.level);
    const inherited = base?.members.map((member) => ({ ...member, isInherited: true, isPositional: false })) ?? [];
    const draft = {
      ...own,
      name,
      members: [...inherited, ...own.members],
      renamed: { ...base?.renamed, ...own.renamed },
    };
    const names = random.times(levels > 0 ? 1 + random.below(2) : 0, () => this.source.name());
    const families = names.map((each) => this.#family(each, random.below(levels), draft));
    names.forEach((each, k) => {
      const format = random.chance(0.25) ? ', DataFormat = DataFormat.Group' : '';
      draft.attributes.push(`ProtoInclude(${[41, 3000][k]}, typeof(${each})${format})`);
    });
    const isAbstract = names.length > 0 && random.chance(0.5);
    const itself = this.#declare(draft, { name, keyword: isAbstract ? 'abstract class' : 'class', base: base?.name });
    const flat = new Set(draft.members.map((member) => draft.renamed[member.name] ?? member.name));
    const none = Object.fromEntries(names.map((each) => [each, null]));

    function value() {
      const chosen = random.pick([...(isAbstract ? [] : [itself]), ...families.map(([subtype]) => subtype!)]);
      const { code, expected } = chosen.value(random);
      const entries = Object.entries(expected as Row);
      const [shared, rest] = [true, false].map((is) =>
        Object.fromEntries(entries.filter(([key]) => flat.has(key) === is)),
      );
      return { code, expected: { ...shared, ...none, ...(chosen !== itself && { [chosen.name]: rest }) } };
    }
    return [{ ...itself, value }, ...families.flat()];
  }

  /** A contract whose base class has members that are not written, as it does not include it. */
  #unincluded(): Type {
    const { source } = this;
    const member = { name: source.random.name(), type: SCALARS.int, attributes: ['ProtoMember(1)'] };
    const base = source.object({ attributes: source.random.pick([[], ['ProtoContract']]), members: [member] });
    const draft = this.#draft('class');
    draft.members.push({ ...member, isInherited: true, isSkipped: true });
    return this.#declare(draft, { keyword: 'class', base: base.name });
  }

  #plain(): Type {
    const keyword = this.source.random.pick(['class', 'class', 'sealed class', 'struct', 'record', 'record struct']);
    return this.#declare(this.#draft(keyword), { keyword });
  }

  any(): Type {
    const { random } = this.source;
    this.#depth++;
    const shape = random.pick(['plain', 'plain', 'plain', 'plain', 'family', 'family', 'unincluded']);
    const family = shape === 'family' ? this.#family(this.source.name(), 3 - this.#depth) : undefined;
    const type = family ? random.pick([family[0]!, ...family]) : shape === 'plain' ? this.#plain() : this.#unincluded();
    this.differs ||= shape !== 'plain';
    this.#depth--;
    return type;
  }
}

/** Makes cases for an assembly whose CompatibilityLevel is `level`. */
export const casesAt =
  (level: number) =>
  (source: Source): Case => {
    const exactTime = source.random.chance(0.3);
    const contracts = new Contracts(source, level, exactTime);
    const type = contracts.any();
    return { type, parseOptions: { exactTime, contracts: contracts.differs ? ['protobuf'] : undefined } };
  };
