import { LIST_NAMES, listOf, MAP_NAMES, mapOf, mapValues, orNull, tupleOf } from './contracts/containers.js';
import type { Random } from './contracts/random.js';
import { instants, INTEGERS, SCALARS, type Type } from './contracts/scalars.js';
import type { Member, Source } from './contracts/source.js';

/** The ways to say which members are written, and under which keys. */
const STYLES = ['index', 'text', 'names', 'order', 'member', 'contractless'] as const;
type Style = (typeof STYLES)[number];

const MARKS: Record<Style, string[]> = {
  index: ['MessagePackObject'],
  text: ['MessagePackObject'],
  names: ['MessagePackObject(keyAsPropertyName: true)'],
  order: ['DataContract'],
  member: ['DataContract(Name = "Other")'],
  contractless: [],
};

const FORMATTERS: Record<string, string> = {
  Guid: 'NativeGuidFormatter',
  decimal: 'NativeDecimalFormatter',
  DateTime: 'NativeDateTimeFormatter',
  'DateTime[]': 'NativeDateTimeArrayFormatter',
  int: 'ForceInt32BlockFormatter',
  'long?': 'NullableForceInt64BlockFormatter',
  'ushort[]': 'ForceUInt16BlockArrayFormatter',
  string: 'StringInterningFormatter',
};

const HALF: Type = {
  ...SCALARS.float,
  name: 'Half',
  vector: Float32Array,
  value(random) {
    const expected = (random.below(2048) - 1000) / 64;
    return { code: `(Half)(${expected})`, expected };
  },
};

const PROPERTIES = [' { get; set; }', ' { get; init; }'];

/** Random types that MessagePack-CSharp can write. */
export class Types {
  readonly random: Random;
  readonly scalars: Type[];

  constructor(
    readonly source: Source,
    readonly settings: { exactTime: boolean; contractless: boolean; alone: boolean },
  ) {
    this.random = source.random;
    this.scalars = [...Object.values({ ...SCALARS, ...instants(settings.exactTime) }), HALF];
  }

  style(): Style {
    const { random, settings } = this;
    return settings.contractless && random.chance(0.7) ? 'contractless' : random.pick(STYLES.slice(0, -1));
  }

  marks = (style: Style): string[] => MARKS[style];

  /** The attributes that give a member the key at this position. */
  key(style: Style, position: number): string[] {
    const keys = {
      index: [`Key(${position})`],
      text: [`Key("k${position} é")`],
      order: [`DataMember(Order = ${position}, Name = "unused${position}")`],
      member: [position % 2 ? 'DataMember(EmitDefaultValue = false)' : `DataMember(Name = "n${position}")`],
      names: position % 3 ? [] : [`Key("unused${position}")`],
      contractless: position % 3 ? [] : [`DataMember(Name = "unused${position}")`],
    };
    return keys[style];
  }

