import { Packr, type Options } from 'msgpackr';
import type { Wire } from '../contract.js';
import type { Row } from '../data.js';

function wire(options: Options, arrange = (row: Row) => row): Wire {
  const packr = new Packr({ mapsAsObjects: true, int64AsType: 'number', ...options });
  const read = (bytes: Uint8Array): unknown => packr.unpack(bytes);
  return { write: (rows) => packr.pack(rows.map(arrange)), writeOne: (row) => packr.pack(row), read, readOne: read };
}

const SHORTEST = { useRecords: false, variableMapSize: true };

/** The shortest encodings, which most producers write. */
export const standard = () => wire(SHORTEST);
export const reordered = () => wire(SHORTEST, (row) => Object.fromEntries(Object.entries(row).reverse()));
/** What msgpackr's `pack` writes: a 16-bit length for every map. */
export const map16 = () => wire({ useRecords: false });
export const records = () => wire({ useRecords: true });
