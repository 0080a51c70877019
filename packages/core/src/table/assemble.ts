import { toBytes } from '../bytes/input.js';
import type { MemoryOptions } from '../bytes/memory.js';
import type { TypedArray } from '../bytes/reinterpret.js';
import { ByteloomError, describe, within, type withinRow } from '../errors.js';
import { asLimit, limited } from '../limits.js';
import { NUMBERS, storageOf } from '../schema/numbers.js';
import type { Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { Arena } from './arena.js';
import type { ColumnBuilder } from './builders/base.js';
import { createBuilder } from './builders/create.js';
import { checkRefined } from './check-refined.js';
import { Column } from './column.js';
import { ColumnJoiner } from './joiner.js';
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

export const join = (columns: Column[], options: MemoryOptions | undefined): Column =>
  limited(() => {
    const joiner = new ColumnJoiner(columns[0]!.schema, new Arena(options));
    joiner.append(columns, 1);
    return joiner.finish();
  });

/** A column of `given`, and whether it is new, and not another table's. */
export function adopt(schema: Schema, given: unknown, options: MemoryOptions | undefined): [Column, boolean] {
  const { type, nullable } = unwrap(schema);
  const storage = storageOf(type);
  let column: Column | undefined;
  if (given instanceof Column && sameLayout(schema, given.schema)) {
    column = new Column(schema, given as Column, given.lease);
  } else if (storage && storage !== 'f16' && !nullable && given?.constructor === NUMBERS[storage].array) {
    const values = given as TypedArray;
    const length = toBytes(values).length / values.BYTES_PER_ELEMENT;
    column = checkRefined(new Column(schema, { length, values }), within);
  }
  if (!column) return [columnOf(schema, rowsOf(given), options, within), true];
  return options ? [join([column], options), true] : [column, !(given instanceof Column)];
}
