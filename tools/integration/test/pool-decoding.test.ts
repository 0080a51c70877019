import { concatBytes, Table } from '@byteloom/core';
import { createPool } from '@byteloom/tasks';
import fc from 'fast-check';
import { pack, Packr } from 'msgpackr';
import { afterAll, describe, expect, it } from 'vitest';
import * as codecs from './fixtures/formats.js';
import { expectAgreement } from './outcome.js';
import { rowAt, rowsUpTo } from './support.js';

const pool = createPool(new URL('./fixtures/formats.js', import.meta.url), { threads: 2 });
afterAll(() => pool.close());

const text = (string) => new TextEncoder().encode(string);

const agrees = (name, bytes, chunkSize) => expectAgreement(pool, name, codecs[name], bytes, { chunkSize });

const CUT = 'msgpackArray msgpackRows msgpackTuples protobufRepeated protobufDelimited structs lines commas'.split(' ');
const WHOLE = ['binaryWriter', 'jsonArray', 'arrowFile', 'parquetFile', 'oneColumn'];

/** Rows repeat after so many, which spares making them all. */
const PERIOD = 1009;

/** About 2.2 MB, which is three parts even in a stream. An input that is not cut needs only to be over 256 KiB. */
function inputOf(name, make = rowAt) {
  const codec = codecs[name];
  const some = Table.fromRows(codec.schema, rowsUpTo(PERIOD, make));
  const times = Math.ceil((WHOLE.includes(name) ? 3e5 : 2.2e6) / codec.encodeTable(some).length);
  return codec.encodeTable(Table.concat(Array(times).fill(some)));
}

describe.each([...CUT, ...WHOLE])('%s', (name) => {
  it('reads what one thread reads', async () => {
    const bytes = inputOf(name);
    expect(await agrees(name, bytes)).not.toHaveProperty('code');
    const table = await pool.decodeTable(name, bytes);
    // The last row of one column may be a blank line, which is no row.
    const index = table.length - 2;
    expect(rowAt(index % PERIOD)).toMatchObject(table.get(index));
    expect(table.column('gate' in table.get(0) ? 'gate' : 'id').values.buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  it('reads short and empty input, a byte at a time', async () => {
    for (const count of [0, 1, 3]) await agrees(name, codecs[name].encodeTable(rowsUpTo(count)), 1);
    await agrees(name, new Uint8Array());
  });
});

describe.each(CUT)('%s, cut at rows', (name) => {
  it('meets the faults that one thread meets, at the same byte and after the same rows', async () => {
    const sound = inputOf(name);
    const damage = fc.record({ share: fc.integer({ min: 1, max: 999 }), byte: fc.constantFrom(0xc1, 0x22, 0xff, 0) });
    const codes = [];
    for (const { share, byte } of fc.sample(damage, { seed: 1, numRuns: 2 })) {
      const at = Math.floor((sound.length * share) / 1000);
      codes.push((await agrees(name, sound.slice().fill(byte, at, at + 9))).code);
    }
    codes.push((await agrees(name, sound.subarray(0, -3))).code);
    expect(codes.filter(Boolean)).not.toEqual([]);
  });

  it('is not misled by values that look like rows', async () => {
    const inner = codecs[name].encodeTable(rowsUpTo(12));
    const note = name === 'commas' || name === 'lines' ? new TextDecoder().decode(inner) : 'a';
    const bytes = inputOf(name, (id) => ({ ...rowAt(id, note), raw: inner }));
    expect(await agrees(name, bytes)).not.toHaveProperty('code');
  });

  it('reads rows that are longer than a part', async () => {
    const rows = rowsUpTo(3000, (id) => rowAt(id, id % 2000 === 7 ? 'long\n"é"'.repeat(130_000) : 'short'));
    expect(await agrees(name, codecs[name].encodeTable(rows))).not.toHaveProperty('code');
  });

  it('reads only some columns, in batches of a given size', async () => {
    const bytes = inputOf(name);
    const table = await pool.decodeTable(name, bytes, { columns: ['id'] });
    expect(table.columnNames).toEqual(['id']);
    expect(table.column('id').values.every((id, index) => id === index % PERIOD)).toBe(true);
    let rows = 0;
    for await (const batch of pool.decodeStream(name, [bytes], { columns: ['id'], batchRows: 5000 })) {
      expect(batch.length).toBeLessThanOrEqual(5000);
      expect(batch.get(0)).toEqual({ id: rows % PERIOD });
      rows += batch.length;
    }
    expect(rows).toBe(table.length);
  });
});

describe('text', () => {
  const csvOf = (lineEnd, between = '') =>
    `\ufeffTitle${lineEnd}${lineEnd}id;note;gate;late${lineEnd}` +
    rowsUpTo(60_000, (id) => `${id};"a${lineEnd}""b""";${id % 9};true${lineEnd}${id % 7 ? '' : between}`).join('');

  it.each([
    ['CRLF and blank rows', text(csvOf('\r\n', ';;\r\n\r\n') + '\r\n\r\n')],
    ['CR alone', text(csvOf('\r'))],
    ['no last line break', text(csvOf('\n').trimEnd())],
    ['UTF-16', new Uint8Array(Buffer.from(csvOf('\n'), 'utf16le'))],
  ])('reads CSV with %s', async (_, bytes) => {
    expect((await agrees('commas', bytes)).rows).toBe(60_000);
  });

  it('reads CSV on the plain path', async () => {
    const start = csvOf('\n').split('\n20000;')[0];
    expect((await agrees('commasPlain', text(start))).rows).toBe(20_000);
    expect(await agrees('commasPlain', text(`${start}\n1;"open`))).toHaveProperty('code');
  });

  it('reads JSON values that each span lines', async () => {
    const row = (id) => JSON.stringify({ ...rowAt(id), raw: '' }, null, 1);
    expect((await agrees('lines', text(`\ufeff${rowsUpTo(20_000, row).join('\r\n\r\n')}`))).rows).toBe(20_000);
  });
});

describe('MessagePack', () => {
  const rows = rowsUpTo(60_000).map(({ id, note, gate, late }) => ({ id, note, gate, late }));

  it('reads several arrays of rows', async () => {
    const arrays = [0, 10, 10, 25_000, 25_001, 60_000].map((end, k, ends) => pack(rows.slice(ends[k - 1] ?? 0, end)));
    expect((await agrees('msgpackFlat', concatBytes(arrays))).rows).toBe(60_000);
  });

  it("reads msgpackr's records, which rows far ahead define", async () => {
    const packr = new Packr({ useRecords: true });
    const later = packr.pack([...rows, ...rows]);
    expect((await agrees('msgpackFlat', concatBytes([pack(rows), later]))).rows).toBe(180_000);
  });

  it.each([-1, 1])('notices an array that announces %i rows more than it has', async (more) => {
    const bytes = pack([...rows, ...rows]);
    bytes.writeUInt32BE(120_000 + more, 1);
    expect(await agrees('msgpackFlat', bytes)).toHaveProperty('code');
  });
});

it("reads protobuf rows between a wrapper's other fields", async () => {
  const other = Uint8Array.of(0x12, 3, 0x0a, 1, 0x08, 0x18, 5);
  const rows = codecs.protobufRepeated.encodeTable(rowsUpTo(500));
  const bytes = concatBytes([other, ...Array(140).fill([rows, other]).flat()]);
  expect((await agrees('protobufRepeated', bytes)).rows).toBe(70_000);
});
