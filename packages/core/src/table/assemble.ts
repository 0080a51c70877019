import { toBytes } from '../bytes/input.js';
import type { MemoryOptions } from '../bytes/memory.js';
import type { TypedArray } from '../bytes/reinterpret.js';
import { ByteloomError, describe, within, type withinRow } from '../errors.js';
import { asLimit } from '../limits.js';
import { NUMBERS, storageOf } from '../schema/numbers.js';
import type { Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import type { ColumnBuilder } from './builders/base.js';
import { createBuilder } from './builders/create.js';
import { checkAttached, Column } from './column.js';
import { sameLayout } from './layout.js';

export function rowsOf(rows: unknown): readonly unknown[] {
  if (Array.isArray(rows)) return rows;
  if (typeof rows === 'object' && rows !== null && Symbol.iterator in rows) return [...(rows as Iterable<unknown>)];
  throw new ByteloomError('argument', `expected a Table or an array of rows, found ${describe(rows)}`);
}

export function build(
  schema: Schema,
  length: number,
  options: MemoryOptions | undefined,
  fill: (builder: ColumnBuilder) => void,
) {
  try {
    const builder = createBuilder(schema, options, false);
    builder.resize(length, true);
    fill(builder);
    return builder.finish(length);
  } catch (error) {
    throw asLimit(error);
  }
}

export function columnOf(
  schema: Schema,
  values: readonly unknown[],
  options: MemoryOptions | undefined,
  locate: typeof withinRow,
) {
  return build(schema, values.length, options, (builder) => {
    let index = 0;
    try {
      for (; index < values.length; index++) builder.set(index, values[index]);
    } catch (error) {
      throw locate(error, index);
    }
  });
}

export function join(columns: Column[], options: MemoryOptions | undefined): Column {
  const total = columns.reduce((sum, { length }) => sum + length, 0);
  return build(columns[0]!.schema, total, options, (builder) => {
    let at = 0;
    for (const column of columns) {
      builder.copy(at, checkAttached(column));
      at += column.length;
    }
  });
}

export function adopt(schema: Schema, given: unknown, options: MemoryOptions | undefined): Column {
  const { type, nullable } = unwrap(schema);
  const storage = storageOf(type);
  let column: Column | undefined;
  if (given instanceof Column && sameLayout(schema, given.schema)) column = new Column(schema, given as Column);
  else if (storage && storage !== 'f16' && !nullable && given?.constructor === NUMBERS[storage].array) {
    const values = given as TypedArray;
    column = new Column(schema, { length: toBytes(values).length / values.BYTES_PER_ELEMENT, values });
  }
  if (!column) return columnOf(schema, rowsOf(given), options, within);
  return options ? join([column], options) : column;
}
