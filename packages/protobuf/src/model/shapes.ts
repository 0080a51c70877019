import type { StructNode } from '@byteloom/core';
import { checkRecord, checkUnion, getField, setField, zeroOf, type Row } from '@byteloom/core/plugin';
import type { Shape } from './types.js';

export const ENTRY: Shape = {
  role: 'entry',
  name: undefined,
  join: (pair) => pair,
  split: (pair) => pair as unknown[],
};

export const WRAPPER: Shape = {
  role: 'wrapper',
  name: undefined,
  join: (values) => values[0],
  split: (value) => [value],
};

/** A row, or one part of it. A field without a name is the next part, which holds more of the same row. */
export const recordShape = (name: string | undefined, fields: readonly (string | undefined)[]): Shape => ({
  role: 'record',
  name,
  join(values) {
    const row: Row = {};
    fields.forEach((field, index) => {
      if (field !== undefined) setField(row, field, values[index]);
      else Object.defineProperties(row, Object.getOwnPropertyDescriptors(values[index]));
    });
    return row;
  },
  split(value) {
    const row = checkRecord(value);
    return fields.map((field) => (field === undefined ? row : getField(row, field)));
  },
});

/** Puts a row's fields in their declared order, with zero in those that are not on the wire. */
export const completed = (shape: Shape, { fields }: StructNode, omitted: readonly string[]): Shape => ({
  ...shape,
  omitted,
  join(values) {
    const row: Row = {};
    for (const { name, type } of fields) setField(row, name, omitted.includes(name) ? zeroOf(type) : null);
    return Object.assign(row, shape.join(values));
  },
});

export const unionShape = (shape: Shape, union: StructNode): Shape => ({
  ...shape,
  union,
  join(values) {
    const row = shape.join(values);
    checkUnion(union, row);
    return row;
  },
  split(value) {
    checkUnion(union, value);
    return shape.split(value);
  },
});
