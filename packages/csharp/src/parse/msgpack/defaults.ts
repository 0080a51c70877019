import type { Hints } from '@byteloom/core';
import type { Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import type { RecordType, Slot } from '../serializer.js';
import { attempt, type Member } from '../syntax.js';
import type { Token } from '../tokens.js';
import { isCollection, keyOfType, withoutMark } from '../usual-types.js';

// A member that a message lacks keeps what the new object gave it. Where the source does not show what that is,
// the member is required, as a guess would be a silent misread.

const UNKNOWN = { required: true };
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const EMPTY = /^(\[\]|new[\w.<>,?]*(\(\d*\)(\{\})?|\{\}|\[0\]|\[\]\{\})|[\w.]+(\.Empty<.*>\(\)|<.*>\.Empty))$/;
const REAL = /^-?\d*\.?\d+(e[-+]?\d+)?[fdm]?$/i;

const textOf = (tokens: readonly Token[], depth = 0): string =>
  tokens
    .map(({ text, inner }) => (inner && depth < 3 ? text + textOf(inner, depth + 1) + CLOSERS[text]! : text))
    .join('');

function mentions(tokens: readonly Token[], name: string): boolean {
  const lists = [tokens];
  for (const list of lists) {
    for (const { text, inner } of list) {
      if (text === name || text === `@${name}`) return true;
      if (inner) lists.push(inner);
    }
  }
  return false;
}

function initialValue(member: Member, type: Type, { constants }: Schemas): Hints[string] {
  const tokens = member.initializer!;
  const [text, key] = [textOf(tokens), keyOfType(type)];
  if (/^(null|default(\(.*\))?)!?$/.test(text)) return {};
  if (isCollection(type)) return EMPTY.test(text) ? { default: [] } : UNKNOWN;
  if (key === 'String' && /^(System\.)?[sS]tring\.Empty$/.test(text)) return { default: '' };
  if (key === 'Boolean') {
    const word = constants.lastWord(tokens, member.context);
    return /^[\w.]+$/.test(text) && /^(true|false)$/.test(word) ? { default: word === 'true' } : UNKNOWN;
  }
  if (key === 'Decimal')
    return /^-?(0|[1-9]\d*)(\.\d+)?m?$/i.test(text) ? { default: text.replace(/m/i, '') } : UNKNOWN;
  const isFloat = key === 'Single' || key === 'Double';
  if (isFloat && REAL.test(text)) {
    const value = /f$/i.test(text) ? Math.fround(parseFloat(text)) : parseFloat(text);
    return Number.isFinite(value) && !Object.is(value, -0) ? { default: value } : UNKNOWN;
  }
  const width = constants.widthOf(type);
  if (!width && !isFloat && key !== 'String') return UNKNOWN;
  if (width?.bits === 64 && /^-?\d+u?l?$/i.test(text)) return { default: text.replace(/[ul]/gi, '') };
  const value = constants.value(tokens, member.context, member.name);
  return (typeof value === 'string' ? value.isWellFormed() : Number.isSafeInteger(value))
    ? { default: value }
    : UNKNOWN;
}

/** The hints that say what a member is in a message that lacks it. With none, it is its type's `default`. */
export function defaultHints(
  { member, type: owner }: Slot,
  { type, line, slots }: RecordType,
  passed: ReadonlySet<Member>,
  schemas: Schemas,
): Hints[string] {
  if (passed.has(member)) return {};
  if (!member.takesRoom && !member.setter) return UNKNOWN;
  // A struct is zeroed, unless a constructor has parameters to take.
  if (type.scope.type!.kind === 'struct' && passed.size === 0) return {};
  const bodies = line.flatMap(({ scope }) => scope.type!.constructors.map(({ body }) => body));
  if (bodies.some((body) => mentions(body, member.name))) return UNKNOWN;
  if (!member.takesRoom) {
    const isPrepared = slots.some((slot) => slot.member.initializer && !slot.member.isPublic);
    return isPrepared || bodies.some((body) => body.length > 0) ? UNKNOWN : {};
  }
  // A base record's parameter gets whatever the derived one passes on.
  if (member.isPositional) return UNKNOWN;
  if (!member.initializer) return {};
  return attempt(
    () =>
      initialValue(member, withoutMark(schemas.resolver.type(member.type, member.context, owner.bindings)), schemas),
    () => UNKNOWN,
  );
}
