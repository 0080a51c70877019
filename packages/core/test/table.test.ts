import fc from 'fast-check';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { BitVector, Column, revive, t, Table } from '../src/index.js';
import { SHARE, toTable } from '../src/plugin.js';
import { Everything, everything } from './every-type.js';
import { detach, fault, SEEDED } from './support.js';

const rows = Array.from({ length: 40 }, (_, n) => everything(n));
const columnOf = (type, values) => Table.fromRows(type, values).column('value');
const Flight = t.struct({ delay: t.i16, origin: t.string, gate: t.nullable(t.u8) });
const flights = [
  { delay: -5, origin: 'SFO', gate: null },
  { delay: 120, origin: 'LAX', gate: 7 },
];

describe("the examples in Arrow's columnar specification", () => {
  it('lay out nullable integers', () => {
    const { validity, values, nullCount } = columnOf(t.nullable(t.i32), [1, null, 2, 4, 8]);
    expect([validity.bytes, values, nullCount]).toEqual([Uint8Array.of(0b00011101), Int32Array.of(1, 0, 2, 4, 8), 1]);
  });

  it('lay out strings', () => {
    const { validity, offsets, data } = columnOf(t.nullable(t.string), ['joe', null, null, 'mark']);
    expect([validity.bytes[0], [...offsets], Buffer.from(data).toString()]).toEqual([
      0b1001,
      [0, 3, 3, 3, 7],
      'joemark',
    ]);
  });

  it('lay out lists', () => {
    const column = columnOf(t.nullable(t.list(t.i8)), [[12, -7, 25], null, [0, -127, 127, 50], []]);
    expect([column.validity.bytes[0], [...column.offsets]]).toEqual([0b1101, [0, 3, 3, 7, 7]]);
    expect([...column.child('item').values]).toEqual([12, -7, 25, 0, -127, 127, 50]);
  });

  it('lay out lists of a fixed size', () => {
    const column = columnOf(t.nullable(t.vector(t.u8, 4)), [[192, 168, 0, 12], null, [192, 168, 0, 25]]);
    expect([column.offsets, ...column.child('item').values]).toEqual([
      undefined,
      192,
      168,
      0,
      12,
      0,
      0,
      0,
      0,
      192,
      168,
      0,
      25,
    ]);
  });
});

describe('a table of every type', () => {
  const table = Table.fromRows(Everything, rows);

  it('gives its rows back', () => {
    expect([table.toRows(), [...table], table.get(7)]).toStrictEqual([rows, rows, rows[7]]);
  });

  it('slices and concatenates as arrays do', () => {
    const bound = fc.integer({ min: -45, max: 45 });
    fc.assert(
      fc.property(bound, bound, bound, (a, b, c) => {
        const joined = Table.concat([table.slice(a, b), table.slice(c).slice(1, 9)], { shared: true });
        expect(joined.toRows()).toEqual([...rows.slice(a, b), ...rows.slice(c).slice(1, 9)]);
      }),
      { ...SEEDED, numRuns: 60 },
    );
  });

  it('slices and selects without copying', () => {
    const view = table.slice(3, 9).select(['text', 'small']);
    expect(view.column('small').values.buffer).toBe(table.column('small').values.buffer);
    expect(view.column('text').data).toBe(table.column('text').data);
    expect(Object.entries(view.get(1))).toEqual([
      ['text', 'éééé'],
      ['small', -5],
    ]);
  });

  it('is itself again after structured cloning, on the same shared memory', () => {
    const shared = Table.fromRows(Everything, rows, { shared: true }).slice(3);
    const [copy, map] = revive(structuredClone([shared, new Map([[1, { bits: shared.column('flag').values }]])]));
    expect([copy instanceof Table, copy.column('id') instanceof Column, map.get(1).bits instanceof BitVector]).toEqual([
      true,
      true,
      true,
    ]);
    expect(copy.toRows()).toEqual(rows.slice(3));
    copy.column('small').values[0] = 99;
    expect(shared.get(0).small).toBe(99);
  });

  it('can be allocated empty', () => {
    const row = Table.allocate(Everything, 2).get(1);
    expect(row).toMatchObject({
      flag: false,
      wide: 0n,
      text: null,
      price: '0',
      tags: [],
      tree: { id: 0, children: [] },
    });
  });
});

