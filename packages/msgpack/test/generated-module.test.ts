import { loadGenerated, outcome } from '@byteloom/contract';
import { fromHex, t, toHex } from '@byteloom/core';
import { generateCodec } from '@byteloom/core/generate';
import { PartReader } from '@byteloom/core/plugin';
import * as core from '@byteloom/core/runtime';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { msgpack } from '../src/index.js';

const Flight = t.struct({ origin: t.string, delay: t.nullable(t.i16) }, { name: 'Flight' });
const ROWS = [
  { origin: 'SFO', delay: -3 },
  { origin: 'JFK', delay: null },
];
const FIRST = '82a66f726967696ea353464fa564656c6179fd';

const hinted = (type, hints) => t.hint(type, { msgpack: hints });
const sourceOf = (schema, more) => generateCodec(msgpack, schema, { reference: 'Root', ...more }).source;

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

describe('the source', () => {
  const Shape = t.union({ Radius: t.f64, Points: t.list(t.u16) }, { name: 'Shape' });
  const Reading = t.struct({ level: t.f32 }, { name: 'Reading' });

  it.each([
    ['record', Flight, {}],
    ['union', Shape, {}],
    ['table', Reading, { tables: true, options: { recordLayout: 'array' } }],
  ])('of a %s is as in its snapshot', async (name, schema, more) => {
    const source = sourceOf(schema, more).replace(/written: ".*"/, 'written: "…"');
    await expect(`${source}\n`).toMatchFileSnapshot(`__snapshots__/${name}.js.snap`);
  });

  it('names only the parts that the schema needs', () => {
    expect(/parts: \{(.*)\}/.exec(sourceOf(Flight))[1].match(/\w+(?=:)/g)).toEqual(['numbers', 'records', 'texts']);
  });

  it('refuses options that are not plain data', () => {
    const extensions = [{ type: 1, test: () => false, encode: () => new Uint8Array(), decode: () => null }];
    expect(() => sourceOf(Flight, { options: { extensions } })).toThrow(/the options cannot be written as source/);
  });

  it('refuses a captured value that a module could not find', () => {
    const { emitters } = msgpack.modules.parts;
    const texts = (code, into) => into.set(`${code.capture(() => '', 'lost')}()`);
    const parts = { ...msgpack.modules.parts, emitters: { ...emitters, decoder: { ...emitters.decoder, texts } } };
    const format = { ...msgpack, modules: { ...msgpack.modules, parts } };
    expect(() => generateCodec(format, Flight, { reference: 'Root' })).toThrow(/lost\d+ cannot be written as source/);
  });
});

describe('a generated codec', () => {
  it("agrees with the plain path on .NET's forms and defaults", () => {
    const fields = {
      fixed: hinted(t.i64, { as: 'fixed' }),
      day: hinted(t.date, { as: 'day-number' }),
      at: t.timestamp(),
      id: t.uuid,
      price: t.decimal,
      mode: t.enum({ Off: 0, On: 1 }),
      given: hinted(t.i32, { default: 5 }),
      omitted: hinted(t.list(t.bool), { omit: true }),
    };
    const schema = hinted(t.struct(fields), { dotnetDefaults: true });
    const options = { nativeGuid: true, nativeDecimal: true, nativeDateTime: true, enumLayout: 'name' };
    const codecs = [
      loadGenerated(msgpack, schema, { options }),
      msgpack.codec(schema, { ...options, generate: false }),
    ];
    const defaults = codecs[0].decode(fromHex('80'));
    expect(defaults).toMatchObject({ fixed: 0n, at: new Date('0001-01-01'), price: '0', given: 5, omitted: [] });
    const rows = [defaults, { ...defaults, mode: 1, price: '-3.14' }, { ...defaults, day: new Date(1) }];
    const [fast, plain] = codecs.map(({ encode, decode }) =>
      rows.map((row) => outcome(() => [encode(row), decode(encode(row))])),
    );
    expect(fast).toEqual(plain);
  });

  it('can be cut into parts', () => {
    const codec = loadGenerated(msgpack, Flight, { tables: true });
    expect(PartReader.open(codec, codec.encodeTable(ROWS), true, ['delay']).first).toMatchObject({
      offset: 1,
      owed: 2,
    });
  });

  it('runs on the plain path in another release, with one warning', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const load = (schema, generated) => core.load(schema, { ...generated, installed: 'later' });
    // Its code would fail on this helper.
    const overrides = { load, readText: undefined };
    for (const codec of [1, 2].map(() => loadGenerated(msgpack, Flight, { overrides }))) {
      expect([toHex(codec.encode(ROWS[0])), codec.decode(fromHex(FIRST))]).toEqual([FIRST, ROWS[0]]);
    }
    expect(warn.mock.calls).toEqual([[expect.stringContaining('byteloom generate')]]);
  });
});

it('compiles everything at once when eager', { tags: ['needs-eval'] }, () => {
  const construct = vi.fn((real, parts) => new real(...parts));
  vi.stubGlobal('Function', new Proxy(Function, { construct }));
  const codec = msgpack.codec(Flight, { eager: true });
  const atOnce = construct.mock.calls.length;
  const table = codec.decodeTable(codec.encodeTable(ROWS));
  expect([toHex(codec.encode(ROWS[0])), codec.decode(fromHex(FIRST))]).toEqual([FIRST, ROWS[0]]);
  expect(toHex(codec.encodeTable(table.slice(0, 1)))).toBe(`91${FIRST}`);
  expect([atOnce, construct.mock.calls.length]).toEqual([8, 8]);
});

it('reads a number as a decimal', () => {
  const { decode } = msgpack.codec(t.decimal);
  const read = ['ff', 'cf8000000000000005', 'cb3ff8000000000000'].map((hex) => decode(fromHex(hex)));
  expect(read).toEqual(['-1', '9223372036854775813', '1.5']);
  expect(() => decode(fromHex('cb7ff8000000000000'))).toThrow(/expected decimal, found NaN/);
});
