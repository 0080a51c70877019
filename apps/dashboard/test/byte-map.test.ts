import { fromHex, t } from '@byteloom/core';
import fc from 'fast-check';
import { Packr } from 'msgpackr';
import protobufjs from 'protobufjs';
import { expect, it } from 'vitest';
import { Dataset } from '../src/playground/worker/dataset.js';
import { formatNamed } from '../src/playground/worker/formats.js';
import { recordsOf } from '../src/playground/worker/schemas.js';

const SEED = { seed: 1, numRuns: 40 };

async function read(source, format, bytes, options = {}, isOneMessage = false) {
  const [schema] = typeof source === 'string' ? recordsOf(source).values() : [source];
  const dataset = new Dataset(schema, formatNamed(format), options, new Blob([bytes]), isOneMessage);
  while (await dataset.readBatch().catch(() => false));
  const map = await dataset.byteMap();
  const labels = Array.from(bytes, (_, offset) => {
    const place = map.atByte(offset, dataset.rowCount);
    return place?.fields.length ? `${place.row}${place.fields.join('+')}` : '-';
  });
  return { map, labels, text: labels.join(' '), rowCount: dataset.rowCount };
}

/** A file from labelled parts, and the label of each of its bytes. */
const joined = (parts) => ({
  bytes: Uint8Array.from(parts.flatMap(([, bytes]) => [...bytes])),
  labels: parts.flatMap(([label, bytes]) => Array.from(bytes, () => label)),
});

it('gives padding no field, and a cut record none either', async () => {
  const { text } = await read('struct S { byte a; short b; }', 'csharp', new Uint8Array(10));
  expect(text).toBe('0a - 0b 0b 1a - 1b 1b - -');
});

it('names every field that overlaps a byte', async () => {
  const source = '[StructLayout(LayoutKind.Explicit)] struct S { [FieldOffset(0)] short a; [FieldOffset(1)] byte b; }';
  expect((await read(source, 'csharp', new Uint8Array(2))).text).toBe('0a 0a+b');
});

it('follows the maps that msgpackr writes, in any order of keys and with unknown ones', async () => {
  const packr = new Packr({ useRecords: false, variableMapSize: true });
  const schema = t.struct(Object.fromEntries(['a', 'a.b', 'c"d'].map((name) => [name, t.nullable(t.any)])));
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.integer(),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.date({ noInvalidDate: true }),
    fc.uint8Array({ maxLength: 300, size: 'max' }),
    fc.string({ maxLength: 300, size: 'max' }),
    fc.array(fc.boolean(), { minLength: 16 }),
  );
  const row = fc.uniqueArray(fc.tuple(fc.constantFrom('a', 'a.b', 'c"d', 'other'), value), {
    selector: ([key]) => key,
  });
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 3 }), fc.boolean(), async (rows, inArray) => {
      const { bytes, labels } = joined([
        ['-', inArray ? [0x90 + rows.length] : []],
        ...rows.flatMap((entries, at) => [
          ['-', [0x80 + entries.length]],
          ...entries.map(([key, item]) => [
            key === 'other' ? '-' : at + key,
            [...packr.pack(key), ...packr.pack(item)],
          ]),
        ]),
      ]);
      expect((await read(schema, 'msgpack', bytes)).labels).toEqual(labels);
    }),
    SEED,
  );
});

it('follows integer keys with a gap, over several arrays of rows', async () => {
  const source = '[MessagePackObject] class S { [Key(2)] public int b; [Key(0)] public float a; }';
  const { text } = await read(source, 'msgpack', fromHex('9193ca3f800000c005' + '919301c0cc80'));
  expect(text).toBe('- - 0a 0a 0a 0a 0a - 0b - - 1a - 1b 1b');
});

