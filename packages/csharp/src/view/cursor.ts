import { ByteloomError, toBytes } from '@byteloom/core';
import { describe, viewOf, within } from '@byteloom/core/plugin';
import { read, readItems, readKey, readMember } from '../codec/read.js';
import { write } from '../codec/write.js';
import type { ArrayShape, Member, Shape, StructShape } from '../layout/shape.js';

/**
 * A place in memory. Fields are accessors on a subclass, so these names are ones that C# cannot declare. They are
 * not symbols or private names, whose longer bytecode would keep V8 from inlining every accessor.
 */
export class Cursor {
  /** A struct's cursor for each struct or array inside, made when first asked for and moved ever after. */
  declare readonly $parts: (Cursor | undefined)[];
  /** An array's cursor for its items. A property that never changes lets V8 keep its checks out of a loop. */
  declare readonly $item: Cursor | undefined;
  declare readonly $shape: StructShape | ArrayShape;
  declare readonly $view: DataView;
  declare readonly $bytes: Uint8Array;
  declare readonly $length: number;
  declare $at: number;

  // Properties are only declared, as a class field starts as undefined and so would hide its type from V8.
  constructor(shape: Cursor['$shape'], view: DataView, bytes: Uint8Array, at: number, length: number, item?: Cursor) {
    this.$shape = shape;
    this.$view = view;
    this.$bytes = bytes;
    this.$at = at;
    this.$length = length;
    this.$item = item;
    this.$parts = new Array<undefined>(shape.kind === 'struct' ? shape.members.length : 0).fill(undefined);
    // A misspelt field then fails to be set, rather than seeming to be written.
    Object.preventExtensions(this);
  }

  toJSON(): unknown {
    return copyOf(this);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return copyOf(this);
  }
}

/** A Uint8Array on lost memory reads as undefined, where a DataView throws. */
function bytesOf({ $bytes }: Cursor): Uint8Array {
  return $bytes.length > 0 ? $bytes : toBytes($bytes);
}

function copyOf(cursor: Cursor): unknown {
  const { $shape, $view, $at, $length } = cursor;
  if ($shape.kind === 'array') return readItems($shape, $view, bytesOf(cursor), $at, $length);
  return read($shape, $view, bytesOf(cursor), $at);
}

const plainOf = (value: unknown) => (value instanceof Cursor ? copyOf(value) : value);

/** Writes through a copy, so that a value that is refused changes nothing. */
function store(cursor: Cursor, shape: Shape, at: number, step: string | number | undefined, value: unknown): void {
  try {
    const bytes = new Uint8Array(shape.size);
    write(shape, viewOf(bytes), bytes, 0, plainOf(value));
    bytesOf(cursor).set(bytes, at);
  } catch (error) {
    throw step === undefined ? error : within(error, step);
  }
}

export const getMember = (cursor: Cursor, member: Member): unknown =>
  readMember(member, cursor.$view, bytesOf(cursor), cursor.$at);

/** Whether the member is there to be read, as all are but those that a `t.union` does not hold. */
export const isSet = (cursor: Cursor, { key }: Member): boolean =>
  key === undefined || key === readKey(cursor.$shape as StructShape, cursor.$view, bytesOf(cursor), cursor.$at);

/** Setting a member of a `t.union` replaces the one that it held. */
export function setMember(cursor: Cursor, { shape, offset, name, key }: Member, value: unknown): void {
  if (key === undefined) store(cursor, shape, cursor.$at + offset, name, value);
  else store(cursor, cursor.$shape, cursor.$at, undefined, { [name]: plainOf(value) });
}

export function itemAt({ $shape, $at, $length }: Cursor, index: number): number {
  if (Number.isInteger(index) && index >= 0 && index < $length) return $at + index * ($shape as ArrayShape).item.size;
  throw new ByteloomError('range', `index ${describe(index)} is outside an array of ${$length} items`);
}

export function getItem(cursor: Cursor, index: number): unknown {
  const at = itemAt(cursor, index);
  try {
    return read((cursor.$shape as ArrayShape).item, cursor.$view, bytesOf(cursor), at);
  } catch (error) {
    throw within(error, index);
  }
}

export const setItem = (cursor: Cursor, index: number, value: unknown): void =>
  store(cursor, (cursor.$shape as ArrayShape).item, itemAt(cursor, index), index, value);
