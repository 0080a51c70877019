import { describe, expect, it } from 'vitest';
import { BitVector, revive, t, Table } from '../src/index.js';
import { hintsOf, SHARE, tableFromBuffers, typeName } from '../src/plugin.js';
import { flatten } from '../src/table/flatten.js';
import { Everything, everything } from './every-type.js';
import { fault } from './support.js';

const Stop = t.struct({ n: t.u8, at: t.nullable(t.struct({ time: t.i64 })) });
const Trip = t.struct({ id: t.string, stops: t.nullable(t.list(Stop)), tags: t.list(t.string) });
const Feed = t.struct({ head: t.struct({ agency: t.string }), trips: t.list(Trip), version: t.u16 });
const feeds = [
  {
    head: { agency: 'MTA' },
    trips: [
      { id: 'a', stops: [{ n: 1, at: { time: 10n } }, { n: 2 }], tags: ['x'] },
      { id: 'b', stops: [], tags: [] },
      { id: 'c', stops: null, tags: [] },
    ],
    version: 1,
  },
  { head: { agency: 'none' }, trips: [], version: 2 },
  {
    head: { agency: 'BART' },
    trips: [{ id: 'd', stops: [{ n: 3, at: { time: 30n } }], tags: ['y', 'z'] }],
    version: 3,
  },
];

const flat = (schema, rows, path?) => flatten(Table.fromRows(schema, rows), path);
const cells = (table) => table.toRows().map(Object.values);
const types = ({ schema }) => schema.fields.map(({ name, type }) => `${name}: ${typeName(type)}`).join(', ');
const refusal = (message) => fault('schema', { message: expect.stringContaining(message) });

describe('without a path', () => {
  it("makes dotted columns on the source's memory, and leaves lists alone", () => {
    const source = Table.fromRows(Feed, feeds);
    const table = flatten(source);
    expect(types(table)).toBe('head.agency: string, trips: list<struct>, version: u16');
    expect(table.column('head.agency').data).toBe(source.column('head').child('agency').data);
  });

  it('makes the fields of a null record, of a null row and of the other members of a union null', () => {
    const Shape = t.union({ Circle: t.struct({ r: t.f64 }), Label: t.string, None: t.struct({}) });
    const rows = [{ shape: { Circle: { r: 2 } } }, { shape: { Label: 'a' } }, { shape: { None: {} } }, null];
    const table = flat(t.nullable(t.struct({ shape: Shape })), rows);
    expect(types(table)).toBe('shape.Circle.r: f64?, shape.Label: string?, shape.None: struct?');
    expect(cells(table)).toEqual([
      [2, null, null],
      [null, 'a', null],
      [null, null, {}],
      [null, null, null],
    ]);
  });

  it('reads zero for a null, whatever another program left under the record', () => {
    const values = Int32Array.of(1, 99, 3);
    const record = { length: 3, validity: BitVector.from([1, 0, 1]), children: [{ length: 3, values }] };
    const schema = t.struct({ a: t.nullable(t.struct({ n: t.i32 })) });
    const table = flatten(tableFromBuffers(schema, { length: 3, children: [record] }));
    expect([table.column('a.n').values, values]).toEqual([Int32Array.of(1, 0, 3), Int32Array.of(1, 99, 3)]);
  });

  it('keeps the schema of a table that is flat already', () => {
    const Row = t.struct({ n: t.hint(t.i32, { example: { number: 7 } }) }, { name: 'Row' });
    expect(flat(Row, [{ n: 1 }]).schema).toBe(Row);
  });
});

describe('with a path', () => {
  it('gives a row for each item, and none for an empty or null list', () => {
    const table = flat(Feed, feeds, 'trips.stops');
    expect(types(table)).toBe(
      'head.agency: string, trips.id: string, trips.stops.n: u8, trips.stops.at.time: i64?, trips.tags: list<string>, version: u16',
    );
    expect(cells(table)).toEqual([
      ['MTA', 'a', 1, 10n, ['x'], 1],
      ['MTA', 'a', 2, null, ['x'], 1],
      ['BART', 'd', 3, 30n, ['y', 'z'], 3],
    ]);
  });

  it('gives the same schema for no rows', () => {
    expect(types(flat(Feed, [], 'trips.stops'))).toBe(types(flat(Feed, feeds, 'trips.stops')));
  });

  it('repeats a column of every type, from a slice', () => {
    const rows = Array.from({ length: 40 }, (_, n) => ({ all: [everything(n)], times: new Array(n % 3).fill(n) }));
    const source = Table.fromRows(t.struct({ all: t.list(Everything), times: t.list(t.u8) }), rows);
    const expected = rows.slice(3, 37).flatMap(({ all, times }) => times.map((n) => ({ all, times: n })));
    expect(flatten(source.slice(3, 37), 'times').toRows()).toEqual(expected);
  });

  it.each([
    [
      'a map',
      t.map(t.string, t.struct({ n: t.u8 })),
      new Map([['k', { n: 1 }]]),
      'a',
      [{ 'a.key': 'k', 'a.value.n': 1 }],
    ],
    ["a map's lists", t.map(t.u8, t.list(t.u8)), new Map([[1, [2]]]), 'a.value', [{ 'a.key': 1, 'a.value': 2 }]],
    ['a fixed vector', t.nullable(t.vector(t.f32, 2)), [1, 2], 'a', [{ a: 1 }, { a: 2 }]],
    ['null items', t.nullable(t.list(t.nullable(t.struct({ n: t.u8 })))), [null], 'a', [{ 'a.n': null }]],
    ['the outer of two lists', t.list(t.list(t.u8)), [[1, 2], []], 'a', [{ a: [1, 2] }, { a: [] }]],
    ['lists of lists on the way', t.list(t.list(t.struct({ b: t.list(t.u8) }))), [[{ b: [5] }]], 'a.b', [{ 'a.b': 5 }]],
    ['a null record on the way', t.nullable(t.struct({ b: t.list(t.u8, 1) })), { b: [5] }, 'a.b', [{ 'a.b': 5 }]],
    ['a name with dots', t.list(t.struct({ 'b.c': t.list(t.u8) })), [{ 'b.c': [5] }], 'a.b.c', [{ 'a.b.c': 5 }]],
  ])('takes %s', (_, type, a, path, expected) => {
    const none = type.kind === 'nullable' ? [{ a: null }] : [];
    expect(flat(t.struct({ a: type }), [...none, { a }, ...none], path).toRows()).toEqual(expected);
  });

  it('calls rows that are not records `value`', () => {
    expect(flat(t.list(t.struct({ n: t.u8 })), [[{ n: 1 }]], 'value').toRows()).toEqual([{ 'value.n': 1 }]);
  });
});

