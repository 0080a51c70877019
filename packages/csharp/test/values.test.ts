import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { bytesOf, codecs, error, expectBytes, parse } from './support.js';

const marshal = { layout: 'marshal' };
const memory = { layout: 'memory' };
const one = (field, head = '') => parse(`${head} unsafe struct S { ${field}; }`);
const text = (size) => `[MarshalAs(UnmanagedType.ByValTStr, SizeConst = ${size})] string x`;
const UNICODE = '[StructLayout(LayoutKind.Sequential, CharSet = CharSet.Unicode)]';
const GUID = '00112233-4455-6677-8899-aabbccddeeff';

it.each([
  ['bool x', marshal, true, '01000000'],
  ['[MarshalAs(UnmanagedType.VariantBool)] bool x', marshal, true, 'ffff'],
  ['[MarshalAs(UnmanagedType.ByValArray, SizeConst = 2)] bool[] x', marshal, [false, true], '00000000 01000000'],
  [
    '[MarshalAs(UnmanagedType.ByValArray, SizeConst = 2, ArraySubType = UnmanagedType.U1)] bool[] x',
    marshal,
    [false, true],
    '0001',
  ],
  ['Half x', memory, -1.5, '00be'],
  ['Int128 x', memory, '-18446744073709551615', '0100000000000000 ffffffffffffffff'],
  ['UInt128 x', { byteOrder: 'big' }, '18446744073709551618', '0000000000000001 0000000000000002'],
  ['nint x', { pointerSize: 4 }, -2n, 'feffffff'],
  ['decimal x', marshal, '-3.14', '00000280 00000000 3a01000000000000'],
  ['[MarshalAs(UnmanagedType.Currency)] decimal x', marshal, '32.7500', '4cff040000000000'],
  ['Guid x', marshal, GUID, '33221100 5544 7766 8899aabbccddeeff'],
  ['Guid x', { byteOrder: 'big' }, GUID, '00112233 4455 6677 8899aabbccddeeff'],
  ['TimeSpan x', marshal, 10_000_000n, '8096980000000000'],
  ['DateTime x', marshal, new Date('1899-12-29T06:00Z'), '000000000000f4bf'],
  ['DateTime x', marshal, new Date('1900-01-01T12:00Z'), '0000000000000440'],
  ['DateTime x', memory, new Date(0), '0080b5f7f57f9f48'],
  ['DateTime x', memory, new Date('0001-01-01T00:00Z'), '0000000000000040'],
  ['char x', memory, '€', 'ac20'],
  ['[MarshalAs(UnmanagedType.U2)] char x', marshal, '€', 'ac20'],
  ['char x', { ...marshal, encoding: 'windows-1252' }, '€', '80'],
  [text(5), marshal, 'aé', '61c3a90000'],
  [text(5), { encoding: 'windows-1251' }, 'жa', 'e661000000'],
  [text(5), { encoding: 'shift_jis' }, '日本', '93fa967b00'],
  ['[MarshalAs(UnmanagedType.ByValArray, SizeConst = 4)] char[] x', marshal, 'SSTA', '53535441'],
  ['fixed char x[4]', memory, 'a\0b', '6100 0000 6200 0000'],
  ['fixed short x[2]', { byteOrder: 'big' }, Int16Array.of(1, -2), '0001 fffe'],
])('stores %s (%j)', (field, options, x, hex) => expectBytes(one(field), options, { x }, hex));

it('stores Unicode strings and exact ticks', () => {
  expectBytes(one(text(4), UNICODE), {}, { x: 'a😀' }, '6100 3dd8 00de 0000');
  const S = parse('struct S { DateTime x; }', { exactTime: true });
  expectBytes(S, memory, { x: 1n }, '0180b5f7f57f9f48');
  expectBytes(S, memory, { x: 3155378975999999999n - 621355968000000000n }, 'ff3f37f47528ca6b');
});

