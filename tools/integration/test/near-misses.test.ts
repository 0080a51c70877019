import { arrow } from '@byteloom/arrow';
import { ByteReader, ByteWriter, concatBytes, reinterpret, t, Table, toBlob } from '@byteloom/core';
import { csharp, layoutOf, parseCSharp, printCSharp, view } from '@byteloom/csharp';
import { csv } from '@byteloom/csv';
import { json, ndjson, parseJson } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { parquet } from '@byteloom/parquet';
import { parseProto, printProto, protobuf } from '@byteloom/protobuf';
import { describe, expect, it } from 'vitest';

const FORMATS = [msgpack, protobuf, csharp, json, ndjson, csv, arrow, parquet];
const Row = t.struct({ n: t.i32 });
const FOUR = new Uint8Array(4);

const first = (stream) => stream.next();

describe.each(FORMATS)('$name', (format) => {
  const codec = format.codec(Row);
  const [one, many] = [codec.encode({ n: 1 }), codec.encodeTable([{ n: 1 }])];

  it('refuses a slip in the name of any option', () => {
    for (const real of [...Object.keys(format.options), 'maxDepth']) {
      const options = { [real.toUpperCase()]: 1 };
      expect(() => format.codec(Row, options)).toThrow(`Did you mean ${real}?`);
      if (format.infer) expect(() => format.infer(many, options)).toThrow(`Did you mean ${real}?`);
    }
  });

  it('refuses a slip in the options of a call', async () => {
    expect(() => codec.decodeTable(many, { column: ['n'] })).toThrow('Did you mean columns?');
    expect(() => codec.decodeTable(many, { share: true })).toThrow('Did you mean shared?');
    await expect(first(codec.decodeStream([many], { batchrows: 1 }))).rejects.toThrow('Did you mean batchRows?');
    expect(() => codec.decode(one, { Copy: false })).toThrow('Did you mean copy?');
    expect(() => codec.encode({ n: 1 }, { poolled: true })).toThrow('Did you mean pooled?');
  });

  it("takes no other format's option for a slip", () => {
    const others = FORMATS.flatMap(({ options }) => Object.keys(options)).filter((name) => !(name in format.options));
    const calls = ['columns', 'shared', 'batchRows', 'copy', 'name', 'imports', 'defaults', 'unions', 'docs'];
    const options = Object.fromEntries([...others, ...calls].map((name) => [name, 1]));
    expect(format.codec(Row, options).decode(one)).toEqual({ n: 1 });
  });

  it('can be given to Array.map, and null for the options of a call', () => {
    expect([{ n: 1 }, { n: 1 }].map(codec.encode).map(codec.decode)).toEqual([{ n: 1 }, { n: 1 }]);
    expect(codec.decode(codec.encode({ n: 1 }, null), null)).toEqual({ n: 1 });
  });

  it.skipIf(format === csv)("refuses null for a codec's options in its own words", () => {
    expect(() => format.codec(Row, null)).toThrow('options must be an object');
  });

  it("names decodeTable when decode is given a table's bytes", () => {
    expect(() => codec.decode(codec.encodeTable([{ n: 1 }, { n: 2 }]))).toThrow('decodeTable');
  });
});

it.each([
  [msgpack, 'msgpak', 'key', 'keys', 'k'],
  [protobuf, 'protobuff', 'number', 'numbr', 5],
  [csharp, 'cSharp', 'offset', 'ofset', 0],
  [json, 'JSON', 'inexact', 'inExact', 'round'],
  [arrow, 'arow', 'timezone', 'timeZone', 'UTC'],
  [parquet, 'parqet', 'timezone', 'timeZone', 'UTC'],
])('refuses a slip in the hints of format %#', (format, namespace, real, slip, value) => {
  const codecWith = (hints) => () => format.codec(t.struct({ n: t.hint(t.i32, hints) }));
  expect(codecWith({ [namespace]: { [real]: value } })).toThrow(`Did you mean ${format.name}?`);
  expect(codecWith({ [format.name]: { [slip]: value } })).toThrow(`Did you mean ${real}?`);
  expect(codecWith({ [`${format.name}2`]: { own: true } })).not.toThrow();
});

it.each([
  ['reinterpret', 'byteOrder', (options) => reinterpret(FOUR, Int32Array, options)],
  ['ByteReader', 'byteOrder', (options) => new ByteReader(FOUR, options)],
  ['ByteWriter', 'capacity', (options) => new ByteWriter(options)],
  ['concatBytes', 'shared', (options) => concatBytes([FOUR], options)],
  ['toBlob', 'type', (options) => toBlob(FOUR, options)],
  ['Table.fromRows', 'shared', (options) => Table.fromRows(Row, [], options)],
  ['Table.allocate', 'allocate', (options) => Table.allocate(Row, 1, options)],
  ['parseJson', 'bigint', (options) => parseJson('1', options)],
  ['parseProto', 'exactTime', (options) => parseProto('message A {}', options)],
  ['printProto', 'name', (options) => printProto(Row, options)],
  ['parseCSharp', 'symbols', (options) => parseCSharp('struct A { int n; }', options)],
  ['printCSharp', 'name', (options) => printCSharp(Row, options)],
  ['layoutOf', 'pointerSize', (options) => layoutOf(Row, options)],
  ['view', 'byteOrder', (options) => view(Row, FOUR, options)],
])('%s refuses a slip for %s', (_, real, call) => {
  expect(() => call({ [real.toUpperCase()]: 1 })).toThrow(`Did you mean ${real}?`);
});
