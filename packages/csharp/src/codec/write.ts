import { ByteloomError, checkList, checkRecord, checkUnion, checkVector, getField } from '@byteloom/core/runtime';
import { vectorToBytes, within } from '@byteloom/core/runtime';
import type { ArrayShape, Shape } from '../layout/shape.js';

/** The plain path. The caller has made room and zeroed it. */
export function write(shape: Shape, view: DataView, bytes: Uint8Array, at: number, value: unknown): void {
  if (value == null) {
    // The usual advice, to make the field nullable, would lead to another error.
    const advice = 'A fixed layout cannot store null. Give a value, with a bool field beside it if it may be absent.';
    throw new ByteloomError('mismatch', `expected a value, found ${value}`, { advice });
  }
  if (shape.kind === 'leaf') return shape.write(view, bytes, at, value);
  if (shape.kind === 'array') return writeItems(shape, view, bytes, at, checkList(shape.type, value));
  if (shape.writeUnion) return shape.writeUnion(shape, bytes, at, value);
  const key = shape.tag && checkUnion(shape.type, value);
  shape.tag?.write(view, bytes, at, key);
  const row = checkRecord(value);
  for (const { name, offset, shape: member } of key === undefined ? shape.members : [shape.members[key]!]) {
    try {
      write(member, view, bytes, at + offset, getField(row, name));
    } catch (error) {
      throw within(error, name);
    }
  }
}

export function writeItems(
  shape: ArrayShape,
  view: DataView,
  bytes: Uint8Array,
  at: number,
  items: ArrayLike<unknown>,
) {
  const { type, item } = shape;
  if (type.kind === 'vector' && item.kind === 'leaf' && item.native) {
    return bytes.set(vectorToBytes(type.item.kind, checkVector(type, items)), at);
  }
  let index = 0;
  try {
    for (; index < items.length; index++) write(item, view, bytes, at + index * item.size, items[index]);
  } catch (error) {
    throw within(error, index);
  }
}
