// @module-tag needs-eval
import { valuesOf } from '@byteloom/contract';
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
