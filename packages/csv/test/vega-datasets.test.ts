import { readdirSync, readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { csv } from '../src/index.js';

const folder = new URL('../../../node_modules/vega-datasets/data/', import.meta.url);

it.each(readdirSync(folder).filter((name) => /\.[ct]sv$/.test(name)))('reads %s as papaparse alone does', (name) => {
  const bytes = readFileSync(new URL(name, folder));
  const [header, ...rows] = Papa.parse<string[]>(bytes.toString(), { skipEmptyLines: true }).data;
  const table = csv.codec(csv.infer(bytes)).decodeTable(bytes);
  expect([table.columnNames, table.length]).toEqual([header, rows.length]);
  header!.forEach((column, k) => {
    const differs = (value: unknown, row: number) =>
      typeof value === 'number' ? value !== parseFloat(rows[row]![k]!) : String(value ?? '') !== rows[row]![k];
    expect(table.column(column).toArray().filter(differs)).toEqual([]);
  });
});
