import { ByteloomError } from '../errors.js';
import { vectorClass } from '../schema/numbers.js';
import { isScalar, scalarOf } from '../schema/scalars.js';
import type { BareNode, Schema, StructNode } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { unionValue } from './union.js';

/** A new empty value: null where allowed, otherwise zero, false, no text, no items, or a union's first member. */
export function zeroOf(schema: Schema): unknown {
  return zeroWithin(schema, []);
}

/** `open` has the unions whose member is being chosen. A value that would contain one of them is `undefined`. */
function zeroWithin(schema: Schema, open: readonly BareNode[]): unknown {
  const { type, nullable } = unwrap(schema);
  if (nullable) return null;
  if (isScalar(type)) return scalarOf(type).zero();
  if (type.kind === 'map') return new Map();
  if (type.kind === 'vector') return new (vectorClass(type.item.kind))(type.length ?? 0);
  if (type.kind === 'struct' && type.union) return open.includes(type) ? undefined : zeroUnion(type, open);
  const parts =
    type.kind === 'list' ? new Array<Schema>(type.length ?? 0).fill(type.item) : type.fields.map((field) => field.type);
  const zeros = parts.map((part) => zeroWithin(part, open));
  if (zeros.includes(undefined)) return undefined;
  return type.kind === 'list' ? zeros : Object.fromEntries(type.fields.map(({ name }, k) => [name, zeros[k]]));
}

function zeroUnion(type: StructNode, open: readonly BareNode[]): unknown {
  for (const [position, field] of type.fields.entries()) {
    const zero = zeroWithin(unwrap(field.type).type, [...open, type]);
    // The zero of `t.any` is null, which would leave no member set.
    if (zero !== undefined) return unionValue(type, position, zero ?? 0);
  }
  if (open.length > 0) return undefined;
  throw new ByteloomError('schema', `every member of ${type.name ?? 'the union'} contains the union, so no value ends`);
}
