import type { Row } from '@byteloom/core/plugin';
import {
  atOffset,
  ByteloomError,
  setField,
  unknownMember,
  vectorClass,
  vectorFromBytes,
  within,
} from '@byteloom/core/runtime';
import type { ArrayShape, Member, Shape, StructShape } from '../layout/shape.js';

/** The plain path. The caller has checked the bounds. */
export function read(shape: Shape, view: DataView, bytes: Uint8Array, at: number): unknown {
  if (shape.kind === 'array') return readItems(shape, view, bytes, at, shape.length);
  if (shape.kind === 'struct') {
    const row: Row = {};
    const key = shape.tag && readKey(shape, view, bytes, at);
    for (const member of shape.members) {
      setField(row, member.name, member.key === key ? readMember(member, view, bytes, at) : null);
    }
    return row;
  }
  try {
    return shape.read(view, bytes, at);
  } catch (error) {
    throw atOffset(error, at);
  }
}

/** Which member of a `t.union` is set. */
export function readKey({ type, tag }: StructShape, view: DataView, bytes: Uint8Array, at: number): number {
  const key = tag!.read(view, bytes, at) as number;
  if (key >= 0 && key < type.fields.length) return key;
  throw atOffset(unknownMember(type, key, [...type.fields.keys()]), at);
}

/** Reads one field of the struct that starts at `at`. */
export function readMember(member: Member, view: DataView, bytes: Uint8Array, at: number): unknown {
  try {
    return read(member.shape, view, bytes, at + member.offset);
  } catch (error) {
    if (member.optional && error instanceof ByteloomError) return null;
    throw within(error, member.name);
  }
}

export function readItems({ type, item }: ArrayShape, view: DataView, bytes: Uint8Array, at: number, length: number) {
  if (type.kind === 'vector' && item.kind === 'leaf' && item.native) {
    return vectorFromBytes(type.item.kind, bytes.subarray(at, at + length * item.size));
  }
  const items = type.kind === 'vector' ? new (vectorClass(type.item.kind))(length) : [];
  let index = 0;
  try {
    for (; index < length; index++) (items as unknown[])[index] = read(item, view, bytes, at + index * item.size);
  } catch (error) {
    throw within(error, index);
  }
  return items;
}
