import { arrow } from '@byteloom/arrow';
import { ALL_CONTAINERS, comparable, recordSchemas, valuesOf } from '@byteloom/contract';
import { flatten, t, Table, type Schema } from '@byteloom/core';
import { unwrap } from '@byteloom/core/plugin';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import fc from 'fast-check';
import { expect, it } from 'vitest';

type Cells = [name: string, value: unknown][];

const fieldsOf = (type) =>
  type.kind === 'map' ? ['key', 'value'].map((name) => ({ name, type: type[name] })) : type.fields;

/** The rows that one value gives, worked out on the value itself. */
function reference(schema: Schema, value, name: string | undefined, path: string | undefined): Cells[] {
  const { type } = unwrap(schema);
  const record = (of, inner): Cells[] =>
    fieldsOf(type)
      .map((field) =>
        reference(
          field.type,
          of === null ? null : of[field.name],
          name === undefined ? field.name : `${name}.${field.name}`,
          inner,
        ),
      )
      .reduce((rows, more) => rows.flatMap((row) => more.map((cells) => [...row, ...cells])), [[]]);
  if (type.kind === 'struct') return record(value, path);
  if (path !== name && !path?.startsWith(`${name}.`)) return [[[name!, value]]];
  const rest = path === name ? undefined : path;
  return [...(value ?? [])].flatMap((item) =>
    'item' in type ? reference(type.item, item, name, rest) : record({ key: item[0], value: item[1] }, rest),
  );
}

function pathsOf(schema: Schema, name?: string): string[] {
  const { type } = unwrap(schema);
  if ('item' in type) return [name!, ...pathsOf(type.item, name)];
  const inner = (fieldsOf(type) ?? []).flatMap((field) =>
    pathsOf(field.type, name === undefined ? field.name : `${name}.${field.name}`),
  );
  return type.kind === 'map' ? [name!, ...inner] : inner;
}

const cases = recordSchemas({ containers: ALL_CONTAINERS.filter((name) => name !== 'recursion') })
  .chain((row) => fc.constantFrom(row, t.nullable(row), t.struct({ id: t.u8, rows: t.list(t.nullable(row)) })))
  .chain((schema) =>
    fc.record({
      schema: fc.constant(schema),
      rows: fc.array(valuesOf(schema), { maxLength: 12 }),
      path: fc.constantFrom(...pathsOf(schema).reverse(), undefined),
      start: fc.nat(3),
      shared: fc.boolean(),
    }),
  );

it('gives the rows that a walk over row objects gives', () => {
  fc.assert(
    fc.property(cases, ({ schema, rows, path, start, shared }) => {
      const source = Table.fromRows(schema, rows, { shared }).slice(start);
      const expected = source.toRows().flatMap((row) => reference(schema, row, undefined, path));
      const table = flatten(source, path);
      const cellsOf = (of: Table) => of.toRows().map((row) => of.columnNames.map((name) => [name, row[name]]));
      expect(comparable(cellsOf(table))).toEqual(comparable(expected));
      // A copy goes by the buffers, and so shows one that disagrees with the schema.
      expect(comparable(cellsOf(Table.concat([table])))).toEqual(comparable(expected));
    }),
    { seed: 1, numRuns: 300 },
  );
});

it.each([protobuf, msgpack, arrow])('gives a table that $name writes, though the fields had one number', (format) => {
  const first = (type) => t.hint(type, { protobuf: { number: 1, required: true }, msgpack: { key: 0 } });
  const second = (type) => t.hint(type, { protobuf: { number: 2 }, msgpack: { key: 1 } });
  const Point = t.struct({ n: first(t.i32) });
  const Line = t.struct({ from: first(Point), to: second(t.list(t.struct({ at: second(t.nullable(Point)) }))) });
  const table = flatten(Table.fromRows(Line, [{ from: { n: 1 }, to: [{ at: { n: 2 } }, {}] }]), 'to');
  const codec = format.codec(table.schema);
  expect(codec.decodeTable(codec.encodeTable(table)).toRows()).toEqual([
    { 'from.n': 1, 'to.at.n': 2 },
    { 'from.n': 1, 'to.at.n': null },
  ]);
});
