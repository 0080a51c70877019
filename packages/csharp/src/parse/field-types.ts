import { t, type Schema } from '@byteloom/core';
import type { CSharpHints } from '../hints.js';
import { isOnlySerialized, isTuple } from './builtins.js';
import type { Type } from './resolve.js';
import type { Schemas } from './schemas.js';
import type { Storage } from './storage.js';
import { Problem } from './syntax.js';
import { arrayOf, isCollection, isReference, keyOfType, usualSchema, withHints, withoutMark } from './usual-types.js';

/** What decides a member's schema, apart from its type. */
export interface Flavour {
  /** A serializer writes it, so a char is a number and a reference may be null. */
  readonly serialized: boolean;
  /** The schema for a type whose size no attribute fixes. */
  schemaOf(type: Type, isItem: boolean): Schema;
}

/** The schema for a type that no serializer writes. It throws if the type has no layout. */
export function storedSchema(type: Type, schemas: Schemas): Schema {
  const bare = withoutMark(type);
  const key = keyOfType(bare);
  if (isOnlySerialized(key)) {
    const what = isTuple(key) && key !== 'KeyValuePair`2' ? 'a tuple' : bare.title;
    throw new Problem(`${what} has no defined layout. Declare fields or a flat array in its place`);
  }
  const schema =
    key === 'Char'
      ? withHints(t.string, { type: 'char' })
      : usualSchema(bare, schemas, (part) => storedSchema(part, schemas));
  // A class that is laid out in place is never null there, whatever its annotation says.
  const inPlace =
    isReference(bare) && !isCollection(bare) && !!schema.hints?.csharp?.reference && !schema.hints.csharp.unplaced;
  return type.form === 'nullable' && schema.kind !== 'any' && !inPlace ? t.nullable(schema) : schema;
}

/** A fixed number of items. Chars are a string. */
export function fixedArray(
  item: Type,
  length: number,
  array: CSharpHints['array'],
  flavour: Flavour,
  marshalAs?: string,
): Schema {
  const schema = flavour.schemaOf(item, true);
  if (item.id === 'Char' && !flavour.serialized) return withHints(t.string, { length, array, marshalAs });
  // The marshaller heeds ArraySubType only where the item's size is open.
  const sized = item.id === 'Boolean' || item.id === 'Char' || item.id === 'Decimal';
  return withHints(arrayOf(withHints(schema, { marshalAs: sized ? marshalAs : undefined }), length), { array });
}

/** The schema for a field, with what its attributes say about its storage. */
export function schemaOfField(type: Type, { marshalAs, subType, length }: Storage, flavour: Flavour): Schema {
  if (length === undefined) return withHints(flavour.schemaOf(type, false), { marshalAs });
  if (!marshalAs) return fixedArray(type, length, 'fixed', flavour);
  const bare = type.form === 'nullable' ? type.inner : type;
  if (marshalAs === 'ByValTStr' && bare.id === 'String') return withHints(t.string, { length });
  if (marshalAs === 'ByValArray' && bare.form === 'array')
    return fixedArray(bare.inner, length, marshalAs, flavour, subType);
  throw new Problem(
    `.NET cannot marshal ${type.title} as ${marshalAs}. Use ByValTStr for a string and ByValArray for an array`,
  );
}
