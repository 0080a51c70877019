import { BitVector, t, Table } from '@byteloom/core';
import { TableBuilder } from '@byteloom/core/plugin';
import { expect, it } from 'vitest';

const Row = t.struct({ text: t.string });
const table = Table.fromRows(Row, [{ text: 'a' }]);

it.each([
  ['fromRows', (options) => Table.fromRows(Row, [], options)],
  ['fromColumns', (options) => Table.fromColumns(Row, { text: table.column('text') }, options)],
  ['allocate', (options) => Table.allocate(Row, 1, options)],
  ['concat', (options) => Table.concat([table], options)],
  ['toDictionary', (options) => table.column('text').toDictionary(options)],
  ['BitVector', (options) => new BitVector(1, options)],
  ['TableBuilder', (options) => new TableBuilder(Row, options)],
])('%s refuses a slip in the name of an option, and passes over other names', (_, make) => {
  expect(() => make({ share: true })).toThrow(/"share".*Did you mean shared\?/);
  expect(() => make({ column: ['text'] })).toThrow('Did you mean columns?');
  expect(() => make({ delimiter: ';' })).not.toThrow();
});
