// The schema of one numbered member: its type's, with what its attributes say about absence.
import { t, type Schema } from '@byteloom/core';
import { find } from '../attributes.js';
import type { Declared, Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import type { Token } from '../tokens.js';
import { withHints } from '../usual-types.js';
import { Arguments } from './arguments.js';
import { defaultOf, YEAR_ONE } from './defaults.js';
import type { Numbered } from './members.js';
import { levelOf, ownLevel } from './settings.js';
import { fieldSchema, hinted, itemSchema, repeatedOf, type Style, type Wrap } from './types.js';

function styleOf({ attributes, format, isPacked }: Numbered, owner: Declared, schemas: Schemas): Style {
  const marked = (name: string) => new Arguments(find(attributes, name), schemas.constants);
  const wrapOf = (mark: Arguments): Wrap | undefined => mark.attribute && (mark.flag('AsGroup') ? 'group' : 'message');
  const map = marked('ProtoMap');
  return {
    level: ownLevel(attributes, schemas) ?? levelOf(owner, schemas),
    format,
    isPacked,
    ...(!map.flag('DisableMap') && { keyFormat: map.format('KeyFormat'), valueFormat: map.format('ValueFormat') }),
    wrapValue: wrapOf(marked('NullWrappedValue')),
    wrapCollection: wrapOf(marked('NullWrappedCollection')),
  };
}

/** Whether `ShouldSerializeX()` or `XSpecified` decides if the member is written. A base class may declare either. */
function isConditional({ name }: Numbered, owner: Declared, { resolver }: Schemas): boolean {
  return resolver.lineOf(owner).some(({ scope }, depth) => {
    const { members, methods } = scope.type!;
    const isSeen = ({ modifiers }: { modifiers: ReadonlySet<string> }) =>
      depth === 0 || ['public', 'protected', 'internal'].some((access) => modifiers.has(access));
    return (
      members.some((each) => each.name === `${name}Specified` && each.isProperty && each.getter && isSeen(each)) ||
      methods.some((each) => each.name === `ShouldSerialize${name}` && each.parameters.length === 0 && isSeen(each))
    );
  });
}

/** Whether a new object may already hold something in the member, other than null or the zero that stands for it. */
function isPreset({ member }: Numbered, { scope }: Declared, isNullable: boolean): boolean {
  const { constructors, methods } = scope.type!;
  const isCallback = ({ name }: { name: string }) =>
    name === 'OnDeserializing' || name === 'ProtoBeforeDeserialization';
  const code = [
    ...constructors.filter(({ parameters }) => parameters.length === 0),
    ...methods.filter(({ attributes }) => attributes.some(isCallback)),
  ];
  const assigns = (body: readonly Token[]) =>
    body.some(({ text }, k) => text === member.name && body[k + 1]?.text === '=');
  const initializer = member.initializer?.map(({ text }) => text).join('') ?? 'default';
  const isBlank =
    /^(null!?|default[(!]?)$/.test(initializer) || (!isNullable && /^(0+(\.0+)?[a-z]*|false)$/i.test(initializer));
  return !isBlank || code.some(({ body }) => assigns(body));
}

/** The schema of a member, or with `isItem`, of the items of its fixed array. */
export function memberSchema(type: Type, member: Numbered, owner: Declared, isItem: boolean, schemas: Schemas): Schema {
  const style = styleOf(member, owner, schemas);
  if (isItem) return itemSchema(type, style, schemas);
  const schema = fieldSchema(type, style, schemas);
  if (repeatedOf(type, schemas)) return schema;

  const mark = find(member.attributes, 'DefaultValue');
  const given = mark && defaultOf(mark, schema, schemas.constants);
  const [conditional, preset] = [
    isConditional(member, owner, schemas),
    isPreset(member, owner, schema.kind === 'nullable'),
  ];
  // Zero is the default anyway, and is then left out as .NET leaves it out.
  const fallback = given === 0 || given === false || given === '' || given === null ? undefined : given;
  if (schema.kind === 'nullable') {
    // Null and the default are both written as nothing, which .NET reads as what a new object holds.
    const isFilled = given != null && !conditional && (preset || !member.member.takesRoom);
    return isFilled ? hinted(schema, { implicit: true, default: fallback }) : schema;
  }
  if (conditional && fallback === undefined) return withHints(t.nullable(schema), { implicitNull: true });
  const yearOne = schema.kind === 'timestamp' && !schema.date ? YEAR_ONE[schema.unit as 'ms'] : undefined;
  // .NET would read a zero that is left out as the preset value.
  const writeZero = member.isRequired || given === null || preset || undefined;
  return hinted(schema, { default: fallback ?? yearOne, writeZero });
}
