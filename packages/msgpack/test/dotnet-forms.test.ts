import { t, type Schema } from '@byteloom/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { msgpack } from '../src/index.js';
import { bothPaths, error, reads, readsTable, refuses, roundTrips } from './support.js';

const hinted = (schema: Schema, hints) => t.hint(schema, { msgpack: hints });
const text = (value: string) => (0xa0 + value.length).toString(16) + Buffer.from(value).toString('hex');
const YEAR_1 = new Date('0001-01-01');

function refusesToWrite(schema, value, code, options?) {
  for (const codec of bothPaths(schema, options)) expect(() => codec.encode(value)).toThrow(error({ code }));
}

describe('dates and times', () => {
  const DateOnly = hinted(t.date, { as: 'day-number' });

  it('has a date as a timestamp at midnight', () => {
    roundTrips(t.date, 'd6ff 00015180', new Date('1970-01-02'));
    for (const bytes of ['d6ff 00015181', 'd7ff 00000004 00015180']) refuses(t.date, bytes, { code: 'range' });
    refuses(t.date, '01', { code: 'mismatch', message: expect.stringContaining('day-number') });
  });

  it('has DateOnly as its day number', () => {
    roundTrips(DateOnly, '00', YEAR_1);
    roundTrips(DateOnly, 'ce 000af93a', new Date('1970-01-01'));
    roundTrips(DateOnly, 'ce 0037b9da', new Date('9999-12-31'));
    for (const bytes of ['ff', 'ce 0037b9db']) refuses(DateOnly, bytes, { code: 'range' });
    for (const date of ['0000-12-31', '+010000-01-01', '2024-03-04T01:00Z'])
      refusesToWrite(DateOnly, new Date(date), 'range');
  });

  it('has a time as a count within the day', () => {
    roundTrips(t.time('100ns'), 'cf 000000c92a69bfff', 863_999_999_999n);
    for (const bytes of ['cf 000000c92a69c000', 'ff']) refuses(t.time('100ns'), bytes, { code: 'range' });
  });
});

describe('native forms', () => {
  it('has a Guid in mixed byte order, and only when told', () => {
    const [bytes, guid] = ['c410 33221100 5544 7766 8899aabbccddeeff', '00112233-4455-6677-8899-aabbccddeeff'];
    roundTrips(t.uuid, bytes, guid, { nativeGuid: true });
    roundTrips(hinted(t.uuid, { as: 'native' }), bytes, guid);
    refuses(t.uuid, bytes, { code: 'mismatch', message: expect.stringContaining('nativeGuid') });
    refuses(t.uuid, 'c401 00', { code: 'malformed' }, { nativeGuid: true });
  });

  it('has a decimal as it is in memory', () => {
    const options = { nativeDecimal: true };
    roundTrips(t.decimal, 'c410 00000280 00000000 3a01000000000000', '-3.14', options);
    roundTrips(t.decimal, `c410 00000000 ${'ff'.repeat(12)}`, String(2n ** 96n - 1n), options);
    refuses(t.decimal, `c410 00001d00 ${'00'.repeat(12)}`, { code: 'malformed' }, options);
    refusesToWrite(t.decimal, String(2n ** 96n), 'range', options);
  });

  it('has a DateTime as its ticks and kind', () => {
    const options = { nativeDateTime: true };
    const epoch = 621_355_968_000_000_000n;
    fc.assert(
      fc.property(fc.bigInt(0n, 3_155_378_975_999_999_999n), (ticks) => {
        const bytes = (tag, kind) => tag + ((kind << 62n) | ticks).toString(16).padStart(16, '0');
        roundTrips(t.timestamp('100ns'), bytes('cf', 1n), ticks - epoch, options);
        for (const other of [bytes('cf', 0n), bytes('d3', 2n)])
          reads(t.timestamp('100ns'), other, ticks - epoch, options);
      }),
      { seed: 1, numRuns: 40 },
    );
    reads(t.timestamp(), '00', YEAR_1, options);
    // Year 1 on a clock east of Greenwich is before year 1 in UTC.
    reads(t.timestamp('100ns'), 'd3 bfffffffffffffff', -1n - epoch, options);
    refuses(t.timestamp(), 'cf 7fffffffffffffff', { code: 'range' }, options);
    refusesToWrite(t.timestamp('ns'), 1n, 'range', options);
  });
});

