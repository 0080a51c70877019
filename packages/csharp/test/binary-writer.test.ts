import { cut, rowsOf } from '@byteloom/contract';
import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { layoutOf } from '../src/index.js';
import { bytesOf, codecs, error, expectBytes, offsets, parse } from './support.js';

const options = { layout: 'binary-writer' } as const;

it.each([
  ['string', 'aé', '03 61c3a9'],
  ['string', 'x'.repeat(300), `ac02${'78'.repeat(300)}`],
  ['char', '€', 'e282ac'],
  ['bool', true, '01'],
  ['decimal', '-3.14', '3a010000 00000000 00000000 00000280'],
  ['byte[]', Uint8Array.of(7), '01000000 07'],
  ['List<short?>', [1, null], '02000000 01 0100 00'],
  ['Dictionary<string, byte>', new Map([['a', 2]]), '01000000 0161 02'],
])('writes a %s with no padding', (type, x, hex) => {
  expectBytes(
    parse(`class S { byte a; ${type} x { get; set; } int z; }`),
    options,
    { a: 1, x, z: 2 },
    `01 ${hex} 02000000`,
  );
});

it('stores no flag for a reference that only a serializer may leave null', () => {
  expectBytes(parse('[MessagePackObject] class S { [Key(0)] public string x; }'), options, { x: 'a' }, '0161');
});

it('has a layout only while every field has a fixed size', () => {
  expect(offsets(parse('struct S { bool a; long b; }'), options)).toBe('a@0 b@1 =9');
  expect(() => layoutOf(parse('struct S { char a; }'), options)).toThrow(error('schema', /S\.a: .*no fixed size/));
});

it.each([
  [t.string, 'ffffffff0f', 'malformed'],
  [t.string, 'ffffffff07', 'truncated'],
  [t.list(t.i32), 'ffffffff', 'malformed'],
  [t.list(t.i32), 'ffffff7f', 'truncated'],
  [t.nullable(t.u8), '0201', 'malformed'],
])('refuses a length or a flag that cannot be right (%#)', (schema, hex, code) => {
  for (const codec of codecs(schema, options)) expect(() => codec.decode(bytesOf(hex))).toThrow(error(code, /byte/));
});

it('stops at maxDepth, and refuses items that take no bytes', () => {
  const Node = t.struct({ next: t.nullable(t.lazy(() => Node)) });
  for (const codec of codecs(Node, { ...options, maxDepth: 3 })) {
    expect(codec.decode(bytesOf('010100'))).toEqual({ next: { next: { next: null } } });
    expect(() => codec.decode(bytesOf('01010100'))).toThrow(error('limit', /maxDepth/));
  }
  expect(() => codecs(t.list(t.struct({})), options)).toThrow(error('schema', /no bytes/));
});

it('streams one long row in small chunks', async () => {
  const row = Array.from({ length: 20_000 }, (_, k) => `item ${k}`);
  const [codec] = codecs(t.list(t.string), options);
  expect(await rowsOf(codec.decodeStream(cut(codec.encode(row), [16])))).toEqual([row]);
});
