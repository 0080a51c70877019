import fc from 'fast-check';
import { expect, it } from 'vitest';
import { t, Table } from '../src/index.js';
import { fault, SEEDED } from './support.js';

it('joins bits and validity from any offset to any other', () => {
  const part = fc.tuple(fc.array(fc.option(fc.boolean()), { maxLength: 70, size: 'max' }), fc.nat(17));
  const property = fc.property(fc.array(part, { minLength: 1 }), (parts) => {
    const tables = parts.map(([bits, from]) => Table.fromRows(t.nullable(t.bool), bits).slice(from));
    expect(Table.concat(tables).toRows()).toEqual(parts.flatMap(([bits, from]) => bits.slice(from)));
  });
  fc.assert(property, SEEDED);
});

it('compares recursive types all the way down', () => {
  function chains(leaf) {
    const Link = t.struct({ leaf, next: t.nullable(t.lazy(() => Link)) });
    return Table.fromRows(t.struct({ head: t.lazy(() => Link) }), [{ head: { leaf: 1n } }]);
  }
  expect(Table.concat([chains(t.i64), chains(t.i64)]).length).toBe(2);
  expect(() => Table.concat([chains(t.i64), chains(t.u8)])).toThrow(fault('mismatch'));
  expect(() => Table.concat([chains(t.duration('us')), chains(t.duration('ns'))])).toThrow(fault('mismatch'));
});
