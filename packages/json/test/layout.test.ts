import { cut, outcome, rowsOf } from '@byteloom/contract';
import { decodeMessages, t } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { json, ndjson } from '../src/index.js';

const Row = t.struct({ id: t.i32, é: t.f64, name: t.nullable(t.string), ok: t.bool });
const [fast, plain] = [ndjson.codec(Row), ndjson.codec(Row, { generate: false })];

const row = fc.record(
  {
    id: fc.integer(),
    é: fc
      .oneof(
        fc.double({ noNaN: true, min: -1e15, max: 1e15 }),
        fc.integer().map((n) => n / 1000),
      )
      .map((n) => n + 0),
    name: fc.option(fc.string({ unit: fc.constantFrom(...'ab"\\\n}{é😀') })),
    ok: fc.boolean(),
  },
  { noNullPrototype: true },
);
type Value = typeof row extends fc.Arbitrary<infer T> ? T : never;

const spellings = fc.constantFrom<(value: Value) => string>(
  (value) => `${JSON.stringify(value)}\n`,
  (value) => `${JSON.stringify(value)}\r\n`,
  (value) => `${JSON.stringify(value, null, 1).replace(/\n/g, '')}\n\n`,
  (value) => `${JSON.stringify(value, null, 2)}\n`,
  (value) => `${JSON.stringify(value, ['id', 'ok', 'name', 'é'])}\n`,
  (value) => `${JSON.stringify({ idx: {}, ...value, last: [{}] })}\n`,
);
const lines = fc.array(fc.tuple(row, spellings), { minLength: 1, maxLength: 8 });
const settings = { seed: 1, numRuns: Number(process.env.CONTRACT_RUNS ?? 60) * 3 };

it('reads rows in any layout, and writes them as JSON.stringify does', async () => {
  const property = fc.asyncProperty(lines, fc.integer({ min: 1, max: 5 }), async (pairs, batchRows) => {
    const bytes = Buffer.from(pairs.map(([value, spell]) => spell(value)).join(''));
    const rows = pairs.map(([value]) => value);
    const table = fast.decodeTable(bytes);
    expect(table.toRows()).toEqual(rows);
    for (const chunks of [[bytes], cut(bytes, [90])]) {
      expect(await rowsOf(fast.decodeStream(chunks, { batchRows }))).toEqual(rows);
    }
    expect(Buffer.from(fast.encodeTable(table)).toString()).toBe(
      rows.map((each) => `${JSON.stringify(each)}\n`).join(''),
    );
  });
  await fc.assert(property, settings);
});

it('answers a changed byte in the usual layout as the plain path does', () => {
  const text = '{"id":-10,"é":0.25,"name":"some text","ok":true}\n{"id":0,"é":12,"name":null,"ok":false}\n';
  for (let at = 0; at < text.length; at++) {
    for (const char of ['', ...'0-.e,}" \n']) {
      const bytes = Buffer.from(text.slice(0, at) + char + text.slice(at + 1));
      expect(outcome(() => fast.decodeTable(bytes).toRows())).toEqual(outcome(() => plain.decodeTable(bytes).toRows()));
    }
  }
});

it('reads chosen columns of separate messages', () => {
  const messages = ['\ufeff{"id":1,"é":2,"ok":true} ', '{"ok":false,"é":0,"id":2}\n'].map((text) => Buffer.from(text));
  expect(decodeMessages(json.codec(Row), messages, { columns: ['id'] }).toRows()).toEqual([{ id: 1 }, { id: 2 }]);
});
