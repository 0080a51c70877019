import type { Constants } from './constants.js';
import { Reader } from './reader.js';
import type { Attribute, Member, TypeName } from './syntax.js';
import type { Token } from './tokens.js';

export const find = (attributes: readonly Attribute[], name: string): Attribute | undefined =>
  attributes.find((attribute) => attribute.name === name);

/** An argument by any of its positions and names. */
export const argument = (
  attribute: Attribute | undefined,
  ...keys: (number | string)[]
): readonly Token[] | undefined => keys.map((key) => attribute?.args.get(key)).find(Boolean);

/** The member that an argument such as `LayoutKind.Explicit` or `true` names. A constant of the user's is followed. */
export function choice(
  constants: Constants,
  attribute: Attribute | undefined,
  ...keys: (number | string)[]
): string | undefined {
  const tokens = argument(attribute, ...keys);
  return tokens && constants.lastWord(tokens, attribute!.context);
}

/** The type in an argument such as `typeof(Dog)`. */
export function typeArgument(attribute: Attribute, ...keys: (number | string)[]): TypeName | undefined {
  const tokens = argument(attribute, ...keys);
  return tokens?.[0]?.text === 'typeof' ? new Reader(tokens[1]?.inner ?? []).type() : undefined;
}

/** A member's attributes, without those that go to the field behind a property. */
export const own = ({ attributes, isProperty }: Member): Attribute[] =>
  attributes.filter(({ target }) => target !== 'field' || !isProperty);
