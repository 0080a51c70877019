import { arrow } from '@byteloom/arrow';
import { csharp, parseCSharp } from '@byteloom/csharp';
import { msgpack } from '@byteloom/msgpack';
import { parquet } from '@byteloom/parquet';
import { protobuf } from '@byteloom/protobuf';
import { expect, it } from 'vitest';
import { useDuckDb } from '../../../packages/parquet/test/support.js';

const duck = useDuckDb();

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
  expect(await duck.types(bytes)).toEqual({
    Price: 'DECIMAL(18,2)',
    Side: 'VARCHAR',
    Day: 'DATE',
    At: 'TIME',
    Id: 'UUID',
  });
  expect(await duck.query(bytes, 'SELECT COLUMNS(*)::VARCHAR FROM FILE')).toEqual([
    ['-32.38', 'Sell', '2024-03-04', '09:30:00', Id],
  ]);
  expect(parquet.infer(bytes)).toEqual(Order);
  expect(parquet.codec(Order).decode(bytes)).toEqual(order);
});

it('keeps a local time local from Parquet to Arrow and back', async () => {
  const first = await duck.write('SELECT TIMESTAMP \'2024-03-04 10:00:00\' AS "at"');
  const schema = parquet.infer(first);
  const between = arrow.codec(schema).encodeTable(parquet.codec(schema).decodeTable(first));
  const table = arrow.codec(arrow.infer(between)).decodeTable(between);
  const last = parquet.codec(table.schema).encodeTable(table);
  expect(await duck.query(last, 'SELECT typeof("at"), "at"::VARCHAR FROM FILE')).toEqual([
    ['TIMESTAMP', '2024-03-04 10:00:00'],
  ]);
});
