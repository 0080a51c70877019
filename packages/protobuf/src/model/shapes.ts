import type { StructNode } from '@byteloom/core';
import type { Row } from '@byteloom/core/plugin';
import { checkRecord, checkUnion, getField, setField, unknownMember } from '@byteloom/core/runtime';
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

/** A row with exactly one field that is not null. */
export const unionShape = (shape: Shape, union: StructNode): Shape => ({
  ...shape,
  union: { unknownMember: (number, numbers) => unknownMember(union, number, numbers) },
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
