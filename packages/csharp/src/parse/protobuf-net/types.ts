import { t, type Schema } from '@byteloom/core';
import { choice, find, own } from '../attributes.js';
import { isOnlySerialized } from '../builtins.js';
import type { Constants } from '../constants.js';
import type { Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { Problem, type Attribute, type Member } from '../syntax.js';
import { isBytes, isCollection, keyOfType, usualSchema, withNull, withoutMark } from '../usual-types.js';

/** How protobuf-net encodes the scalars in one member. */
export interface WireStyle {
  readonly format: string | undefined;
  readonly keyFormat?: string;
  /** Its CompatibilityLevel. */
  readonly level: number;
}

export function wireStyleOf(member: Member, around: readonly Attribute[], constants: Constants): WireStyle {
  const [map, level] = [
    find(own(member), 'ProtoMap'),
    choice(constants, find([...own(member), ...around], 'CompatibilityLevel'), 0),
  ];
  return {
    format: choice(constants, map, 'valueformat') ?? choice(constants, find(own(member), 'ProtoMember'), 'dataformat'),
    keyFormat: choice(constants, map, 'keyformat'),
    level: Number(/\d+/.exec(level ?? '')?.[0] ?? 200),
  };
}

/** The protobuf `type` hint for one of .NET's types, where the adapter's default is not protobuf-net's. */
function wireTypeOf(key: string, { format, level }: WireStyle): string | undefined {
  const fixed = format === 'FixedSize';
  if (key === 'DateTime' || key === 'TimeSpan' || key === 'Guid') {
    if (fixed && (key !== 'Guid' || level >= 300)) throw new Problem(`DataFormat.FixedSize on a ${key} is not read`);
    const modern = key === 'Guid' ? level >= 300 : level >= 240 || format === 'WellKnown';
    return modern ? undefined : `bcl.${key}`;
  }
  if (key === 'Decimal') return level >= 300 ? undefined : 'bcl.Decimal';
  if (!/^(S?Byte|U?Int(16|32|64)|Char)$/.test(key)) return undefined;
  const [signed, bits] = [/^[SI]/.test(key), key.endsWith('64') ? 64 : 32];
  if (fixed) return `${signed ? 's' : ''}fixed${bits}`;
  return signed ? `${format === 'ZigZag' ? 's' : ''}int${bits}` : `uint${bits}`;
}

function present(type: Type, style: WireStyle, schemas: Schemas): Schema {
  const key = keyOfType(type);
  if (isOnlySerialized(key)) throw new Problem(`the type ${type.title} is not known. Add the file that declares it`);
  const schema = usualSchema(type, schemas, (part, role) =>
    role === 'key'
      ? present(part, { ...style, format: style.keyFormat }, schemas)
      : schemaOf(part, true, style, schemas),
  );
  if (key === 'DateTimeOffset')
    return t.hint(schema, {
      protobuf: { problem: 'protobuf-net has no encoding of its own for DateTimeOffset. Use DateTime' },
    });
  const wire = wireTypeOf(key, style);
  return wire ? t.hint(schema, { protobuf: { type: wire } }) : schema;
}

export function schemaOf(type: Type, isItem: boolean, style: WireStyle, schemas: Schemas): Schema {
  const bare = withoutMark(type);
  const schema = present(bare, style, schemas);
  // On the wire, protobuf has no null item, and cannot tell a null list from an empty one.
  return isItem || (isCollection(bare) && !isBytes(bare)) ? schema : withNull(type, schema);
}
