import type { Schema } from '@byteloom/core';
import { t, unwrap } from '@byteloom/core/runtime';

const MAX_SEARCHED = 100_000;

/** The hint is read as it stands, because `hintsAt` throws for a member that no layout could hold. */
const isOmitted = ({ hints }: Schema) => hints?.csharp?.omit === true;

function partsOf(schema: Schema): readonly Schema[] {
  const { type } = unwrap(schema);
  if (type.kind === 'struct') return type.fields.map((field) => field.type);
  return type.kind === 'list' ? [type.item] : type.kind === 'map' ? [type.key, type.value] : [];
}

function hasOmitted(root: Schema): boolean {
  const found = new Set(partsOf(root));
  for (const schema of found) {
    if (isOmitted(schema)) return true;
    if (found.size < MAX_SEARCHED) for (const part of partsOf(schema)) found.add(part);
  }
  return false;
}

const known = /* @__PURE__ */ new WeakMap<Schema, Schema>();
/** A hint copies a struct's node but not its fields, and types are told apart by those. */
const structs = /* @__PURE__ */ new WeakMap<object, Schema>();

function rebuilt(schema: Schema): Schema {
  if (schema.kind === 'lazy') return t.lazy(() => storedPart(schema.target));
  if (schema.kind === 'nullable') return t.nullable(storedPart(schema.inner));
  if (schema.kind === 'list') return t.list(storedPart(schema.item), schema.length);
  if (schema.kind === 'map') return t.map(storedPart(schema.key), storedPart(schema.value));
  if (schema.kind !== 'struct') return schema;
  if (!structs.has(schema.fields)) {
    const fields = schema.fields.flatMap(({ name, type }) =>
      isOmitted(type) ? [] : [[name, storedPart(type)] as const],
    );
    structs.set(schema.fields, (schema.union ? t.union : t.struct)(fields, { name: schema.name }));
  }
  return structs.get(schema.fields)!;
}

/** The schema without the fields that have the hint `omit`, which only a serializer writes. */
export function storedPart(schema: Schema): Schema {
  if (!known.has(schema)) known.set(schema, hasOmitted(schema) ? t.hint(rebuilt(schema), schema.hints ?? {}) : schema);
  return known.get(schema)!;
}
