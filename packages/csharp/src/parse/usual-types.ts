import { t, type Schema } from '@byteloom/core';
import { isNumberKind } from '@byteloom/core/plugin';
import type { CSharpHints } from '../hints.js';
import { isCollectionKey, isExtendedKey, isTuple, LISTS, MAPS, SIMPLE } from './builtins.js';
import type { Type } from './resolve.js';
import type { Schemas } from './schemas.js';
import { Problem } from './syntax.js';
import { EXTENDED_VECTORS, vectorType } from './vectors.js';

export const withHints = <T extends Schema>(schema: T, csharp: CSharpHints): T =>
  Object.values(csharp).some((value) => value !== undefined) ? t.hint(schema, { csharp }) : schema;

/** The name of one of .NET's own types, such as "Int32" or "List`1". It is empty for any other type. */
export const keyOfType = (type: Type): string => (type.form === 'system' ? type.key : '');

/** The type without its `?`. */
export const withoutMark = (type: Type): Type => (type.form === 'nullable' ? withoutMark(type.inner) : type);

export const isCollection = (type: Type): boolean => type.form === 'array' || isCollectionKey(keyOfType(type));

export const isBytes = (type: Type): boolean => itemOf(type)?.id === 'Byte' && !LISTS.includes(keyOfType(type));

/** The items' type, for an array or a collection that is no dictionary. */
export function itemOf(type: Type): Type | undefined {
  if (type.form === 'array') return type.inner;
  return type.form === 'system' && isCollection(type) && type.args.length === 1 ? type.args[0] : undefined;
}

/** The names and types of the items of a Tuple, a ValueTuple or a KeyValuePair. */
export function tupleItemsOf(type: Type): [string, Type][] | undefined {
  if (type.form !== 'system' || !isTuple(type.key)) return undefined;
  const names = type.key === 'KeyValuePair`2' ? ['Key', 'Value'] : type.names;
  const items = type.args.map((arg, k): [string, Type] => [names?.[k] ?? (k < 7 ? `Item${k + 1}` : 'Rest'), arg]);
  if (new Map(items).size < items.length) throw new Problem('two items of its tuple have the same name');
  return items;
}

/** Whether a type is or holds one that only `strict` describes, such as a DateOnly or a tuple. */
export function isExtended(type: Type): boolean {
  if (type.form === 'vector') return EXTENDED_VECTORS.test(type.id);
  if (type.form === 'declared') return [...type.bindings.values()].some(isExtended);
  return type.form === 'system' ? isExtendedKey(type.key) || type.args.some(isExtended) : isExtended(type.inner);
}

/** Why a member is `t.any`, if that is only for want of `strict`. */
export const untypedReason = (type: Type, { options }: Schemas): string | undefined =>
  !options.strict && isExtended(type) ? `${type.title} is left untyped here. Parse with strict: true` : undefined;

export function isReference(type: Type): boolean {
  if (type.form === 'declared') return type.scope.type!.kind !== 'struct' && type.scope.type!.kind !== 'enum';
  return /^(String|Uri|Tuple`\d)$/.test(keyOfType(type)) || isCollection(type);
}

function scalar(key: string, exactTime: boolean): Schema {
  const timestamp = exactTime ? t.timestamp('100ns') : t.timestamp();
  switch (key) {
    case 'Char':
      return withHints(t.u16, { type: 'char' });
    case 'IntPtr':
      return withHints(t.i64, { type: 'nint' });
    case 'UIntPtr':
      return withHints(t.u64, { type: 'nuint' });
    case 'Int128':
    case 'UInt128':
      return withHints(t.decimal, { type: key });
    case 'TimeSpan':
      return t.duration('100ns');
    case 'Uri':
      return t.string;
    case 'DateOnly':
      return t.hint(t.date, { msgpack: { as: 'day-number' } });
    case 'TimeOnly':
      return t.time('100ns');
    case 'DateTime':
      return timestamp;
    case 'DateTimeOffset':
      return t.hint(timestamp, {
        msgpack: { as: 'datetime-offset' },
        csharp: { type: 'DateTimeOffset' },
      });
    default:
      return t[SIMPLE[key as keyof typeof SIMPLE]];
  }
}

export const arrayOf = (item: Schema, length?: number): Schema =>
  isNumberKind(item.kind) ? t.vector(item as typeof t.f64, length) : t.list(item, length);

/** Where a type stands in the one that holds it. `field` is an item of a tuple. */
export type Role = 'item' | 'key' | 'value' | 'field';

/** The schema that a type without `?` has unless a serializer says otherwise. `partOf` gives those of the types in it. */
export function usualSchema(type: Type, schemas: Schemas, partOf: (part: Type, role: Role) => Schema): Schema {
  if (type.form === 'declared') return schemas.of(type);
  if (type.form === 'vector') return vectorType(type.namespace, type.title);
  if (isBytes(type)) return t.bytes;
  const item = itemOf(type);
  if (item) return (LISTS.includes(keyOfType(type)) ? t.list : arrayOf)(partOf(item, 'item'));
  if (type.form !== 'system') return usualSchema(type.inner, schemas, partOf);
  if (MAPS.includes(type.key)) return t.map(partOf(withoutMark(type.args[0]!), 'key'), partOf(type.args[1]!, 'value'));
  const fields = tupleItemsOf(type)?.map(([name, part]) => [name, partOf(part, 'field')] as const);
  return fields ? t.struct(fields) : scalar(type.key, schemas.options.exactTime);
}

/** Makes the schema nullable if a serializer may find null there: after a `?`, and in any reference. */
export function withNull(type: Type, schema: Schema): Schema {
  if (type.form === 'nullable' && schema.kind !== 'any') return t.nullable(schema);
  return isReference(withoutMark(type)) ? withHints(t.nullable(schema), { implicitNull: true }) : schema;
}
