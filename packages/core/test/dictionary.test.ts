import { t, Table } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fault, SEEDED } from './support.js';

const columnOf = (values, memory?) => Table.fromRows(t.nullable(t.string), values, memory).column('value');

function byMap(values) {
  const names = [...new Set(values)].filter((value) => value !== null);
  const codes = new Map(names.map((name, code) => [name, code]));
  return { codes: Int32Array.from(values, (value) => codes.get(value) ?? -1), names };
}

it('numbers the texts of any slice as a Map does', () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\0', 'é', '\ufeff', '😀'), maxLength: 9 });
  fc.assert(
    fc.property(fc.array(fc.option(text), { maxLength: 200, size: 'max' }), fc.nat(20), (values, start) => {
      expect(columnOf(values).slice(start).toDictionary()).toEqual(byMap(values.slice(start)));
    }),
    SEEDED,
  );
});

it('tells apart so many texts that some share a hash', () => {
  const values = Array.from({ length: 400_000 }, (_, row) => `name ${(row * 7919) % 300_000}`);
  const { codes, names } = columnOf(values).toDictionary();
  expect(names.length).toBe(300_000);
  expect(values.every((value, row) => names[codes[row]] === value)).toBe(true);
});

it("puts the codes in the column's kind of memory, unless told otherwise", () => {
  const isShared = (column, memory?) => column.toDictionary(memory).codes.buffer instanceof SharedArrayBuffer;
  const [ordinary, shared] = [columnOf(['a']), columnOf(['a'], { shared: true })];
  expect([isShared(ordinary), isShared(shared), isShared(ordinary, { shared: true })]).toEqual([false, true, true]);
});

it('refuses a column that is not text', () => {
  expect(() => Table.fromRows(t.i32, [1]).column('value').toDictionary()).toThrow(fault('schema'));
});
