import { ByteloomError, t, Table, type Schema, type TableOptions } from '@byteloom/core';
import { isRecursive, TableBuilder, tableFromBuffers, unknownMember, unwrap } from '@byteloom/core/plugin';
import { within, withinRow } from '@byteloom/core/plugin';
import type { ColumnBuffers } from '@byteloom/core/plugin';
import type { Field } from '@uwdata/flechette';
import { distinct, type ArrowArray, type ArrowSchema } from '../arrays.js';
import type { RecordBatch } from '../ipc/record-batch.js';
import { holdsBoxes, plainSchema, storedSchema } from '../types.js';
import { buffersOf, type Context } from './buffers.js';
import { agrees, convert } from './convert.js';

/** A table without rows, which also gives the schema that `columns` leaves. */
export const emptyTable = (schema: Schema, options?: TableOptions): Table => new TableBuilder(schema, options).finish();

/** Copies a table value by value into one of another schema. */
function converted(wanted: Schema, table: Table, firstRow: number): Table {
  const builder = new TableBuilder(wanted);
  builder.expect(table.length);
  try {
    for (const row of table) builder.push(convert(wanted, table.schema, row));
  } catch (error) {
    throw withinRow(error, firstRow + builder.length);
  }
  return builder.finish();
}

function read(found: Schema, field: Field, array: ArrowArray, context: Context): ColumnBuffers {
  try {
    return buffersOf(found, field, array, context);
  } catch (error) {
    throw within(error, field.name);
  }
}

/** Reads record batches as tables of `schema`, on their own memory where the layouts agree. */
export function tableReader(schema: Schema, source: ArrowSchema) {
  const { type } = unwrap(schema);
  const fields = distinct(source.fields);
  let rows = 0;

  function columnReader(name: string, wanted: Schema): (batch: RecordBatch, context: Context) => ColumnBuffers {
    const index = fields.findIndex((field) => field.name === name);
    const [field, row] = [fields[index], t.struct([[name, wanted]])];
    if (!field && unwrap(wanted).nullable) return ({ length }) => Table.allocate(row, length).column(name);
    if (!field) {
      const advice = `The columns are ${fields.map((other) => JSON.stringify(other.name)).join(', ')}.`;
      throw new ByteloomError('mismatch', `the data has no column ${JSON.stringify(name)}`, { advice });
    }
    const found = storedSchema(field);
    const direct = agrees(wanted, found);
    return (batch, context) => {
      const buffers = read(found, field, batch.column(index), context);
      if (direct) return buffers;
      const table = tableFromBuffers(t.struct([[name, found]]), { length: batch.length, children: [buffers] }, rows);
      return converted(row, table, rows).column(name);
    };
  }

  /** Other columns are left out of a record, but in a union a value there is a member that the schema lacks. */
  function memberChecker(): (batch: RecordBatch, context: Context) => void {
    if (type.kind !== 'struct' || !type.union) return () => undefined;
    const strangers = fields.filter((field) => !type.fields.some(({ name }) => name === field.name));
    return (batch, context) => {
      for (const field of strangers) {
        const { validity, length } = read(plainSchema(field), field, batch.column(fields.indexOf(field)), context);
        for (let index = 0; index < length; index++) {
          if (validity?.get(index) !== false) throw withinRow(unknownMember(type, field.name), rows + index);
        }
      }
    };
  }

  function rowsReader(): (batch: RecordBatch, context: Context) => Table {
    if (type.kind === 'struct' && !holdsBoxes(source)) {
      const columns = type.fields.map((field) => columnReader(field.name, field.type));
      const checkMembers = memberChecker();
      return (batch, context) => {
        checkMembers(batch, context);
        if (fields.length === 0) context.budget.spend(8 * batch.length);
        const children = columns.map((column) => column(batch, context));
        return tableFromBuffers(schema, { length: batch.length, children }, rows);
      };
    }
    if (fields.length !== 1) {
      const problem = `expected one column, as a row is not a record, found ${fields.length}`;
      throw new ByteloomError('mismatch', problem, { advice: 'Describe a row with t.struct.' });
    }
    const found = storedSchema(fields[0]!);
    return (batch, context) => {
      const buffers = read(found, fields[0]!, batch.column(0), context);
      if (!isRecursive(schema) && agrees(schema, found)) return tableFromBuffers(schema, buffers, rows);
      const boxes = tableFromBuffers(t.struct({ value: found }), { length: batch.length, children: [buffers] }, rows);
      return converted(schema, Table.fromRows(found, boxes.column('value')), rows);
    };
  }

  const readRows = rowsReader();
  return (batch: RecordBatch, context: Context): Table => {
    const table = readRows(batch, context);
    rows += table.length;
    return table;
  };
}
