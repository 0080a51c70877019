import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BitVector, schemaFromJSON, schemaToJSON, t, Table, type Schema } from '../src/index.js';
import { calendarBytesOf, fromNanoseconds, normalize, tableFromBuffers, textFormOf } from '../src/plugin.js';
import { typeName, zeroOf } from '../src/plugin.js';
import { fault, SEEDED } from './support.js';
import { unawareCodec } from './unaware-format.js';

const DAY = 86_400_000;
const saying = (code, message, more?) => fault(code, { message: expect.stringMatching(message), ...more });

const Shape = t.union({ Circle: t.struct({ r: t.f64 }), Label: t.string }, { name: 'Shape' });
const Tree: Schema = t.union({ Pair: t.struct({ left: t.lazy(() => Tree) }), Leaf: t.i32 });

describe('a union', () => {
  const Row = t.struct({ shapes: t.list(Shape) });

  it('is written from one member, and read with the others null', () => {
    const shapes = [{ Label: '' }, { Circle: { r: 0 }, Label: undefined, Later: null }];
    expect(Table.fromRows(Row, [{ shapes }]).get(0).shapes).toStrictEqual([
      { Circle: null, Label: '' },
      { Circle: { r: 0 }, Label: null },
    ]);
  });

  it.each([
    [{}, /exactly one member of Shape, found none. Set one of "Circle", "Label"/],
    [{ Circle: { r: 1 }, Label: 'a' }, /found "Circle", "Label"/],
    [{ Square: 1 }, /Shape has no member with the key "Square"/],
    [{ Label: 'a', Square: 1 }, /no member with the key "Square"/],
  ])('refuses %j', (shape, message) => {
    const rows = [{ shapes: [] }, { shapes: [shape] }];
    expect(() => Table.fromRows(Row, rows)).toThrow(saying('mismatch', message, { path: 'rows[1].shapes[0]' }));
    expect(() => normalize(Shape, shape)).toThrow(message);
  });

  it('is checked through recursion', () => {
    expect(() => Table.fromRows(Tree, [{ Pair: { left: {} } }])).toThrow(
      fault('mismatch', { path: 'rows[0].Pair.left' }),
    );
  });

  it('needs a member', () => {
    expect(() => t.union({})).toThrow(fault('schema'));
  });

  it('has as its zero the first member that ends', () => {
    expect(Table.allocate(Shape, 1).get(0)).toEqual({ Circle: { r: 0 }, Label: null });
    expect([zeroOf(Tree), zeroOf(t.nullable(Tree))]).toEqual([{ Pair: null, Leaf: 0 }, null]);
    const Endless: Schema = t.union({ Again: t.lazy(() => Endless) });
    expect(() => zeroOf(Endless)).toThrow(fault('schema'));
  });

  it('reads as its zero under a null record', () => {
    const table = Table.fromRows(t.struct({ outer: t.nullable(t.struct({ shape: Shape })) }), [{}]);
    expect(table.column('outer').child('shape').toArray()).toEqual([zeroOf(Shape)]);
  });

  it('gives a plain record when columns are chosen', () => {
    const labels = Table.fromRows(Shape, [{ Circle: { r: 1 } }, { Label: 'a' }]).select(['Label']);
    expect(labels.toRows()).toEqual([{ Label: null }, { Label: 'a' }]);
  });

  it('is checked when made of columns, and when read after its memory was changed', () => {
    expect(() => Table.fromColumns(Shape, { Circle: [null, null], Label: ['a', null] })).toThrow(
      saying('mismatch', /found none/, { path: 'rows[1]' }),
    );
    const table = Table.allocate(Shape, 1);
    table.column('Label').validity.set(0, true);
    expect(() => table.get(0)).toThrow(/found "Circle", "Label"/);
  });
});

