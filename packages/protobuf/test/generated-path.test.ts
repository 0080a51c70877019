// @module-tag needs-eval
import { loadGenerated, valuesOf } from '@byteloom/contract';
import { t } from '@byteloom/core';
import fc from 'fast-check';
import { beforeEach, expect, it, vi } from 'vitest';
import { readMessage } from '../src/decode/read-message.js';
import { writeMessage } from '../src/encode/write-message.js';
import { parseProto, protobuf } from '../src/index.js';
import { hintedLeaves, hintedSchemas, leaves } from './schemas.js';
import { bytes, codecsOf, message } from './support.js';
import { places, tileProto } from './tiles.js';

vi.mock('../src/decode/read-message.js', { spy: true });
vi.mock('../src/encode/write-message.js', { spy: true });

const plainCalls = () => vi.mocked(readMessage).mock.calls.length + vi.mocked(writeMessage).mock.calls.length;

beforeEach(() => vi.clearAllMocks());

it('handles any schema without the plain path', () => {
  const cases = hintedSchemas.chain((schema) => valuesOf(schema).map((row) => ({ schema, row })));
  const property = fc.property(cases, ({ schema, row }) => {
    const codec = protobuf.codec(schema);
    codec.decode(codec.encode(row));
    codec.encodeTable(codec.decodeTable(codec.encodeTable([row, row])));
    expect(plainCalls()).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

it('handles other orders, missing and extra fields, unpacked numbers and map tiles', () => {
  const codec = protobuf.codec(message('string a = 1; repeated int32 b = 2; M c = 3; int32 d = 4;'));
  const row = '48 01 1a 00 10 01 10 02 52 00 0a 00 5b 5c';
  codec.encode(codec.decode(bytes(row)));
  for (const columns of [undefined, ['d']]) codec.decodeTable(bytes(`0a 0e ${row} 10 01 0a 00`), { columns });
  const tiles = protobuf.codec(parseProto(tileProto)['vector_tile.Tile']!);
  for (const { read } of places) tiles.encode(tiles.decode(read()[0]!));
  expect(plainCalls()).toBe(0);
});

it('hands over only the message that needs merging', () => {
  protobuf.codec(message('M c = 1; int32 d = 2;')).decode(bytes('0a 04 0a 00 0a 00 10 01'));
  expect(plainCalls()).toBe(1);
});

it('gives a wide message the same bytes and values as the plain path', () => {
  const types = hintedLeaves.filter((_, k) => k % 2 === 0).flatMap((leaf) => [leaf, t.list(leaf)]);
  const schema = t.struct([...leaves, ...types].map((type, k) => [`f${k}`, type] as const));
  const [fast, plain] = codecsOf(schema);
  const property = fc.property(valuesOf(schema), (row) => {
    const expected = plain.encode(row);
    vi.clearAllMocks();
    expect(Buffer.compare(fast.encode(row), expected)).toBe(0);
    expect(fast.decode(expected)).toEqual(row);
    expect(plainCalls()).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

it('leaves out fields without the plain path', () => {
  const codec = protobuf.codec(message('int32 a = 1; repeated string b = 2; map<int32, M> c = 3;'), { partial: true });
  codec.encodeTable([{}, { c: new Map([[1, { a: 1 }]]) }]);
  expect(plainCalls()).toBe(0);
});

it('reads any choice of columns in a generated module without the plain path, though fields interleave', () => {
  const schema = message(
    'repeated string a = 1; map<int32, bool> b = 2; M c = 3; oneof o { int32 d = 4; bool e = 5; }',
  );
  const codec = loadGenerated(protobuf, schema, { options: { framing: 'delimited' }, tables: true });
  const table = bytes('12 0a 01 78 12 02 08 01 20 07 0a 01 79 12 02 08 02 1a 00 00');
  const empty = { a: [], b: new Map(), c: null, d: null, e: null };
  const b = new Map([1, 2].map((key) => [key, false]));
  const rows: Record<string, unknown>[] = [{ a: ['x', 'y'], b, c: empty, d: 7, e: null }, empty];
  const property = fc.property(fc.subarray(Object.keys(empty), { minLength: 1 }), (columns) => {
    const chosen = rows.map((row) => Object.fromEntries(columns.map((name) => [name, row[name]])));
    expect(codec.decodeTable(table, { columns }).toRows()).toEqual(chosen);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
  expect(plainCalls()).toBe(0);
});
