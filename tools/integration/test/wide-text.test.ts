import { t } from '@byteloom/core';
import { csv } from '@byteloom/csv';
import { ndjson } from '@byteloom/json';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';

const KINDS = [
  { type: t.i32, value: -7, cell: '-7' },
  { type: t.string, value: 'a,"é"', cell: '"a,""é"""' },
  { type: t.f64, value: 0.25, cell: '0.25' },
  { type: t.bool, value: true, cell: 'true' },
  { type: t.list(t.i32), value: [1], cell: '[1]' },
  { type: t.struct({ a: t.i32 }), value: { a: 1 }, cell: '"{""a"":1}"' },
];
const fieldsOf = (count) => Array.from({ length: count }, (_, k) => ({ name: `é${k}`, ...KINDS[k % KINDS.length] }));
const schemaOf = (fields) => t.struct(fields.map(({ name, type }) => [name, t.nullable(type)]));
const lines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
const textOf = (bytes) => Buffer.from(bytes).toString();

afterEach(() => vi.unstubAllGlobals());

it('reads and writes hundreds of fields, in any order and mostly absent', () => {
  const fields = fieldsOf(300);
  const [asJson, asCsv] = [ndjson.codec(schemaOf(fields)), csv.codec(schemaOf(fields), { header: false })];
  fc.assert(
    fc.property(fc.array(fc.shuffledSubarray(fields, { maxLength: 9 }), { minLength: 1 }), (rows) => {
      const objects = rows.map((row) => Object.fromEntries(row.map(({ name, value }) => [name, value])));
      const full = objects.map((row) => Object.fromEntries(fields.map(({ name }) => [name, row[name] ?? null])));
      const input = Buffer.from(lines(objects.map((row) => ({ other: [1], ...row }))));
      const table = asJson.decodeTable(input);
      expect(lines(table.toRows())).toBe(lines(full));
      const some = asJson.decodeTable(input, { columns: ['é1', 'é4'] });
      expect(some.toRows()).toEqual(full.map(({ é1, é4 }) => ({ é1, é4 })));
      expect(asJson.decode(Buffer.from(lines([objects[0]])))).toEqual(full[0]);
      const cellsOf = (row) => fields.map((field) => (row.includes(field) ? field.cell : ''));
      const text = rows.map((row) => `${row.length > 0 ? '' : '""'}${cellsOf(row).join(',')}\n`).join('');
      for (const data of [table, objects]) {
        expect(textOf(asJson.encodeTable(data))).toBe(lines(full));
        expect(textOf(asCsv.encodeTable(data))).toBe(text);
      }
    }),
    { seed: 1, numRuns: 25 },
  );
});

it('refuses a repeated key and a missing one among hundreds', () => {
  const codec = ndjson.codec(t.struct([['id', t.i32], ...fieldsOf(300).map(({ name }) => [name, t.nullable(t.i32)])]));
  expect(() => codec.decodeTable(Buffer.from('{"id":1,"é9":1,"é9":2}'))).toThrow('twice');
  expect(() => codec.decodeTable(Buffer.from('{"é9":1}'))).toThrow('the key is missing');
});

it('generates short code for thousands of fields', () => {
  const sources = [];
  const construct = (target, parts) => (sources.push(parts.at(-1)), new target(...parts));
  vi.stubGlobal('Function', new Proxy(Function, { construct }));
  const schema = schemaOf(fieldsOf(4000));
  const table = ndjson.codec(schema).decodeTable(Buffer.from('{"é0":1}\n'));
  for (const format of [ndjson, csv]) format.codec(schema).encodeTable(table);
  expect(sources.length).toBeGreaterThanOrEqual(3);
  for (const source of sources) expect(source.split('\n').length).toBeLessThan(1000);
});
