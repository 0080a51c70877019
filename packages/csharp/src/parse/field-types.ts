import { t, type Schema } from '@byteloom/core';
import { isNumberKind } from '@byteloom/core/plugin';
import type { CSharpHints } from '../hints.js';
import type { Storage } from './attributes.js';
import { LISTS, MAPS, SIMPLE, SLICES, vectorType } from './builtins.js';
import { wireTypeOf, type WireStyle } from './contracts.js';
import type { Declared, Type } from './resolve.js';
import { Problem } from './syntax.js';

/** What decides a member's schema, apart from its type. */
export interface Flavour {
  readonly exactTime: boolean;
  /** A serializer writes it, so a char is a number and a reference may be null. */
  readonly serialized: boolean;
  readonly protobuf: WireStyle | undefined;
  schemaOf(type: Declared): Schema;
}

export const withHints = <T extends Schema>(schema: T, csharp: CSharpHints): T =>
  Object.values(csharp).some((value) => value !== undefined) ? t.hint(schema, { csharp }) : schema;

const keyOf = (type: Type) => (type.form === 'system' ? type.key : '');
const isCollection = (type: Type) =>
  type.form === 'array' || [LISTS, SLICES, MAPS].some((keys) => keys.includes(keyOf(type)));
const isBytes = (type: Type) => itemOf(type)?.id === 'Byte' && !LISTS.includes(keyOf(type));

function itemOf(type: Type): Type | undefined {
  if (type.form === 'array') return type.inner;
  return type.form === 'system' && isCollection(type) && type.args.length === 1 ? type.args[0] : undefined;
}

function isReference(type: Type): boolean {
  if (type.form === 'declared') return type.scope.type!.kind !== 'struct' && type.scope.type!.kind !== 'enum';
  return keyOf(type) === 'String' || isCollection(type);
}

function scalar(key: string, { exactTime, serialized }: Flavour): Schema {
  const timestamp = exactTime ? t.timestamp('100ns') : t.timestamp();
  switch (key) {
    case 'Char':
      return withHints(serialized ? t.u16 : t.string, { type: 'char' });
    case 'IntPtr':
      return withHints(t.i64, { type: 'nint' });
    case 'UIntPtr':
      return withHints(t.u64, { type: 'nuint' });
    case 'Int128':
    case 'UInt128':
      return withHints(t.decimal, { type: key });
    case 'TimeSpan':
      return t.duration('100ns');
    case 'DateTime':
      return timestamp;
    case 'DateTimeOffset':
      return t.hint(timestamp, {
        msgpack: { as: 'datetime-offset' },
        protobuf: { problem: 'protobuf-net has no encoding of its own for DateTimeOffset. Use DateTime' },
        csharp: { type: 'DateTimeOffset' },
      });
    default:
      return t[SIMPLE[key as keyof typeof SIMPLE]];
  }
}

const arrayOf = (item: Schema, length?: number): Schema =>
  isNumberKind(item.kind) ? t.vector(item as typeof t.f64, length) : t.list(item, length);

function present(type: Type, flavour: Flavour): Schema {
  const { protobuf } = flavour;
  if (type.form === 'declared') return flavour.schemaOf(type);
  if (type.form === 'vector') return vectorType(type.namespace, type.title);
  if (isBytes(type)) return t.bytes;
  const item = itemOf(type);
  if (item) return (LISTS.includes(keyOf(type)) ? t.list : arrayOf)(schemaOfType(item, flavour, true));
  if (type.form !== 'system') return present(type.inner, flavour);
  if (MAPS.includes(type.key)) {
    const key = present(type.args[0]!, {
      ...flavour,
      protobuf: protobuf && { ...protobuf, format: protobuf.keyFormat },
    });
    return t.map(key, schemaOfType(type.args[1]!, flavour, true));
  }
  const wire = protobuf && wireTypeOf(type.key, protobuf);
  return wire ? t.hint(scalar(type.key, flavour), { protobuf: { type: wire } }) : scalar(type.key, flavour);
}

/** The schema for a type whose size no attribute fixes. */
export function schemaOfType(type: Type, flavour: Flavour, isItem = false): Schema {
  const marked = type.form === 'nullable';
  const bare = marked ? type.inner : type;
  const schema = present(bare, flavour);
  // On the wire, protobuf has no null item, and cannot tell a null list from an empty one.
  if (flavour.protobuf && (isItem || (isCollection(bare) && !isBytes(bare)))) return schema;
  // A class that is laid out in place is never null there, whatever its annotation says.
  const inPlace =
    isReference(bare) && !isCollection(bare) && !!schema.hints?.csharp?.reference && !schema.hints.csharp.unplaced;
  if (marked && schema.kind !== 'any' && (!inPlace || flavour.serialized)) return t.nullable(schema);
  return flavour.serialized && isReference(bare) ? withHints(t.nullable(schema), { implicitNull: true }) : schema;
}

/** A fixed number of items. Chars are a string. */
export function fixedArray(
  item: Type,
  length: number,
  array: CSharpHints['array'],
  flavour: Flavour,
  marshalAs?: string,
): Schema {
  const schema = schemaOfType(item, flavour, true);
  if (item.id === 'Char' && !flavour.serialized) return withHints(t.string, { length, array, marshalAs });
  // The marshaller heeds ArraySubType only where the item's size is open.
  const sized = item.id === 'Boolean' || item.id === 'Char' || item.id === 'Decimal';
  return withHints(arrayOf(withHints(schema, { marshalAs: sized ? marshalAs : undefined }), length), { array });
}

/** The schema for a field, with what its attributes say about its storage. */
export function schemaOfField(type: Type, { marshalAs, subType, length }: Storage, flavour: Flavour): Schema {
  if (length === undefined) return withHints(schemaOfType(type, flavour), { marshalAs });
  if (!marshalAs) return fixedArray(type, length, 'fixed', flavour);
  const bare = type.form === 'nullable' ? type.inner : type;
  if (marshalAs === 'ByValTStr' && bare.id === 'String') return withHints(t.string, { length });
  if (marshalAs === 'ByValArray' && bare.form === 'array')
    return fixedArray(bare.inner, length, marshalAs, flavour, subType);
  throw new Problem(
    `.NET cannot marshal ${type.title} as ${marshalAs}. Use ByValTStr for a string and ByValArray for an array`,
  );
}
