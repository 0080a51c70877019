import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { csv } from '../src/index.js';
import { bytesOf, read, textOf } from './support.js';

const Shape = t.union({ Radius: t.f64, Label: t.string });
const Shift = t.struct({ day: t.date, at: t.time('us') });
const shift = { day: new Date(Date.UTC(2024, 2, 24)), at: (21n * 60n + 30n) * 60_000_000n };

it('writes a date and a time as ISO 8601, in quotes between colons', () => {
  expect(textOf(csv.codec(Shift).encodeTable([shift]))).toBe('day,at\n2024-03-24,21:30:00\n');
  expect(textOf(csv.codec(Shift, { delimiter: ':' }).encodeTable([shift]))).toBe('day:at\n2024-03-24:"21:30:00"\n');
});

it.each([
  '24.03.2024;21:30',
  '3/24/2024 12:00:00 AM;9:30 PM',
  '24 Mar 2024;9:30:00\u202fpm',
  '2024-03-24 0:00; 21:30:00,000',
])('reads %s, as spreadsheets write it', async (line) =>
  expect(await read(`day;at\n${line}\n`, Shift)).toEqual([shift]),
);

it.each([
  ['2024-03-24 09:30,21:30', /day: expected a date/],
  ['45375,21:30', /day: expected date, found the number 45375.*serial number/],
  ['2024-03-24,0.8958', /at: .*serial number/],
  ['03/04/2024,21:30', /ambiguous/],
  ['2024-03-24,25:30:00', /at: expected a time of day/],
  ['2024-03-24,13:30 PM', /at: expected a time of day/],
])('refuses %s', (line, message) => expect(read(`day,at\n${line}\n`, Shift)).rejects.toThrow(message));

it('gives each member a column if the rows are unions, and one cell otherwise', async () => {
  const shapes = [{ Radius: 1.5 }, { Label: '' }];
  expect(textOf(csv.codec(Shape).encodeTable(shapes))).toBe('Radius,Label\n1.5,\n,""\n');
  expect(await read('shape,n\n"{""Label"":""a""}",1\n', t.struct({ shape: Shape }))).toEqual([
    { shape: { Radius: null, Label: 'a' } },
  ]);
});

it.each([
  [Shape, 'Label,Side\na,\n,2\n', /rows\[1\]: the union has no member with the key "Side"/],
  [Shape, 'Radius,Label\n1,a\n', /found "Radius", "Label"/],
  [t.struct({ shape: Shape }), 'shape\n"{""Side"":2}"\n', /shape: the union has no member with the key "Side"/],
  [t.struct({ shape: Shape }), 'shape\n{}\n', /found none/],
])('refuses a union without exactly one known member (%#)', (schema, text, message) => {
  for (const generate of [true, false]) {
    expect(() => csv.codec(schema, { generate }).decodeTable(bytesOf(text))).toThrow(message);
  }
});
