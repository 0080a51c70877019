import { fromHalf, toHalf } from '../bytes/half.js';
import { toBytes } from '../bytes/input.js';
import { reinterpret, type TypedArray } from '../bytes/reinterpret.js';
import { ByteloomError, describe, within } from '../errors.js';
import { DEFAULT_LIMITS, tooDeep } from '../limits.js';
import { NUMBERS, vectorClass } from '../schema/numbers.js';
import type { ListNode, NumberKind, Schema, VectorNode } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { checkRecord, getField, setField } from './record.js';
import { check, checkerOf, mismatch } from './scalars.js';
import { checkUnion } from './union.js';

export { checkRecord, getField, isRecord, setField, type Row } from './record.js';

/** Refuses a count that contradicts a fixed length. */
export function checkLength({ length }: ListNode | VectorNode, count: number): void {
  if (length === undefined || count === length) return;
  const advice = 'Give exactly that many, or declare the field without a length.';
  throw new ByteloomError('mismatch', `expected ${length} items, found ${count}`, { advice });
}

/** An Array or TypedArray of an allowed length. Its items are not checked. */
export function checkList(type: ListNode | VectorNode, value: unknown): ArrayLike<unknown> {
  if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && 'length' in value)) throw mismatch('an array', value);
  const items = value as ArrayLike<unknown>;
  if (items.length === 0 && ArrayBuffer.isView(items)) toBytes(items);
  checkLength(type, items.length);
  return items;
}

/** Returns the value if it is a Map, from any realm, and otherwise throws `mismatch`. */
export function checkMap(value: unknown): ReadonlyMap<unknown, unknown> {
  if (value instanceof Map || describe(value) === 'a Map') return value as Map<unknown, unknown>;
  throw mismatch('a Map', value);
}

function checkItems(items: ArrayLike<unknown>, checkItem: (item: unknown) => unknown): unknown[] {
  return Array.from(items, (item, index) => {
    try {
      return checkItem(item);
    } catch (error) {
      throw within(error, index);
    }
  });
}

/** The vector as the TypedArray a row holds, with every item checked. It is the value itself if that already is one. */
export function checkVector(type: VectorNode, value: unknown): TypedArray {
  const { kind } = type.item;
  const items = checkList(type, value);
  const array = vectorClass(kind) as typeof Float64Array;
  return items instanceof array && kind !== 'f16' ? items : new array(checkItems(items, check[kind]) as number[]);
}

/** A new vector from little-endian bytes. */
export function vectorFromBytes(kind: NumberKind, bytes: Uint8Array): TypedArray {
  const stored = reinterpret<TypedArray>(new Uint8Array(bytes), NUMBERS[kind].array);
  return kind === 'f16' ? Float32Array.from(stored as Uint16Array, fromHalf) : stored;
}

/** The little-endian bytes of a checked vector, as a view where possible. */
export const vectorToBytes = (kind: NumberKind, vector: TypedArray): Uint8Array =>
  toBytes(kind === 'f16' ? Uint16Array.from(vector as Float32Array, toHalf) : vector);

/** A checked copy of a value, as decoding would give it. Values under `t.any` are not copied. */
export function normalize(schema: Schema, value: unknown, maxDepth = DEFAULT_LIMITS.maxDepth): unknown {
  function copy(node: Schema, item: unknown, depth: number): unknown {
    const { type, nullable } = unwrap(node);
    if (nullable && item == null) return null;
    if (depth > maxDepth) throw tooDeep(maxDepth);
    switch (type.kind) {
      case 'struct': {
        if (type.union) checkUnion(type, item);
        const [source, row] = [checkRecord(item), {}];
        for (const { name, type: field } of type.fields) {
          try {
            setField(row, name, copy(field, getField(source, name), depth + 1));
          } catch (error) {
            throw within(error, name);
          }
        }
        return row;
      }
      case 'list':
        return checkItems(checkList(type, item), (child) => copy(type.item, child, depth + 1));
      case 'vector':
        // Not `slice`, which on a Buffer gives a view.
        return new (vectorClass(type.item.kind) as typeof Float64Array)(checkVector(type, item) as Float64Array);
      case 'map': {
        const entries = checkItems([...checkMap(item)], (entry) =>
          [type.key, type.value].map((side, index) => copy(side, (entry as unknown[])[index], depth + 1)),
        );
        return new Map(entries as [unknown, unknown][]);
      }
      case 'bytes':
        return new Uint8Array(check.bytes(item));
      default:
        return checkerOf(type)(item);
    }
  }
  return copy(schema, value, 0);
}