it("lights nothing in msgpackr's records, whose values have no keys beside them", async () => {
  const bytes = new Packr({ useRecords: true }).pack([
    { b: 1, a: 2 },
    { b: 3, a: 4 },
  ]);
  const { labels, rowCount } = await read(t.struct({ a: t.i32, b: t.i32 }), 'msgpack', bytes);
  expect([rowCount, new Set(labels)]).toEqual([2, new Set(['-'])]);
});

const PROTO = `syntax = "proto2";
  message M { optional sint64 a = 7; optional string b = 1; repeated float c = 300; optional N d = 2; map<string, int32> e = 3; }
  message N { optional double x = 1; }`;

const FRAMES = {
  repeated: (size) => protobufjs.Writer.create().uint32(0x0a).uint32(size).finish(),
  delimited: (size) => protobufjs.Writer.create().uint32(size).finish(),
  u32le: (size) => [size % 256, size >> 8, 0, 0],
  u32be: (size) => [0, 0, size >> 8, size % 256],
  grpc: (size) => [0, 0, 0, size >> 8, size % 256],
};

it.each(Object.keys(FRAMES))('follows the fields that protobufjs writes, framed as %s', async (framing) => {
  const type = protobufjs.parse(PROTO.replace('message M {', '$& optional fixed64 other = 9;')).root.lookupType('M');
  const field = fc.oneof(
    fc.record({ a: fc.integer() }),
    fc.record({ b: fc.string({ maxLength: 200, size: 'max' }) }),
    fc.record({ c: fc.array(fc.float()) }),
    fc.record({ d: fc.record({ x: fc.double() }) }),
    fc.record({ e: fc.dictionary(fc.constantFrom('k', 'l'), fc.integer()) }),
    fc.record({ other: fc.nat() }),
  );
  const row = fc.array(field, { maxLength: 5 }).map((fields) => [{ a: 1 }, ...fields]);
  await fc.assert(
    fc.asyncProperty(fc.array(row, { maxLength: 3 }), async (rows) => {
      const { bytes, labels } = joined(
        rows.flatMap((fields, at) => {
          const parts = fields.map((one) => ['other' in one ? '-' : at + Object.keys(one), type.encode(one).finish()]);
          return [['-', FRAMES[framing](joined(parts).bytes.length)], ...parts];
        }),
      );
      expect((await read(PROTO, 'protobuf', bytes, { framing })).labels).toEqual(labels);
    }),
    { ...SEED, numRuns: 15 },
  );
});

it("skips the wrapper's other fields, and finds a cell's bytes if it has any", async () => {
  const { text, map } = await read(PROTO, 'protobuf', fromHex('0a023801' + '12050a01413802'), { fieldNumber: 2 });
  expect(text).toBe('- - - - - - 0b 0b 0b 0a 0a');
  expect([map.atCell(0, 'a'), map.atCell(0, 'c')]).toEqual([{ row: 0, fields: ['a'], start: 9, end: 11 }, undefined]);
});

it('takes a group as one field, in a file that is one message', async () => {
  const source =
    'syntax = "proto2"; message M { optional group G = 1 { optional int32 x = 2; } required int32 y = 2; }';
  expect((await read(source, 'protobuf', fromHex('0b10010c1002'), {}, true)).text).toBe('0g 0g 0g 0g 0y 0y');
});

it.each([
  ['MessagePack', 'msgpack', fromHex('9191cd0100'), true],
  // The same five bytes as the literals of an LZ4 block.
  ['compressed MessagePack', 'msgpack', fromHex('c70b63d200000005' + '509191cd0100'), false],
  ['UTF-8', 'csv', Buffer.from('n\n256\n'), true],
  ['UTF-16', 'csv', Buffer.from('n\n256\n', 'utf16le'), false],
])("knows whether a fault's offset in %s counts the file's bytes", async (_, format, bytes, expected) => {
  const dataset = new Dataset(t.struct({ n: t.u8 }), formatNamed(format), {}, new Blob([bytes]));
  await expect(dataset.readBatch()).rejects.toThrow('256 does not fit');
  expect(await dataset.hasFileOffsets()).toBe(expected);
});
