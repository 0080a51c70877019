import { rowsOf } from '@byteloom/contract';
import { expect, it } from 'vitest';
import { csharp } from '../src/index.js';
import { codecs, error, parse } from './support.js';

const S = parse('struct S { bool a; IntPtr b; byte c; }');

it.each([
  [13, 'truncated', /expected 24 bytes for S, found 13 .*It would fit with Pack = 1 \(13 bytes\)/],
  [12, 'truncated', /pointerSize: 4 \(12 bytes\)/],
  [48, 'malformed', /found 48 .*For 2 records, use decodeTable/],
  [0, 'truncated', /found 0 .*same declaration/],
])('says what would fit %i bytes', (length, code, message) => {
  for (const codec of codecs(S, { layout: 'marshal' }))
    expect(() => codec.decode(new Uint8Array(length))).toThrow(error(code, message));
});

it('suggests the other layout, and a Pack for nested structs', () => {
  const codec = csharp.codec(parse('struct I { bool a; short b; } struct S { I a; byte b; }'), { layout: 'marshal' });
  expect(() => codec.decode(new Uint8Array(6))).toThrow(/layout: 'memory' \(6 bytes\)/);
  expect(() => codec.decode(new Uint8Array(7))).toThrow(/Pack = 1 on every struct/);
});

it('says the same of a table and of a stream', async () => {
  const codec = csharp.codec(S, { layout: 'marshal' });
  const expected = error('truncated', /multiple of 24 bytes for S, found 39, which leaves 15 \(byte 24\).*Pack = 1/);
  expect(() => codec.decodeTable(new Uint8Array(39))).toThrow(expected);
  await expect(rowsOf(codec.decodeStream([new Uint8Array(30), new Uint8Array(9)]))).rejects.toThrow(expected);
});