it.each([
  ['bool x', marshal, '00020000', true],
  [text(4), marshal, '6100ffff', 'a'],
  [text(4), marshal, '61626364', 'abcd'],
  ['DateTime x', memory, '0f27000000000080', new Date('0001-01-01T00:00Z')],
])('reads %s from bytes that we would not write', (field, options, hex, x) => {
  for (const codec of codecs(one(field), options)) expect(codec.decode(bytesOf(hex))).toEqual({ x });
});

it.each([
  ['decimal x', marshal, '00001d00 00000000 0000000000000000', /scale/],
  ['DateTime x', memory, '004037f47528ca2b', /last DateTime/],
  ['DateTime x', marshal, '000000000000f87f', /OLE/],
  [text(4), marshal, '61e90000', /windows-1252/],
  ['char x', memory, '00d8', /surrogate/],
])('refuses bytes that are no %s', (field, options, hex, reason) => {
  for (const codec of codecs(one(field), options))
    expect(() => codec.decodeTable(bytesOf(hex))).toThrow(error('malformed', reason));
});

it.each([
  [text(4), marshal, 'abcd', 'range', /needs 4 bytes, and the field holds 3 and a terminator\. Shorten/],
  [text(4), marshal, 'a\0b', 'range', /NUL/],
  [text(4), marshal, null, 'mismatch', /cannot store null/],
  [text(4), { encoding: 'windows-1252' }, 'ж', 'range', /windows-1252 has no "ж"/],
  [
    '[MarshalAs(UnmanagedType.ByValArray, SizeConst = 60)] char[] x',
    marshal,
    `é${'a'.repeat(59)}`,
    'range',
    /needs 61 bytes/,
  ],
  ['char x', marshal, 'é', 'range', /CharSet\.Unicode/],
  ['char x', memory, 'ab', 'mismatch', /one character/],
  ['fixed int x[2]', memory, [1, 2, 3], 'mismatch', /expected 2 items, found 3/],
  ['nuint x', { pointerSize: 4 }, 2n ** 32n, 'range', /pointerSize/],
  ['Int128 x', memory, '1.5', 'range', /Int128/],
  ['UInt128 x', memory, '-1', 'range', /UInt128/],
  ['DateTime x', memory, new Date('+010000-01-01T00:00Z'), 'range', /9999/],
  ['DateTime x', marshal, new Date('0099-12-31T00:00Z'), 'range', /years 100/],
])('refuses a value that %s cannot hold', (field, options, x, code, reason) => {
  for (const codec of codecs(one(field), options)) {
    expect(() => codec.encode({ x })).toThrow(error(code, reason));
    expect(() => codec.encodeTable([{ x }])).toThrow(expect.objectContaining({ code, path: 'rows[0].x' }));
  }
});

it('ignores padding on reading and zeroes it on writing, also in reused memory', () => {
  const S = parse('[StructLayout(LayoutKind.Sequential, Size = 60)] struct S { byte a; long b; }');
  for (const codec of codecs(S)) {
    codecs(t.vector(t.u8))[0].encode(new Uint8Array(100).fill(0xff));
    const row = codec.decode(new Uint8Array(60).fill(0xff));
    expect(codec.encode(row)).toEqual(bytesOf(`ff${'00'.repeat(7)}${'ff'.repeat(8)}${'00'.repeat(44)}`));
  }
});

it('reads a bare array of doubles or of structs in one call', () => {
  const bytes = bytesOf('00 000000000000f03f 00000000000004c0').subarray(1);
  const cases = [
    [t.vector(t.f64), Float64Array.of(1, -2.5)],
    [t.list(t.struct({ x: t.f64 })), [{ x: 1 }, { x: -2.5 }]],
  ];
  for (const [schema, value] of cases) {
    for (const codec of codecs(schema)) {
      expect([codec.decode(bytes), codec.encode(value)]).toEqual([value, bytes]);
      expect(() => codec.decode(bytes.subarray(1))).toThrow(error('truncated', /multiple of 8 bytes .* found 15/));
      expect(() => codec.decodeTable(bytes)).toThrow(error('schema', /length/));
    }
  }
});
