import type { Schema } from '@byteloom/core';
import type { LayoutOptions } from '../options.js';
import { choose } from './choose.js';
import { storedPart } from './stored.js';

/** Where a struct's fields are, in bytes. */
export interface Layout {
  size: number;
  align: number;
  /** In the order of declaration. Those of a `t.union` follow its `(key)`. */
  fields: { name: string; offset: number; size: number }[];
  /** The bytes that belong to no field. */
  padding: { offset: number; size: number }[];
}

/** The size, offsets and padding that .NET gives a type. */
export function layoutOf(schema: Schema, options?: LayoutOptions): Layout {
  const { shape } = choose(storedPart(schema), options);
  const { members = [], padding = [], tag } = shape.kind === 'struct' ? shape : {};
  return {
    size: shape.size,
    align: shape.align,
    fields: [
      ...(tag ? [{ name: '(key)', offset: 0, size: tag.size }] : []),
      ...members.map(({ name, offset, shape: { size } }) => ({ name, offset, size })),
    ],
    padding: padding.map((span) => ({ ...span })),
  };
}