it.each([
  [t.i8, -1, 'd0 ff'],
  [t.u16, 1, 'cd 0001'],
  [t.i32, 1, 'd2 00000001'],
  [t.u32, 2 ** 32 - 1, 'ce ffffffff'],
  [t.i64, -2n, 'd3 fffffffffffffffe'],
  [t.u64, 1n, 'cf 0000000000000001'],
])('writes a fixed integer in the width of its type (%#)', (type, value, bytes) => {
  roundTrips(hinted(type, { as: 'fixed' }), bytes, value);
});

describe('enums by name', () => {
  const Access = t.enum({ None: 0, Read: 1, Write: 2, Run: 8, Use: 9 });
  const Flags = hinted(Access, { as: 'name', flags: true, names: { Write: 'w' } });

  it('writes a name, or the digits of a value without one', () => {
    roundTrips(Access, text('Read'), 1, { enumLayout: 'name' });
    roundTrips(Access, text('3'), 3, { enumLayout: 'name' });
  });

  it("lets the option overrule the enum's own layout, and neither overrule `as`", () => {
    const Named = hinted(Access, { layout: 'name' });
    roundTrips(Named, text('Read'), 1);
    roundTrips(Named, '01', 1, { enumLayout: 'number' });
    roundTrips(Flags, text('Read'), 1, { enumLayout: 'number' });
  });

  it.each([
    [0, 'None'],
    [3, 'Read, w'],
    [11, 'w, Use'],
    [5, '5'],
    [-1, '-1'],
  ])('writes the flags %i as %s', (value, name) => roundTrips(Flags, text(name), value));

  it('refuses names for members that it lacks', () => {
    expect(() => msgpack.codec(hinted(Access, { as: 'name', names: { Other: 'o' } }))).toThrow(
      error({ code: 'schema' }),
    );
  });
});

it('finds a field by its alias, unless that is the key of another', () => {
  const Row = t.struct({ a: hinted(t.u8, { alias: 'x' }), b: hinted(t.u8, { alias: 'a' }) });
  reads(Row, '82 a178 01 a162 02', { a: 1, b: 2 });
  roundTrips(Row, '82 a161 01 a162 02', { a: 1, b: 2 });
});

describe('fields that a message lacks', () => {
  const fields = {
    id: hinted(t.u8, { required: true }),
    count: t.i64,
    big: hinted(t.u64, { default: '18446744073709551615' }),
    note: hinted(t.nullable(t.string), { default: 'none' }),
    tags: hinted(t.nullable(t.list(t.u8)), { default: [] }),
    span: t.struct({ from: t.timestamp(), on: t.bool }),
  };
  const Row = hinted(t.struct(fields), { dotnetDefaults: true });
  const row = { id: 7, count: 0n, big: 2n ** 64n - 1n, note: 'none', tags: [], span: { from: YEAR_1, on: false } };

  it.each(['91 07', '81 a26964 07'])('fills them in %s', async (bytes) => {
    reads(Row, bytes, row);
    await readsTable(Row, `92 ${bytes} ${bytes}`, [row, row]);
  });

  it('keeps a nil that is there, and still wants a required field', () => {
    reads(Row, '94 07 00 00 c0', { ...row, big: 0n, note: null });
    for (const bytes of ['90', '80'])
      refuses(Row, bytes, { code: 'mismatch', message: expect.stringMatching(/^id: /) });
  });

  it('gives each row a list of its own', () => {
    for (const codec of bothPaths(t.list(Row))) {
      const [first, second] = codec.decode(Uint8Array.of(0x92, 0x91, 1, 0x91, 2));
      expect(first.tags).not.toBe(second.tags);
    }
  });

  it('neither writes nor reads an omitted field', async () => {
    const Partly = t.struct({ a: t.u8, b: hinted(t.u8, { omit: true }), c: t.u8 });
    roundTrips(Partly, '92 01 03', { a: 1, b: 0, c: 3 }, { recordLayout: 'array' });
    await readsTable(Partly, '83 a16101 a16202 a16303', [{ a: 1, b: 0, c: 3 }]);
    for (const codec of bothPaths(Partly))
      expect(Object.keys(codec.decode(Uint8Array.of(0x92, 1, 3)))).toEqual(['a', 'b', 'c']);
  });

  it('refuses a default that does not fit', () => {
    const codec = () => msgpack.codec(t.struct({ n: hinted(t.u8, { default: 300 }) })).decode(Uint8Array.of(0x80));
    expect(codec).toThrow(error({ code: 'schema', message: expect.stringMatching(/^n: .*300/) }));
  });
});
