import { arrow } from '@byteloom/arrow';
import { parseRun } from '@byteloom/bench';
import { schemaFromJSON, schemaToJSON } from '@byteloom/core';
import { csharp } from '@byteloom/csharp';
import { csv } from '@byteloom/csv';
import { json, ndjson } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { parquet } from '@byteloom/parquet';
import { protobuf } from '@byteloom/protobuf';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Fixed, fixedRows, Full, fullRows } from './stored-data.js';
import { Refined, refinedRows } from './stored-data-2.js';

const stored = (name) => new Uint8Array(readFileSync(new URL(`stored/${name}`, import.meta.url)));
const storedText = (name) => new TextDecoder().decode(stored(name));

it.each([
  ['table.msgpack', msgpack.codec(Full), fullRows],
  ['table.pb', protobuf.codec(Full), fullRows],
  ['table.json', json.codec(Full), fullRows],
  ['table.ndjson', ndjson.codec(Full), fullRows],
  ['table.csv', csv.codec(Full), fullRows],
  ['table.arrow', arrow.codec(Full), fullRows],
  ['binary-writer.bin', csharp.codec(Full, { layout: 'binary-writer' }), fullRows],
  ['marshal.bin', csharp.codec(Fixed, { layout: 'marshal' }), fixedRows],
  ['memory.bin', csharp.codec(Fixed, { layout: 'memory' }), fixedRows],
  ['refined.msgpack', msgpack.codec(Refined), refinedRows],
  ['refined.pb', protobuf.codec(Refined), refinedRows],
  ['refined.ndjson', ndjson.codec(Refined), refinedRows],
  ['refined.csv', csv.codec(Refined), refinedRows],
  ['refined.arrow', arrow.codec(Refined), refinedRows],
])('reads %s whole, and still writes the same bytes', (name, codec, rows) => {
  expect(codec.decodeTable(stored(name)).toRows()).toEqual(rows);
  expect(codec.encodeTable(rows)).toEqual(stored(name));
});

// The library that writes the pages may lay them out differently in a later version.
it.each([
  // A column of decimals has one scale.
  ['table.parquet', fullRows.map((row) => (row.price === '0' ? { ...row, price: '0.0000' } : row))],
  ['refined.parquet', refinedRows],
])('reads %s whole, by the schema in it', (name, rows) => {
  const bytes = stored(name);
  expect(parquet.codec(parquet.infer(bytes)).decodeTable(bytes).toRows()).toEqual(rows);
});

it('reads a schema of format version 1, and still writes the same text', () => {
  const schema = schemaFromJSON(stored('schema-1.json'));
  expect(protobuf.codec(schema).decodeTable(stored('table.pb')).toRows()).toEqual(fullRows);
  expect([schemaToJSON(schema), schemaToJSON(Full)]).toEqual(Array(2).fill(storedText('schema-1.json')));
});

it('reads a schema of format version 2, and still writes the same text', () => {
  const schema = schemaFromJSON(stored('schema-2.json'));
  expect(msgpack.codec(schema).decodeTable(stored('refined.msgpack')).toRows()).toEqual(refinedRows);
  expect([schemaToJSON(schema), schemaToJSON(Refined)]).toEqual(Array(2).fill(storedText('schema-2.json')));
});

it('reads a benchmark run of format version 1, whole', () => {
  expect(parseRun(stored('run-1.json'), 'run-1.json')).toEqual(JSON.parse(storedText('run-1.json')));
});

it('reads a benchmark run of format version 2, whole', () => {
  expect(parseRun(stored('run-2.json'), 'run-2.json')).toEqual(JSON.parse(storedText('run-2.json')));
});
