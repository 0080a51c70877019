import Papa from 'papaparse';
import type { Factory, Operations, Wire } from '../contract.js';
import type { DataSet, Row } from '../data.js';
import { fromText, toText } from './builtin-json.js';

function reader({ schema }: DataSet) {
  const dynamicTyping = Object.fromEntries(schema.fields.map(({ name, type }) => [name, type.kind !== 'string']));
  return (bytes: Uint8Array) =>
    Papa.parse(toText(bytes), { delimiter: ',', header: true, skipEmptyLines: true, dynamicTyping }).data;
}

const write = (rows: Row[]) => fromText(Papa.unparse(rows));

export const csv: Factory<Wire> = (data) => ({ read: reader(data), write });
export const papaparse: Factory<Operations> = (data) => ({ toRows: reader(data), fromRows: write });