  any(depth: number): Type {
    const { random } = this;
    const inner = () => this.any(depth - 1);
    const scalar = () => random.pick(this.scalars);
    const pair = () => [inner(), inner()];
    const makers = [
      () => listOf(inner(), random.pick(['[]', 'List', random.pick(LIST_NAMES.filter((name) => !/Set$/.test(name)))])),
      () => listOf(this.#key(), random.pick(LIST_NAMES)),
      () => mapOf(this.#key(), inner(), random.pick(MAP_NAMES)),
      () => tupleOf(random.times(2 + random.below(3), inner), random.pick(['()', 'ValueTuple', 'Tuple'])),
      () => tupleOf(pair(), 'KeyValuePair'),
      () => this.object(depth - 1),
      () => this.#union(depth - 1),
      () => this.#derivedCollection(),
    ];
    const type = random.pick(
      depth > 0 && random.chance(0.55) ? makers : [scalar, scalar, scalar, () => this.#enum()],
    )();
    // The library reads nil as an empty one of these structs, and not as null.
    const isSlice = !type.isReference && (type.kind === 'list' || type.kind === 'bytes');
    return !isSlice && random.chance(type.isReference ? 0.6 : 0.2) ? orNull(type) : type;
  }

  #key = (): Type => this.random.pick([...Object.values(INTEGERS), SCALARS.string, SCALARS.Guid, SCALARS.char]);

  #enum(): Type {
    const { random, source } = this;
    if (random.chance(0.5)) return source.enum();
    const name = source.name();
    const byName = random.chance(0.3) ? `, MessagePackFormatter(typeof(EnumAsStringFormatter<${name}>))` : '';
    const members = 'None = 0, Read = 1, [EnumMember(Value = "may write")] Write = 2, Run = 1 << 3, Use = Read | Run';
    source.declarations.push(
      `[Flags${byName}] public enum ${name} : ${random.pick(Object.keys(INTEGERS))} { ${members} }`,
    );
    const value = () => {
      const expected = random.below(16);
      return { code: `(${name})${expected}`, expected };
    };
    return { name, kind: 'enum', isReference: false, parts: [], value };
  }

  #derivedCollection(): Type {
    const { random, source } = this;
    const item = random.pick([...Object.values(INTEGERS), SCALARS.string, SCALARS.double, SCALARS.bool]);
    const isMap = random.chance(0.3);
    const base = isMap ? mapOf(SCALARS.string, item) : listOf(item, random.pick(['List', 'HashSet', 'Collection']));
    const name = source.name();
    const marks = random.chance(0.3) ? '[MessagePackObject] ' : '';
    const fill = `public ${name} With(${base.name} items) { foreach (var item in items) Add(${isMap ? 'item.Key, item.Value' : 'item'}); return this; }`;
    source.declarations.push(`${marks}public class ${name} : ${base.name} { ${fill} }`);
    return mapValues({ ...base, name }, ({ code, expected }) => ({ code: `new ${name}().With(${code})`, expected }));
  }

  #union(depth: number): Type {
    const { random, source } = this;
    const name = source.name();
    const isInterface = random.chance(0.5);
    const keys = random.shuffle([0, 1, 2, 5, 127, 128, 70_000, -1]).slice(0, 1 + random.below(3));
    const members = keys.map(() => this.object(depth, { base: name, mayBeStruct: isInterface }));
    const marks = members.map((member, k) => `[Union(${keys[k]}, typeof(${member.name}))]`).join(' ');
    source.declarations.push(`${marks} public ${isInterface ? 'interface' : 'abstract class'} ${name} { }`);
    const value = () => {
      const chosen = random.pick(members);
      const { code, expected } = chosen.value(random);
      const entries = members.map((member) => [member.name, member === chosen ? expected : null]);
      return { code: `(${name})${code}`, expected: Object.fromEntries(entries) };
    };
    return { name, kind: 'object', isReference: true, parts: members, value };
  }

  member(style: Style, position: number, depth: number): Member {
    const { random } = this;
    const type = this.any(depth);
    const formatter = type.kind === 'enum' ? `EnumAsStringFormatter<${type.name}>` : FORMATTERS[type.name];
    const attributes = [...this.key(style, position)];
    if (formatter && random.chance(0.3)) attributes.push(`MessagePackFormatter(typeof(${formatter}))`);
    return { name: random.name(), type, attributes, rest: random.pick([';', ...PROPERTIES]) };
  }

