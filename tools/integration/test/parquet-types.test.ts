import { arrow } from '@byteloom/arrow';
import { t } from '@byteloom/core';
import { csharp, parseCSharp } from '@byteloom/csharp';
import { msgpack } from '@byteloom/msgpack';
import { parquet } from '@byteloom/parquet';
import { protobuf } from '@byteloom/protobuf';
import { DuckDBInstance } from '@duckdb/node-api';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';

/** The types and the values of a file's first row, as DuckDB prints them. */
async function seenByDuckDb(bytes) {
  const folder = mkdtempSync(join(tmpdir(), 'byteloom-types-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'file.parquet'), bytes);
  const offline = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };
  const connection = await (await DuckDBInstance.create(':memory:', offline)).connect();
  const sql = `SELECT typeof(COLUMNS(*)) || ' ' || COLUMNS(*)::VARCHAR FROM '${join(folder, 'file.parquet')}'`;
  const [row] = (await connection.runAndReadAll(sql)).getRowsJS();
  connection.closeSync();
  return row;
}

const FIELDS = ['decimal Price', 'Side Side', 'DateOnly Day', 'TimeOnly At', 'Guid Id'];
const sourceOf = (head, mark) =>
  `enum Side : byte { Buy, Sell } ${head} Order { ${FIELDS.map((field, k) => `${mark(k)} public ${field};`).join(' ')} }`;
const Id = '00112233-4455-6677-8899-aabbccddeeff';
const order = { Price: '-32.38', Side: 1, Day: new Date('2024-03-04'), At: 342_000_000_000n, Id };

it.each([
  ['a struct', csharp, sourceOf('[StructLayout(LayoutKind.Sequential)] struct', () => '')],
  ['a MessagePack contract', msgpack, sourceOf('[MessagePackObject] class', (k) => `[Key(${k})]`)],
  ['a protobuf-net contract', protobuf, sourceOf('[ProtoContract] class', (k) => `[ProtoMember(${k + 1})]`)],
])("gives DuckDB the true types of %s's members, and Byteloom its schema back", async (_, format, source) => {
  const { Order } = parseCSharp(source, { strict: true });
  const table = format.codec(Order).decodeTable(format.codec(Order).encodeTable([order]));
  const bytes = parquet.codec(Order).encodeTable(table);
  expect(await seenByDuckDb(bytes)).toEqual([
    'DECIMAL(18,2) -32.38',
    'VARCHAR Sell',
    'DATE 2024-03-04',
    'TIME 09:30:00',
    `UUID ${Id}`,
  ]);
  expect(parquet.infer(bytes)).toEqual(Order);
  expect(parquet.codec(Order).decode(bytes)).toEqual(order);
});

it('keeps a local time local from Parquet to Arrow and back', async () => {
  const Row = t.struct({ at: t.hint(t.timestamp(), { parquet: { timezone: null } }) });
  const between = arrow.codec(Row).encodeTable([{ at: new Date('2024-03-04T10:00Z') }]);
  const table = arrow.codec(arrow.infer(between)).decodeTable(between);
  expect(await seenByDuckDb(parquet.codec(table.schema).encodeTable(table))).toEqual(['TIMESTAMP 2024-03-04 10:00:00']);
});
