// Which members of a contract protobuf-net writes, and under which numbers.
import { find, own } from '../attributes.js';
import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { attempt, Problem, type Attribute, type Member } from '../syntax.js';
import { withoutMark } from '../usual-types.js';
import { Arguments, type DataFormat } from './arguments.js';
import { runtimeModelOf } from './runtime-model.js';
import { settingsOf } from './settings.js';

/** A field or a property as reflection finds it. An automatic property is both. */
interface Reflected {
  readonly member: Member;
  readonly name: string;
  readonly attributes: readonly Attribute[];
  readonly isField: boolean;
  readonly isPublic: boolean;
}

/** A member that is written. */
export interface Numbered extends Reflected {
  number: number;
  /** Whether [ProtoMember] gave the number. Any other may be replaced by one that is inferred. */
  readonly isPinned?: boolean;
  /** The name that inferred numbers go by. */
  readonly alias: string;
  readonly format?: DataFormat;
  readonly isPacked?: boolean;
  readonly isRequired?: boolean;
}

/** The order of a member that has no attribute, and of one whose attribute gives none. */
const UNMARKED = -(2 ** 31);
const UNORDERED = -1;

function reflect(member: Member): Reflected[] {
  const { name, isProperty, takesRoom, attributes, getter } = member;
  // An attribute without a target stays on a record's parameter.
  const marks = own(member).filter(({ target }) => target || !member.isPositional);
  const itself = { member, name, attributes: marks, isField: !isProperty, isPublic: getter === 'public' };
  if (!isProperty || !takesRoom) return [itself];
  const behind = attributes.filter(({ target }) => target === 'field');
  return [itself, { member, name: `<${name}>k__BackingField`, attributes: behind, isField: true, isPublic: false }];
}

function isDelegate({ type, context, modifiers }: Member, owner: Declared, { resolver }: Schemas): boolean {
  const bare = type.form === 'nullable' ? type.inner : type;
  return attempt(
    () => {
      const found = withoutMark(resolver.type(type, context, owner.bindings));
      return found.form === 'declared' && found.scope.type!.kind === 'delegate';
    },
    () =>
      modifiers.has('event') ||
      (bare.form === 'named' && /^(Action|Func|Predicate|Comparison|\w*EventHandler)$/.test(bare.path.at(-1)!.name)),
  );
}

/** What [ProtoMember] or [ProtoPartialMember] says. */
function pinned(reflected: Reflected, mark: Arguments): Numbered {
  mark.refuseReferences('AsReference', 'DynamicType');
  const options =
    mark
      .tokens('Options')
      ?.filter(({ kind }) => kind !== 'sign')
      .map(({ text }) => text) ?? [];
  const odd = options.find(
    (word) => !/^(global|ProtoBuf|MemberSerializationOptions|None|Packed|Required|OverwriteList)$/.test(word),
  );
  if (odd) throw mark.problem(`the option ${odd} is not read. Use IsPacked and IsRequired`);
  const number = mark.number('Tag', 0) ?? 0;
  if (number < 1) throw mark.problem(`the number of ${reflected.member.name} must be 1 or more, found ${number}`);
  return {
    ...reflected,
    number,
    isPinned: true,
    alias: reflected.name,
    format: mark.format(),
    isPacked: mark.flag('IsPacked') || options.includes('Packed'),
    isRequired: mark.flag('IsRequired') || options.includes('Required'),
  };
}

/** The members that a type declares itself and that are written. */
export function membersOf(type: Declared, schemas: Schemas): Numbered[] {
  const declaration = type.scope.type!;
  const settings = settingsOf(type, schemas);
  const implicit = settings.implicitFields() ?? 'None';
  const infers = settings.flag('InferTagFromName');
  const reads = (contract: string) =>
    implicit === 'None' && !settings.flag('UseProtoMembersOnly') && !!find(declaration.attributes, contract);
  const least = infers ? UNORDERED : 1;
  const partial = (kind: string, position: number, name: string) =>
    declaration.attributes
      .filter((each) => each.name === kind)
      .map((each) => new Arguments(each, schemas.constants))
      .find((each) => each.text('MemberName', position) === name);

  function choose(reflected: Reflected): Numbered | undefined {
    const { name, attributes, isField, isPublic } = reflected;
    const marked = (kind: string) => {
      const attribute = find(attributes, kind);
      return attribute && new Arguments(attribute, schemas.constants);
    };
    if (marked('ProtoIgnore') || partial('ProtoPartialIgnore', 0, name)) return undefined;
    const mark = marked('ProtoMember') ?? partial('ProtoPartialMember', 1, name);
    if (mark) return pinned(reflected, mark);

    const data = reads('DataContract') ? marked('DataMember') : undefined;
    const xml = reads('XmlType') ? (marked('XmlElement') ?? marked('XmlArray')) : undefined;
    if ((data || xml) && infers === undefined) runtimeModelOf(schemas).check('InferTagFromNameDefault');
    const [alias, isRequired] = [data?.text('Name'), data?.flag('IsRequired')];
    const order = (from: Arguments | undefined) => (from ? (from.number('Order') ?? UNORDERED) : UNMARKED);
    if (order(data) >= least) {
      const number = order(data) + (settings.number('DataMemberOffset') ?? 0);
      return number >= least ? { ...reflected, number, alias: alias || name, isRequired } : undefined;
    }
    if (order(xml) >= least && !marked('XmlIgnore')) {
      const element = xml!.tokens('ElementName', 0)?.[0]?.text === 'typeof' ? undefined : xml!.text('ElementName', 0);
      return { ...reflected, number: order(xml), alias: alias || element || name, isRequired };
    }
    const isImplied = implicit === 'AllFields' ? isField : implicit === 'AllPublic' && isPublic;
    return isImplied && !marked('NonSerialized') ? { ...reflected, number: UNMARKED, alias: name } : undefined;
  }

  if (implicit === 'AllFields' && declaration.unplaced) {
    throw settings.problem(
      `AllFields numbers a field that is not in the source: ${declaration.unplaced.replace(/\.$/, '')}`,
    );
  }
  const members = declaration.members.flatMap((member) => {
    const written = reflect(member).flatMap((each) => choose(each) ?? []);
    if (written.length > 1) {
      const reason = `${member.name} is written twice, as a property and as the field behind it. Mark that field [field: ProtoIgnore]`;
      throw new Problem(reason, member.source);
    }
    return written.length > 0 && isDelegate(member, type, schemas) ? [] : written;
  });
  if (infers || implicit !== 'None') {
    const generated = declaration.members.find(
      (member) => !member.isProperty && find(member.attributes, 'ObservableProperty'),
    );
    if (generated && implicit !== 'AllFields') {
      const reason = `the property that is generated for ${generated.name} changes the numbers. Give each member a [ProtoMember]`;
      throw new Problem(reason, generated.source);
    }
    const first = Math.max(settings.number('ImplicitFirstTag') ?? 1, 1);
    members
      .filter(({ isPinned }) => !isPinned)
      .sort((a, b) => a.number - b.number || (a.alias < b.alias ? -1 : 1))
      .forEach((member, k) => (member.number = first + k));
  }
  return members;
}