  /** A member that the serializer passes over. */
  #skipped(style: Style): Member {
    const { random } = this;
    const ways: Partial<Member>[] = [
      { attributes: ['IgnoreMember'], rest: ' { get; set; }' },
      { attributes: ['IgnoreDataMember'] },
      { attributes: ['NonSerialized'] },
      { access: 'internal' },
    ];
    if (style === 'order' || style === 'member') ways.push({});
    if (style === 'names' || style === 'contractless') ways.push({ rest: ' { get; internal set; }' });
    return { name: random.name(), type: SCALARS.int, isSkipped: true, ...random.pick(ways) };
  }

  object(depth: number, { base = '', mayBeStruct = true } = {}): Type {
    const { random, source } = this;
    const style = this.style();
    const positions = random.shuffle([0, 1, 2, 3, 4, 6, 17]).slice(0, random.below(6));
    const written = positions.map((position) => this.member(style, position, depth));
    const members = [...written, ...random.times(random.below(3), () => this.#skipped(style))];
    const attributes = MARKS[style];
    const shape = random.pick(['class', 'derived', ...(mayBeStruct ? ['struct', 'record', 'immutable'] : [])]);
    const computed = `${style === 'index' || style === 'text' ? '[IgnoreMember] ' : ''}public int Computed => 1;`;
    const body = `${computed} public static int Shared = 2; public const int Limit = 3;`;
    // With numbers for keys, a constructor's parameters are in their order.
    const inOrder = positions.map((position, k) => [position, written[k]!] as const).sort(([a], [b]) => a - b);
    const parameters = inOrder.map(([, member]) => ({ ...member, isPositional: true }));
    if (shape === 'record') {
      return source.object({
        keyword: random.pick(['record', 'record struct']),
        attributes,
        base,
        members: parameters,
        body,
      });
    }
    if (shape === 'immutable') return this.#immutable(attributes, base, parameters);
    if (shape === 'struct' && attributes[0]?.startsWith('DataContract') && !this.settings.alone) {
      // It keeps all its fields, for its layout, and those that are not written read as zero.
      const type = mapValues(SCALARS.int, ({ code }) => ({ code, expected: 0 }));
      const all = members.map((member) => (member.isSkipped ? { ...member, type, isSkipped: false } : member));
      return source.object({ keyword: shape, attributes, base, members: all, body });
    }
    if (shape !== 'derived') return source.object({ keyword: shape, attributes, base, members, body });

    const inherited = members.filter(() => random.chance(0.5));
    const virtual = inherited.find(({ rest, isSkipped }) => rest !== ';' && !isSkipped);
    const parent = source.object({
      attributes,
      base,
      members: inherited.map((member) => (member === virtual ? { ...member, access: 'public virtual' } : member)),
    });
    const formatter = virtual?.attributes
      ?.filter((each) => each.startsWith('MessagePackFormatter'))
      .map((each) => `[${each}] `);
    return source.object({
      // [MessagePackObject] is inherited, and [DataContract] is not.
      attributes: attributes[0]?.startsWith('MessagePackObject') && random.chance(0.5) ? [] : attributes,
      base: parent.name,
      members: members.map((member) => ({ ...member, isInherited: inherited.includes(member) })),
      body:
        virtual &&
        `${random.pick(['', formatter!.join('')])}public override ${virtual.type.name} ${virtual.name}${virtual.rest}`,
    });
  }

  /** A class whose members only a constructor sets. A shorter constructor is there to be passed over. */
  #immutable(attributes: string[], base: string, members: Member[]): Type {
    const { random, source } = this;
    const name = source.name();
    const parameters = members.map(({ name, type }) => `${type.name} ${name.toUpperCase()}`).join(', ');
    const sets = members.map(({ name }) => `this.${name} = ${name.toUpperCase()};`).join(' ');
    const mark = random.chance(0.3) ? '[SerializationConstructor] ' : '';
    const fixed = members.map((member) => ({
      ...member,
      isPositional: false,
      ...(member.rest === ';' ? { access: 'public readonly' } : { rest: ' { get; }' }),
    }));
    const body = `${mark}public ${name}(${parameters}) { ${sets} }${members.length > 0 ? ` public ${name}() { }` : ''}`;
    const type = source.object({ name, attributes, base, members: fixed, body });
    const value = () => {
      const values = members.map((member) => member.type.value(random));
      const expected = Object.fromEntries(values.map((each, k) => [members[k]!.name, each.expected]));
      return { code: `new ${name}(${values.map(({ code }) => code).join(', ')})`, expected };
    };
    return { ...type, value };
  }
}