describe('memory', () => {
  it("can be the caller's own, dirty or not, with none wasted", () => {
    const heap = new Uint8Array(256).fill(0xff);
    const sizes = [];
    const allocate = (size) => heap.subarray(32 * sizes.push(size));
    const table = Table.fromRows(Flight, flights, { allocate });
    expect([table.toRows(), table.column('gate').validity.bytes[0]]).toEqual([flights, 0b10]);
    expect(table[SHARE]().memory.every(({ buffer }) => buffer === heap.buffer)).toBe(true);
    expect(sizes.sort((a, b) => a - b)).toEqual([1, 2, 4, 6, 12]);
  });

  it('must be aligned and large enough', () => {
    for (const allocate of [(size) => new Uint8Array(size + 1).subarray(1), () => new Uint8Array(1)]) {
      expect(() => Table.fromRows(Flight, flights, { allocate })).toThrow(fault('argument'));
    }
  });

  it('is reported lost when a growing WebAssembly memory detaches it', () => {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const allocate = (size) => new Uint8Array(memory.buffer, 0, size);
    const growing = (size) => (memory.grow(1), allocate(size));
    const table = Table.fromRows(t.i32, [1, 2], { allocate });
    expect(() => Table.fromRows(Flight, flights, { allocate: growing })).toThrow(fault('detached'));
    for (const use of [() => table.get(0), () => table.toRows(), () => table.column('value'), () => table.slice(1)]) {
      expect(use).toThrow(fault('detached'));
    }
  });

  it('of two slices cut at a multiple of eight rows does not overlap', () => {
    // The items of lists are left out: their bitmaps are cut wherever the lists end.
    const table = Table.fromRows(Everything, rows).select(['flag', 'text', 'id', 'pair', 'samples', 'place']);
    const [first, second] = [table.slice(0, 16), table.slice(16)].map((part) => part[SHARE]().memory);
    const overlap = (a, b) => a.buffer === b.buffer && a.byteOffset + a.byteLength > b.byteOffset;
    expect(first.map((view, k) => overlap(view, second[k]))).toEqual(Array(14).fill(false));
  });
});

describe('fromColumns', () => {
  it('adopts a matching array, and checks and copies the rest', () => {
    const delay = Int16Array.of(-5, 120);
    const table = Table.fromColumns(Flight, { delay, origin: columnOf(t.string, ['SFO', 'LAX']), gate: [null, 7] });
    expect(table.toRows()).toEqual(flights);
    expect(table.column('delay').values).toBe(delay);
  });

  it('refuses unequal lengths, values that do not fit and detached arrays', () => {
    const build = (columns) => () => Table.fromColumns(Flight, { delay: [1], origin: ['a'], gate: [1], ...columns });
    expect(build({ gate: [1, 2] })).toThrow(fault('mismatch', { path: 'gate' }));
    expect(build({ delay: Int32Array.of(40000) })).toThrow(fault('range', { path: 'delay[0]' }));
    expect(build({ delay: detach(new Int16Array(1)) })).toThrow(fault('detached'));
  });
});

describe('errors', () => {
  it('name the row, the field and the way out', () => {
    expect(() => Table.fromRows(Flight, [flights[0], { ...flights[1], delay: 40000 }])).toThrow(
      'rows[1].delay: 40000 does not fit i16. Declare the field as i32.',
    );
    const tree = { id: 1, children: [{ id: -1, children: [] }] };
    expect(() => Table.fromRows(Everything, [{ ...rows[0], tree }])).toThrow(
      fault('range', { path: 'rows[0].tree.children[0].id' }),
    );
  });

  it('stop a cyclic value', () => {
    const tree = { id: 1, children: [] };
    tree.children.push(tree);
    expect(() => Table.fromRows(Everything, [{ ...rows[0], tree }])).toThrow(fault('limit'));
  });

  it('refuse an unknown column, a row outside the table and tables that differ', () => {
    const table = Table.fromRows(Flight, flights);
    expect(() => table.column('dealy')).toThrow(/no column "dealy".*"delay", "origin", "gate"/);
    expect(() => table.get(2)).toThrow(fault('range'));
    expect(() => Table.concat([table, table.select(['gate'])])).toThrow(fault('mismatch'));
  });

  it('refuse to take microseconds for nanoseconds', () => {
    const table = Table.fromRows(t.struct({ a: t.u8, at: t.timestamp('us') }), [{ a: 1, at: 1n }]);
    expect(() => toTable(t.struct({ at: t.timestamp('ns') }), table)).toThrow(fault('mismatch', { path: 'at' }));
  });
});

it('keeps fields named after what Object has', () => {
  const schema = t.struct([
    ['__proto__', t.nullable(t.u8)],
    ['constructor', t.nullable(t.u8)],
  ]);
  const table = Table.fromRows(schema, [{}, JSON.parse('{"__proto__":1,"constructor":2}')]);
  expect(JSON.stringify(table.toRows())).toBe(
    '[{"__proto__":null,"constructor":null},{"__proto__":1,"constructor":2}]',
  );
});

it('prints readably, and never passes on a terminal escape', () => {
  const table = Table.fromRows(Flight, flights);
  expect(inspect(table).split('\n')).toEqual([
    'Table: 2 rows, 3 columns',
    'delay  origin  gate',
    '  i16  string   u8?',
    '   -5  "SFO"   null',
    '  120  "LAX"      7',
  ]);
  expect(inspect(table.column('gate'))).toBe('Column<u8?>(2) [null, 7]');
  expect(inspect(Table.fromRows(Everything, rows))).toContain('… 30 more rows');
  expect(inspect(Table.fromRows(t.struct({ '\x1b[2J': t.string }), [{ '\x1b[2J': '\x9b' }]))).not.toMatch(/[^\n -~]/);
});