describe('dates and times', () => {
  it.each([
    [t.date, new Date(1)],
    [t.date, new Date(-DAY / 2)],
    [t.time('us'), -1n],
    [t.time('us'), 86_400_000_000n],
    [t.time('ns'), 86_400e9],
  ])('refuse what is no day or no time of day (%#)', (type, value) => {
    const Row = t.struct({ at: type });
    expect(() => Table.fromRows(Row, [{ at: value }])).toThrow(fault('range', { path: 'rows[0].at' }));
    const at = BigInt64Array.of(0n, BigInt(value.valueOf()));
    expect(() => Table.fromColumns(Row, { at })).toThrow(fault('range', { path: 'at[1]' }));
    expect(() => tableFromBuffers(type, { length: 2, values: at })).toThrow(fault('range', { path: 'rows[1]' }));
    const validity = BitVector.from([true, false]);
    expect(tableFromBuffers(t.nullable(type), { length: 2, values: at, validity }).get(1)).toBeNull();
  });

  it('do not drop a nanosecond after midnight', () => {
    expect(() => fromNanoseconds(t.date, 1n)).toThrow(saying('range', /1 ns after 1970-01-01/));
  });

  it('check a column of timestamps that is given as dates', () => {
    const stamps = Table.fromRows(t.timestamp(), [new Date(DAY), new Date(DAY + 1)]).column('value');
    const dates = (at) => Table.fromColumns(t.struct({ at: t.date }), { at });
    expect(dates(stamps.slice(0, 1)).toRows()).toEqual([{ at: new Date(DAY) }]);
    expect(() => dates(stamps)).toThrow(fault('range'));
  });

  it.each([
    [t.date, '2024-03-04', new Date(Date.UTC(2024, 2, 4))],
    [t.date, '-000001-12-31', new Date(Date.UTC(-1, 11, 31))],
    [t.time('us'), '09:30:00', 34_200_000_000n],
    [t.time('100ns'), '23:59:59.9999999', 863_999_999_999n],
    [t.time('ns'), '00:00:10.05', 10_050_000_000n],
  ])('have the text %# of ISO 8601', (type, text, value) => {
    expect([textFormOf(type).format(value), textFormOf(type).parse(text)]).toEqual([text, value]);
  });

  it.each([
    [t.date, '2024-03-04T00:00:00.0001Z', 'range'],
    [t.date, '2024-03-04T00:00:00+01:00', 'range'],
    [t.date, '2024-03-03T19:00:00-05:00', 'range'],
    [t.date, '2023-02-29', 'mismatch'],
    [t.time('us'), '24:00:00', 'mismatch'],
    [t.time('us'), '09:30:00+01:00', 'mismatch'],
    [t.time('us'), '09:30:00.0000001', 'range'],
  ])('refuse the text %#', (type, text, code) => {
    expect(() => textFormOf(type).parse(text)).toThrow(fault(code));
  });

  it('write and read as bytes what Date does, at the edges of every month of years 0 to 9999', () => {
    const { read, write } = calendarBytesOf(t.date);
    const bytes = Buffer.alloc(10);
    const wrong = [];
    for (let month = 0; month < 120_000; month++) {
      for (const time of [new Date(0).setUTCFullYear(0, month, 1), new Date(0).setUTCFullYear(0, month + 1, 0)]) {
        const text = bytes.toString('latin1', 0, write(bytes, 0, time));
        if (!new Date(time).toISOString().startsWith(`${text}T`) || read(bytes, 0, 10) !== time) wrong.push(text);
      }
    }
    expect(wrong).toEqual([]);
    expect(write(bytes, 0, Date.UTC(10_000, 0, 1))).toBe(-1);
  });

  it('read as bytes only what the text form reads, and to the same value', () => {
    const texts = fc.oneof(
      fc.stringMatching(/^\d{4}-[01]\d-[0-3][\d:/]$/),
      fc.stringMatching(/^[0-2]\d:[0-6]\d:[0-6]\d(\.[\dx]{0,8})?$/),
    );
    const property = fc.property(fc.constantFrom(t.date, t.time('us'), t.time('ns')), texts, (type, text) => {
      const count = calendarBytesOf(type).read(Buffer.from(text), 0, text.length);
      if (!Number.isNaN(count)) expect(count).toBe(Number(textFormOf(type).parse(text)));
    });
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
  });
});

describe.each([true, false])('a format that does not know the refinements (generate: %s)', (generate) => {
  const members = (date, time) => ({ Day: date, Clock: time });
  const rowOf = (choice) => t.struct({ one: choice, many: t.list(choice) });
  const strict = unawareCodec(rowOf(t.union(members(t.date, t.time('us')))), generate);
  const Loose = rowOf(t.struct(members(t.nullable(t.timestamp()), t.nullable(t.duration('us')))));
  const loose = unawareCodec(Loose, generate);
  const good = { Day: new Date(DAY), Clock: null };

  it('still handles their values', () => {
    const row = { one: good, many: [{ Day: null, Clock: 1n }] };
    expect(strict.encode(row)).toEqual(loose.encode(row));
    expect([strict.decode(loose.encode(row)), strict.decodeTable(loose.encode(row)).get(0)]).toEqual([row, row]);
  });

  it.each([
    [{}, 'mismatch', ''],
    [{ ...good, Clock: 0n }, 'mismatch', ''],
    [{ Day: new Date(DAY + 1) }, 'range', '.Day'],
    [{ Clock: -1n }, 'range', '.Clock'],
  ])('neither reads nor writes a value that breaks them (%#)', (bad, code, member) => {
    for (const [row, place] of [
      [{ one: bad, many: [] }, 'one'],
      [{ one: good, many: [good, bad] }, 'many[1]'],
    ]) {
      const [inValue, inTable] = ['', 'rows[0].'].map((head) => fault(code, { path: head + place + member }));
      expect(() => strict.encode(row)).toThrow(inValue);
      expect(() => strict.decode(loose.encode(row))).toThrow(inValue);
      expect(() => strict.encodeTable([row])).toThrow(inTable);
      expect(() => strict.encodeTable(Table.fromRows(Loose, [row]))).toThrow(inTable);
      expect(() => strict.decodeTable(loose.encode(row))).toThrow(inTable);
    }
  });

  it('names a key that is no member, beside one that is', () => {
    expect(() => strict.encode({ one: { ...good, Week: 1 }, many: [] })).toThrow(/"Week"/);
  });
});

describe('names and saved schemas', () => {
  const Row = t.struct({ day: t.date, at: t.time('us'), shape: t.nullable(Shape) });

  it('prints a table with dates, times and the member that is set', () => {
    const table = Table.fromRows(Row, [{ day: new Date('2024-03-04'), at: 34_200e6, shape: { Label: 'a' } }]);
    expect(String(table).split('\n').slice(2)).toEqual([
      'date        time<us>  Shape?',
      '2024-03-04  09:30:00  {Label: "a"}',
    ]);
    expect(typeName(Tree)).toBe('union');
  });

  it('saves version 2 only for a schema that needs it', () => {
    const versionOf = (schema) => JSON.parse(schemaToJSON(schema)).version;
    expect([Row, Tree, t.list(t.date), t.timestamp(), t.struct({})].map(versionOf)).toEqual([2, 2, 2, 1, 1]);
  });

  it('keeps hints on dates and on members', () => {
    const hints = { example: { key: 3 } };
    const schema = t.union({ a: t.hint(t.date, hints), b: t.hint(t.nullable(t.time('ns')), hints), c: Row });
    expect(schemaFromJSON(schemaToJSON(schema))).toEqual(schema);
  });
});
