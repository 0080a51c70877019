import type { Schema } from '@byteloom/core';
import { t, unwrap, within } from '@byteloom/core/runtime';
import { refuse } from './refuse.js';
import { hintsAt } from './settings.js';

/** What the marshaller stores for a field that has the hint `pointer`. */
export function addressAt(schema: Schema): Schema {
  const { offset, source } = hintsAt(schema);
  return t.hint(t.u64, {
    csharp: { type: 'nuint', ...(offset !== undefined && { offset }), ...(source && { source }) },
  });
}

/**
 * The schema of the values that marshalled bytes hold: each string or array that is stored as a pointer is its address.
 * The schema must have been placed, which rules out cycles. Unless `isMarshalled` is certain, a pointer that the source
 * does not call for is refused, as BinaryWriter's text would pass for one.
 */
export function withAddresses(root: Schema, isMarshalled: boolean): Schema {
  const known = new Map<Schema, Schema>();

  function convert(schema: Schema): Schema {
    const [{ type, nullable }, hints] = [unwrap(schema), hintsAt(schema)];
    if (hints.pointer === 'assumed' && !isMarshalled) {
      const advice =
        "Pass layout: 'binary-writer', or layout: 'marshal' to read its address, or give it ByValTStr or ByValArray.";
      throw refuse(hints, `${type.kind === 'string' ? 'a string' : 'an array'} has no fixed size`, advice);
    }
    if (hints.pointer) return addressAt(schema);
    let changed: Schema | undefined;
    if (type.kind === 'list' && of(type.item) !== type.item) changed = t.list(of(type.item), type.length);
    if (type.kind === 'struct') {
      const fields = type.fields.map(({ name, type: field }) => [name, of(field, name)] as const);
      const build = type.union ? t.union : t.struct;
      if (fields.some(([, field], k) => field !== type.fields[k]!.type)) changed = build(fields, { name: type.name });
    }
    return changed
      ? t.hint(t.hint(nullable ? t.nullable(changed) : changed, type.hints ?? {}), schema.hints ?? {})
      : schema;
  }

  function of(schema: Schema, name?: string): Schema {
    try {
      if (!known.has(schema)) known.set(schema, convert(schema));
      return known.get(schema)!;
    } catch (error) {
      throw name === undefined ? error : within(error, name);
    }
  }
  return of(root);
}
