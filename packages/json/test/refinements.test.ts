import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { ndjson } from '../src/index.js';
import { read, textOf } from './support.js';

const Shape = t.union({ Circle: t.struct({ r: t.f64 }), Label: t.string });
const Row = t.struct({ day: t.date, at: t.time('us'), shape: Shape });
const row = { day: new Date(Date.UTC(2024, 2, 4)), at: 34_200_000_000n, shape: { Circle: null, Label: 'a' } };

it('writes a date and a time as ISO 8601, and a union as a record', () => {
  expect(textOf(ndjson.codec(Row).encode(row))).toBe(
    '{"day":"2024-03-04","at":"09:30:00","shape":{"Circle":null,"Label":"a"}}\n',
  );
});

it('reads other spellings, a member alone, and a null for a member that it does not know', async () => {
  const text = '{"day":"2024-03-04T00:00:00.000Z","at":"09:30","shape":{"Square":null,"Label":"a"}}';
  expect(await read(text, Row)).toEqual([row]);
});

it('writes and reads years beyond four digits', async () => {
  const days = [new Date(Date.UTC(10_000, 0, 1))];
  expect(textOf(ndjson.codec(t.date).encodeTable(days))).toBe('"+010000-01-01"\n');
  expect(await read('"+010000-01-01"', t.date)).toEqual(days);
});

it.each([
  [Shape, '{"Square":1}', /no member with the key "Square"/],
  [Shape, '{"Label":"a","Square":1}', /no member with the key "Square"/],
  [t.list(Shape), '[{}]', /\[0\]: expected exactly one member of the union, found none \(byte 1\)/],
  [Shape, '{"Label":"a","Circle":{"r":1}}', /found "Circle", "Label"/],
  [t.date, '"2024-03-04T09:30:00Z"', /expected a date, found "2024-03-04T09:30:00Z"/],
  [t.date, '"2023-02-29"', /ISO 8601 date/],
  [t.date, '19786', /expected a date as ISO 8601 text/],
  [t.time('us'), '"24:00:00"', /expected a time of day/],
])('refuses what is not of the type (%#)', (schema, text, message) => {
  for (const generate of [true, false]) {
    const codec = ndjson.codec(schema, { generate });
    for (const decode of [codec.decode, codec.decodeTable]) expect(() => decode(Buffer.from(text))).toThrow(message);
  }
});

it('names an unknown key when only some members are read', () => {
  const labels = (text) => ndjson.codec(Shape).decodeTable(Buffer.from(text), { columns: ['Label'] });
  expect(labels('{"Circle":{"r":1}}').toRows()).toEqual([{ Label: null }]);
  expect(() => labels('{"Square":1}')).toThrow(/"Square"/);
});