describe('recursive types', () => {
  const Tree = t.struct({ id: t.u8, next: t.nullable(t.lazy(() => Tree)), kids: t.list(t.lazy(() => Tree)) });
  const tree = (id, ...kids) => ({ id, next: null, kids });

  it('are followed as far as the path goes', () => {
    const table = flat(Tree, [tree(1, tree(2, tree(3, tree(4))), tree(5))], 'kids.kids');
    expect(table.columnNames.join()).toBe('id,next,kids.id,kids.next,kids.kids.id,kids.kids.next,kids.kids.kids');
    expect(cells(table)).toEqual([[1, null, 2, null, 3, null, [tree(4)]]]);
  });

  it('give one level of columns off the path, under a null too', () => {
    const schema = t.struct({ a: t.nullable(t.struct({ tree: t.lazy(() => Tree) })) });
    const table = flat(schema, [{ a: { tree: { ...tree(1), next: tree(2) } } }, { a: null }]);
    expect(table.toRows()).toEqual([
      { 'a.tree.id': 1, 'a.tree.next': tree(2), 'a.tree.kids': [] },
      { 'a.tree.id': null, 'a.tree.next': null, 'a.tree.kids': null },
    ]);
  });

  it('end the search in a list that holds only itself', () => {
    const Nest = t.list(t.lazy(() => Nest));
    expect(() => flat(t.struct({ a: Nest }), [{ a: [[]] }], 'a.b')).toThrow(refusal('no list at "a.b"'));
  });
});

it('drops the hints that place a field, and keeps those about its value', () => {
  const at = t.hint(t.timestamp(), { one: { number: 1 }, other: { timezone: null, key: 0 } });
  const inner = t.struct({ at: t.hint(t.nullable(at), { one: { oneof: 'when' } }) });
  const { schema } = flat(t.hint(t.struct({ inner }), { one: { parts: [] } }), []);
  const [{ type }] = schema.fields;
  expect([schema.hints, hintsOf(type, 'one'), hintsOf(type, 'other')]).toEqual([undefined, {}, { timezone: null }]);
});

describe('refusals', () => {
  it('name a column that two fields would give', () => {
    const inner = t.struct({ b: t.u8 });
    expect(() => flat(t.struct({ a: inner, 'a.b': t.u8 }), [])).toThrow(refusal('both be called "a.b"'));
    expect(() => flat(t.struct({ a: t.list(inner), 'a.b': t.u8 }), [], 'a')).toThrow(refusal('both be called "a.b"'));
  });

  it('list the paths that exist, the likeliest first', () => {
    expect(() => flat(Feed, feeds, 'stops')).toThrow(refusal('The lists are "trips.stops", "trips", "trips.tags".'));
    expect(() => flat(Feed, feeds, 'trips.id')).toThrow(refusal('"trips.id" is string'));
    expect(() => flat(Stop, [], '')).toThrow(refusal('has no lists'));
    expect(() => flat(t.struct({ a: t.any }), [], 'a.b')).toThrow(refusal('t.any has no columns'));
  });

  it('cover arguments of the wrong kind', () => {
    expect(() => flatten(feeds as never)).toThrow(fault('argument'));
    expect(() => flat(Feed, feeds, ['trips'])).toThrow(fault('argument'));
  });
});

describe('memory', () => {
  const shared = () => Table.fromRows(Feed, feeds, { shared: true });
  const expected = flat(Feed, feeds, 'trips.stops').toRows();

  it('is shared if the source is, and can be posted', () => {
    const table = flatten(shared(), 'trips.stops');
    expect(table[SHARE]().memory.every(({ buffer }) => buffer instanceof SharedArrayBuffer)).toBe(true);
    expect(revive<Table>(structuredClone(table)).toRows()).toEqual(expected);
  });

  it.each([undefined, 'trips.stops'])('ends with the source, for the path %s', (path) => {
    const source = shared();
    const table = flatten(source, path);
    const column = table.column(path ? 'trips.stops.n' : 'head.agency');
    source.release();
    for (const use of [
      () => table.toRows(),
      () => table.column('version'),
      () => column.get(0),
      () => flatten(source),
    ]) {
      expect(use).toThrow(fault('detached'));
    }
  });

  it('gives back only what was repeated when the result is released', () => {
    const source = shared();
    const table = flatten(source, 'trips.stops');
    const slice = table.slice(1);
    table.release();
    expect(() => slice.toRows()).toThrow(fault('detached'));
    for (let i = 0; i < 4; i++) Table.allocate(Feed, 3, { shared: true });
    expect(flatten(source, 'trips.stops').toRows()).toEqual(expected);
  });
});
