import { t, type Schema } from '@byteloom/core';
import type { Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty } from '../serializer.js';
import { isCollection, keyOfType, tupleItemsOf, usualSchema, withNull, withoutMark } from '../usual-types.js';
import { vectorType } from '../vectors.js';
import { checkNoFormatter } from './formatters.js';

const laidOut = (schema: Schema, layout: 'array' | 'map') => t.hint(schema, { msgpack: { layout } });

function asMaps(schema: Schema): Schema {
  if (schema.kind !== 'struct') return schema;
  const fields = schema.fields.map(({ name, type }) => [name, asMaps(type)] as const);
  return laidOut(t.struct(fields, { name: schema.name }), 'map');
}

function libraryStruct(id: string, usual: Schema, { options }: Schemas): Schema {
  if (id === 'UnityEngine.Bounds') {
    const vector = vectorType('UnityEngine', 'Vector3');
    const bounds = laidOut(t.struct({ center: vector, size: vector }, { name: 'Bounds' }), 'array');
    return faulty(bounds, 'Bounds stores its extents, and MessagePack its size. Parse with contracts: []', ['csharp']);
  }
  // Without a formatter of their own, these are written as any plain struct is.
  const isPlain = id.startsWith('System.') && id !== 'System.Numerics.Complex';
  return isPlain && options.contracts.includes('contractless') ? asMaps(usual) : usual;
}

function present(type: Type, schemas: Schemas, as: string | undefined): Schema {
  if (!as && type.form !== 'declared') checkNoFormatter(type, schemas);
  const schema = usualSchema(type, schemas, (part, role) => (role === 'key' ? present : schemaOf)(part, schemas, as));
  if (type.form === 'vector') return libraryStruct(type.id, schema, schemas);
  if (tupleItemsOf(type)) return laidOut(schema, 'array');
  return as && !isCollection(type) && keyOfType(type) !== 'DateOnly' ? t.hint(schema, { msgpack: { as } }) : schema;
}

/** `as` is the form that a formatter gives the value, or its items. */
export const schemaOf = (type: Type, schemas: Schemas, as?: string): Schema =>
  withNull(type, present(withoutMark(type), schemas, as));
