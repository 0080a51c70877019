import { ByteloomError, type Schema } from '@byteloom/core';
import { describe, hintsOf } from '@byteloom/core/plugin';

export type CharSet = 'ansi' | 'unicode' | 'auto';

/** A base class, which declares the next `fields` fields with its own StructLayout. */
export type BaseClass = { fields: number; pack?: number; size?: number; charSet?: CharSet };

/** What a schema's `csharp` hints may hold. A field's hints share a node with those of its type. */
export type CSharpHints = {
  // From StructLayout.
  pack?: number;
  size?: number;
  charSet?: CharSet;
  bases?: BaseClass[];
  /** The alignment that a private field gives an Explicit struct of a library. */
  align?: 2 | 4 | 8;
  /** The type is a class or a delegate, so a field holds a reference to it. */
  reference?: boolean;

  // From a field's attributes.
  offset?: number;
  /** A member of UnmanagedType. */
  marshalAs?: string;
  /** The room for a string, in units of its CharSet. */
  length?: number;
  /** How a fixed number of items is declared. On a string it says that they are chars, with no terminator. */
  array?: 'fixed' | 'ByValArray' | 'InlineArray';
  /** The C# type, where the schema's does not tell. */
  type?: 'char' | 'nint' | 'nuint' | 'Int128' | 'UInt128' | 'DateTimeOffset';

  // From the parser.
  /**
   * The marshaller stores this string or array as a pointer. It is `assumed` if neither the field nor its type has an
   * interop attribute, so that the type may just as well be meant for BinaryWriter.
   */
  pointer?: 'declared' | 'assumed';
  /** An enum's name. */
  name?: string;
  /** The schema is nullable for another reason than a `?` in the source, so no layout stores a flag. */
  implicitNull?: boolean;
  /** Only a serializer writes this field, so it takes no room and is not in the codec's rows. */
  omit?: boolean;
  /** File and line. */
  source?: string;
  /** Why no layout can hold this. Reading the hints throws it. */
  problem?: string;
  /** Why only `binary-writer` can. */
  unplaced?: string;
};

export const PACKS = [0, 1, 2, 4, 8, 16, 32, 64, 128];

type Rule = (value: unknown) => boolean;
const oneOf =
  (...choices: unknown[]): Rule =>
  (value) =>
    choices.includes(value);
const count: Rule = (value) => Number.isInteger(value) && (value as number) >= 0 && (value as number) < 2 ** 31;
const text: Rule = (value) => typeof value === 'string';
const flag: Rule = (value) => typeof value === 'boolean';

function rules(): Record<keyof CSharpHints, Rule> {
  const isBase: Rule = (base) => {
    const { fields, ...rest } = Object(base) as BaseClass;
    return count(fields) && !brokenIn(rest);
  };
  return {
    pack: oneOf(...PACKS),
    size: count,
    charSet: oneOf('ansi', 'unicode', 'auto'),
    bases: (value) => Array.isArray(value) && value.every(isBase),
    align: oneOf(2, 4, 8),
    reference: flag,
    offset: count,
    marshalAs: text,
    length: (value) => count(value) && value !== 0,
    array: oneOf('fixed', 'ByValArray', 'InlineArray'),
    type: oneOf('char', 'nint', 'nuint', 'Int128', 'UInt128', 'DateTimeOffset'),
    pointer: oneOf('declared', 'assumed'),
    name: text,
    implicitNull: flag,
    omit: flag,
    source: text,
    problem: text,
    unplaced: text,
  };
}
const RULES = /* @__PURE__ */ new Map(/* @__PURE__ */ Object.entries(/* @__PURE__ */ rules()));

export const HINT_NAMES = /* @__PURE__ */ Object.keys(/* @__PURE__ */ rules());

const brokenIn = (hints: object) => Object.entries(hints).find(([key, value]) => !RULES.get(key)?.(value));

/** A node's hints, checked: a misspelt one would move fields without a word. */
export function csharpHints(schema: Schema): CSharpHints {
  const hints = hintsOf(schema, 'csharp');
  const [key, value] = brokenIn(hints) ?? [];
  if (key === undefined) return hints as CSharpHints;
  if (RULES.has(key)) throw new ByteloomError('schema', `the csharp hint ${key} cannot be ${describe(value)}`);
  const advice = 'The usual ones are pack, size, charSet, offset, length, marshalAs and type.';
  throw new ByteloomError('schema', `there is no csharp hint ${describe(key)}`, { advice });
}
