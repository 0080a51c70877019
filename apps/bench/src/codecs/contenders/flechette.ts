import { float64, int16, tableFromArrays, tableFromIPC, tableToIPC, uint16, utf8, type Table } from '@uwdata/flechette';
import type { Columns } from '../columns.js';
import type { Factory, Operations } from '../contract.js';
import type { Row } from '../data.js';

const TYPES = { i16: int16, u16: uint16, f64: float64, string: utf8 };

/** Views into the input: this library copies and checks nothing. */
function toView(bytes: Uint8Array): Columns {
  const { numRows: length, children } = tableFromIPC(bytes);
  const batches = children.map(({ data }) => data[0]!);
  return {
    length,
    children: batches.map(({ values, offsets }) => ({ length, values, data: values, offsets }) as Columns),
  };
}

const write = (table: Table) => tableToIPC(table, { format: 'stream' })!;

export const flechette: Factory<Operations> = ({ schema: { fields } }) => {
  const types = Object.fromEntries(fields.map(({ name, type }) => [name, TYPES[type.kind as keyof typeof TYPES]()]));
  const tableOf = (rows: Row[]) =>
    tableFromArrays(Object.fromEntries(fields.map(({ name }) => [name, rows.map((row) => row[name])])), { types });
  return { toView, tableOf, fromTable: write, fromRows: (rows) => write(tableOf(rows)) };
};
