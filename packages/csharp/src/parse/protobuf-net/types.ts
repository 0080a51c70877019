// The schema of a member's type, with the hints that say how protobuf-net writes it.
// Without `strict`, some types that it cannot write are written as in an ordinary schema.
import { t, type Hints, type Schema } from '@byteloom/core';
import { isCollectionKey, MAPS, SLICES } from '../builtins.js';
import type { Declared, Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { attempt, printType, Problem } from '../syntax.js';
import {
  isBytes,
  isCollection,
  isExtended,
  isReference,
  itemOf,
  keyOfType,
  usualSchema,
  withNull,
  withoutMark,
} from '../usual-types.js';
import type { DataFormat } from './arguments.js';
import { runtimeModelOf } from './runtime-model.js';
import { isPackable, LEVELLED, wireTypeOf } from './scalars.js';
import { isContract, levelOf, settingsOf } from './settings.js';
import { ancestorsOf, inclusionOf, pathTo } from './subtypes.js';
import { tupleMembersOf } from './tuples.js';
import { variantSchema } from './variant.js';

export type Wrap = 'message' | 'group';

/** What the attributes around a member say about its value. */
export interface Style {
  /** Its CompatibilityLevel, if an attribute gives one. */
  readonly level: number | undefined;
  readonly format?: DataFormat;
  readonly keyFormat?: DataFormat;
  readonly valueFormat?: DataFormat;
  readonly isPacked?: boolean;
  readonly wrapValue?: Wrap;
  readonly wrapCollection?: Wrap;
  /** What it is in, if that is a collection inside a dictionary. The library passes fewer settings down to those. */
  readonly inner?: 'list' | 'map';
  /** How many collections are around it. */
  readonly depth?: number;
}

const MAX_DEPTH = 16;

export const hinted = (schema: Schema, protobuf: Hints[string]): Schema => t.hint(schema, { protobuf });

const isEnum = (type: Type) => type.form === 'declared' && type.scope.type!.kind === 'enum';

const isMap = (type: Type): type is Extract<Type, { form: 'system' }> => MAPS.includes(keyOfType(type));

/** The collection that protobuf-net writes a declared type as, in place of its members. */
export function collectionBehind(type: Declared, schemas: Schemas): Type | undefined {
  if (isEnum(type) || settingsOf(type, schemas).flag('IgnoreListHandling')) return undefined;
  const all = ancestorsOf(type, schemas).filter((base) => isCollectionKey(keyOfType(base)));
  // A dictionary is also a sequence of pairs.
  return all.find(isMap) ?? all[0];
}

/** The collection that a type is or derives from. Bytes are none. */
export function repeatedOf(type: Type, schemas: Schemas): Type | undefined {
  const bare = withoutMark(type);
  if (bare.form === 'declared') return collectionBehind(bare, schemas);
  return isCollection(bare) && !isBytes(bare) ? bare : undefined;
}

/** Refuses a contract whose base is not known, if its name says that it is a collection. */
export function checkUnknownBases(type: Declared, schemas: Schemas): void {
  if (settingsOf(type, schemas).flag('IgnoreListHandling')) return;
  for (const { scope, bindings } of schemas.resolver.lineOf(type)) {
    for (const { type: base, context } of scope.type!.bases) {
      if (!/^[\w.]*(List|Collection|Dictionary|Enumerable|Set|Queue|Stack)</.test(printType(base))) continue;
      attempt(
        () => schemas.resolver.type(base, context, bindings),
        (reason) => {
          throw new Problem(`protobuf-net writes it as its base ${printType(base)}, but ${reason}`, scope.type!.source);
        },
      );
    }
  }
}

const noSerializer = ({ title }: Type, advice: string) =>
  new Problem(`protobuf-net writes a ${title} only through a surrogate, which is not read. ${advice}`);

const USE_SURROGATE = "Declare the member with the surrogate's type";

function declaredSchema(type: Declared, { level }: Style, schemas: Schemas): Schema {
  if (isEnum(type) || isContract(type) || inclusionOf(type, schemas)) return schemas.of(type);
  if (tupleMembersOf(type, schemas)) return variantSchema(type, schemas, { level: levelOf(type, schemas) ?? level });
  if (!schemas.options.strict) return schemas.of(type);
  throw noSerializer(type, "Give it a [ProtoContract], or declare the member with the surrogate's type");
}

/** A value that is present and is no collection. */
function valueSchema(type: Type, style: Style, isItem: boolean, schemas: Schemas): Schema {
  const key = keyOfType(type);
  const model = runtimeModelOf(schemas);
  model.checkType(type.title.replace(/<.*/, ''));
  if (type.form === 'declared') return declaredSchema(type, style, schemas);
  const isForeign = type.form === 'vector' || /^(Half|U?Int128)$/.test(key);
  if (/^(DateTimeOffset|Object)$/.test(key) || (isForeign && (schemas.options.strict || isExtended(type))))
    throw noSerializer(type, USE_SURROGATE);
  const level = style.inner ? 200 : style.level;
  if (level === undefined && LEVELLED.includes(key)) model.check('DefaultCompatibilityLevel');
  const schema = usualSchema(type, schemas, (item) => tupleItemSchema(item, style, schemas));
  const wire = wireTypeOf(key, style.format, level ?? 200, isItem);
  return wire ? hinted(schema, { type: wire }) : schema;
}

/** A tuple's items are written even when they are zero. */
export const tupleItemSchema = (type: Type, { level, depth }: Style, schemas: Schemas): Schema =>
  hinted(fieldSchema(type, { level, depth }, schemas), { writeZero: true });

/** `true` if a value is written between group tags. A type's IsGroup counts where the member gives no format. */
function groupOf(type: Type, { format = 'Default', inner }: Style, schemas: Schemas): true | undefined {
  if (format !== 'Default') return (format === 'Group' && keyOfType(type) !== 'Decimal') || undefined;
  if (type.form !== 'declared') return undefined;
  const decider = (inner === 'map' && pathTo(type, schemas)[0]?.base) || type;
  return settingsOf(decider, schemas).flag('IsGroup') || undefined;
}

/** An item of a list. It cannot be null unless it is wrapped. */
export function itemSchema(type: Type, style: Style, schemas: Schemas): Schema {
  const bare = withoutMark(type);
  if (repeatedOf(bare, schemas)) {
    const inner = { ...style, wrapValue: undefined, wrapCollection: undefined };
    if (!schemas.options.strict)
      return hinted(fieldSchema(bare, inner, schemas), { packed: undefined, group: undefined });
    throw new Problem('protobuf-net cannot write a list of collections. Put the inner one in a [ProtoContract] class');
  }
  const schema = valueSchema(bare, style, true, schemas);
  if (!style.wrapValue) return schema;
  return hinted(t.nullable(schema), { wrap: style.wrapValue, group: groupOf(bare, style, schemas) });
}

function listSchema(type: Type, style: Style, schemas: Schemas): Schema {
  if (schemas.options.strict && SLICES.includes(keyOfType(type)))
    throw new Problem(`protobuf-net cannot write a ${type.title}. Use an array`);
  const item = withoutMark(itemOf(type)!);
  const packed = !!style.isPacked && (isEnum(item) || isPackable(keyOfType(item)));
  const list = usualSchema(type, schemas, () => itemSchema(item, style, schemas));
  return hinted(list, { packed, group: groupOf(item, style, schemas) });
}

function mapSchema([key, value]: readonly Type[], style: Style, schemas: Schemas): Schema {
  const { level, wrapValue, inner, depth } = style;
  // [ProtoMap] counts only for what a .proto could declare as a map.
  const isTextGuid = key!.id === 'Guid' && level === 300 && style.keyFormat !== 'FixedSize';
  const isUsualKey = isEnum(key!) || isTextGuid || /^(String\??|S?Byte|U?Int(16|32|64))$/.test(key!.id);
  const isUsual = isUsualKey && !repeatedOf(value!, schemas);

  function side(type: Type, format: DataFormat | undefined, wrap?: Wrap): Schema {
    const bare = withoutMark(type);
    const own = { level, inner, depth, format: isUsual ? format : undefined };
    const repeated = repeatedOf(bare, schemas);
    if (repeated) {
      if (wrap) throw new Problem('NullWrappedValue on a dictionary of collections is not read. Put them in a class');
      const nested: Style = isMap(repeated) ? { level: 200, inner: 'map' } : { level, inner: inner ?? 'list' };
      return fieldSchema(bare, { ...nested, depth, isPacked: true }, schemas);
    }
    const schema = valueSchema(bare, own, true, schemas);
    // An absent reference is read as an empty one.
    const isNullable = wrap || (type.form === 'nullable' && !isReference(bare));
    return hinted(isNullable ? t.nullable(schema) : schema, { wrap, group: groupOf(bare, own, schemas) });
  }

  const map = t.map(side(withoutMark(key!), style.keyFormat), side(value!, style.valueFormat, wrapValue));
  return hinted(map, { inline: true, group: style.format === 'Group' || undefined });
}

/** A member of a contract or a tuple. */
export function fieldSchema(type: Type, style: Style, schemas: Schemas): Schema {
  const bare = withoutMark(type);
  const repeated = repeatedOf(bare, schemas);
  if (!repeated) {
    const schema = withNull(type, valueSchema(bare, style, false, schemas));
    return hinted(schema, { wrap: style.wrapValue, group: groupOf(bare, style, schemas) });
  }
  if (bare.form === 'declared') runtimeModelOf(schemas).checkType(bare.scope.name);
  const within = { ...style, depth: (style.depth ?? 0) + 1 };
  if (within.depth > MAX_DEPTH)
    throw new Problem('its collections are nested without end. Put the inner one in a class');
  const schema = isMap(repeated) ? mapSchema(repeated.args, within, schemas) : listSchema(repeated, within, schemas);
  // Without a wrapper, a null collection is written as an empty one is.
  return style.wrapCollection ? hinted(t.nullable(schema), { wrap: style.wrapCollection }) : schema;
}
