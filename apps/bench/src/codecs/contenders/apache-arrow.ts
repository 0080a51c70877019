import * as Arrow from 'apache-arrow';
import type { Columns } from '../columns.js';
import type { Factory, Operations, Wire } from '../contract.js';
import type { DataSet, Row } from '../data.js';

const TYPES = { i16: Arrow.Int16, u16: Arrow.Uint16, f64: Arrow.Float64, string: Arrow.Utf8 };

function builder({ schema }: DataSet) {
  return (rows: Row[]) => {
    const vectors = schema.fields.map(({ name, type }) => {
      const values = rows.map((row) => row[name]);
      return [name, Arrow.vectorFromArray(values, new TYPES[type.kind as keyof typeof TYPES]())];
    });
    return new Arrow.Table(Object.fromEntries(vectors));
  };
}

function writer(data: DataSet) {
  const tableOf = builder(data);
  return (rows: Row[]) => Arrow.tableToIPC(tableOf(rows));
}

/** Views into the input: this library copies and checks nothing. */
function toView(bytes: Uint8Array): Columns {
  const { length, children } = Arrow.tableFromIPC(bytes).data[0]!;
  return {
    length,
    children: children.map(({ values, valueOffsets }) => ({ length, values, data: values, offsets: valueOffsets })),
  };
}

export const arrow: Factory<Wire> = (data) => ({
  write: writer(data),
  read: (bytes) => Array.from(Arrow.tableFromIPC(bytes), (row) => row.toJSON()),
});
export const apacheArrow: Factory<Operations> = (data) => ({
  toView,
  tableOf: builder(data),
  fromTable: (table: Arrow.Table) => Arrow.tableToIPC(table),
  fromRows: writer(data),
});
