import { NUMBERS, storageOf } from '../schema/numbers.js';
import type { Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { BitVector } from './bit-vector.js';
import type { Column, ColumnParts } from './column.js';
import { childFields, columnLayout, slotWidth } from './layout.js';

/** The memory of a column whose slots are all null or under a null, which is all zeros. */
export function zeroParts(
  schema: Schema,
  length: number,
  childOf: (schema: Schema, length: number) => Column,
): Omit<ColumnParts, 'length'> {
  const { type, nullable } = unwrap(schema);
  const layout = columnLayout(schema);
  const bits = () => BitVector.over(new Uint8Array(Math.ceil(length / 8)), length);
  const hasData = layout === 'text' || layout === 'bytes';
  const hasOffsets = hasData || layout === 'map' || (layout === 'list' && !('length' in type));
  const slots = hasOffsets ? 0 : length * slotWidth(type);

  let values: ColumnParts['values'];
  if (layout === 'bits') values = bits();
  else if (layout === 'numbers') values = new NUMBERS[storageOf(type)!].array(slots);
  else if (layout === 'uuid') values = new Uint8Array(slots);
  else if (layout === 'objects') values = new Array<unknown>(length).fill(null);

  return {
    validity: nullable ? bits() : undefined,
    values,
    offsets: hasOffsets ? new Int32Array(length + 1) : undefined,
    data: hasData ? new Uint8Array() : undefined,
    children: childFields(schema).map((field) => childOf(field.type, slots)),
  };
}
