import { t, type Schema } from '@byteloom/core';
import type { CSharpHints } from '../hints.js';
import { isOnlySerialized, isTuple } from './builtins.js';
import type { Type } from './resolve.js';
import type { Schemas } from './schemas.js';
import { faulty, type Slot } from './serializer.js';
import type { Storage } from './storage.js';
import { attempt, printType, Problem, type TypeName } from './syntax.js';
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

/** The UnmanagedType members that make a pointer of a string, an array or an object. */
const POINTERS = {
  string: /^(LP(W|T|UTF8)?Str|(Ansi|T)?BStr|HString)$/,
  array: /^(LPArray|SafeArray)$/,
  object: /^(IUnknown|IDispatch|Interface|LPArray|SafeArray)$/,
};

const OBJECT: TypeName = { form: 'named', path: [{ name: 'object', args: [] }], global: false };

/** A field's type. What a declared pointer leads to need not be known, and is then an `object`. */
export function typeOfField(name: TypeName, { marshalAs = '' }: Storage, resolve: (name: TypeName) => Type): Type {
  if (!POINTERS.object.test(marshalAs)) return resolve(name);
  return attempt(
    () => resolve(name),
    () => resolve(OBJECT),
  );
}

const HANDLE = /(^|\.)(Safe\w*Handle\w*|SafeBuffer|CriticalHandle\w*)\??$/;

/** Whether a field is one of .NET's SafeHandle or CriticalHandle classes, or derives from one. */
export function isHandle({ member, type: owner }: Slot, { resolver }: Schemas): boolean {
  const { type, context } = member;
  return attempt(
    () => {
      const found = withoutMark(resolver.type(type, context, owner.bindings));
      const root = found.form === 'declared' ? resolver.lineOf(found).at(-1)!.scope.type! : undefined;
      return root?.kind === 'class' && root.bases.some((base) => HANDLE.test(printType(base.type)));
    },
    () => HANDLE.test(printType(type)),
  );
}

/** The marshaller stores a handle's value, as it does an address. */
export const handleSchema = (source: string): Schema =>
  withHints(faulty(t.any, `${source}: protobuf-net cannot write a handle. Use a long`, ['protobuf']), {
    pointer: 'declared',
  });

/** Marks a type that the marshaller stores as a pointer, as it does a string or an array with no attribute. */
function pointerHints(type: Type, marshalAs: string | undefined, isInterop: boolean): CSharpHints {
  const { id, form } = withoutMark(type);
  const kind = form === 'array' ? 'array' : id === 'String' ? 'string' : id === 'Object' && marshalAs && 'object';
  if (!kind || (marshalAs && !POINTERS[kind].test(marshalAs))) return { marshalAs };
  return { marshalAs, pointer: marshalAs || isInterop ? 'declared' : 'assumed' };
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
  if (item.id === 'Char' && !flavour.serialized)
    return withHints(t.hint(t.string, { ...schema.hints, csharp: {} }), { length, array, marshalAs });
  // The marshaller heeds ArraySubType only where the item's size is open.
  const sized = item.id === 'Boolean' || item.id === 'Char' || item.id === 'Decimal';
  const hints: CSharpHints =
    withoutMark(item).id === 'String'
      ? pointerHints(item, marshalAs, true)
      : { marshalAs: sized ? marshalAs : undefined };
  return withHints(arrayOf(withHints(schema, hints), length), { array });
}

/** The schema for a field, with what its attributes say about its storage. `isInterop` if its type has a [StructLayout]. */
export function schemaOfField(
  type: Type,
  { marshalAs, subType, length }: Storage,
  flavour: Flavour,
  isInterop: boolean,
): Schema {
  if (length === undefined) return withHints(flavour.schemaOf(type, false), pointerHints(type, marshalAs, isInterop));
  if (!marshalAs) return fixedArray(type, length, 'fixed', flavour);
  const bare = type.form === 'nullable' ? type.inner : type;
  if (marshalAs === 'ByValTStr' && bare.id === 'String') return withHints(t.string, { length });
  if (marshalAs === 'ByValArray' && bare.form === 'array')
    return fixedArray(bare.inner, length, marshalAs, flavour, subType);
  throw new Problem(
    `.NET cannot marshal ${type.title} as ${marshalAs}. Use ByValTStr for a string and ByValArray for an array`,
  );
}
