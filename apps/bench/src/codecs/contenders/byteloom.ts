import type { Codec, Table } from '@byteloom/core';
import type { Factory, Operations } from '../contract.js';

export type Adapter = (settings: { generate?: boolean; shared?: boolean }) => Factory<Operations>;

/** The jobs that every codec does the same way. */
export const operationsOf = (codec: Codec, shared = false): Operations => ({
  schema: codec.schema,
  toTable: (bytes) => codec.decodeTable(bytes, { shared }),
  fromTable: (table: Table) => codec.encodeTable(table),
  fromRows: (rows) => codec.encodeTable(rows),
  decode: (bytes) => codec.decode(bytes),
  encode: (row) => codec.encode(row),
});
