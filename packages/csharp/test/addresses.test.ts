import { schemaFromJSON, schemaToJSON, t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { csharp, printCSharp, view } from '../src/index.js';
import { bytesOf, error, expectBytes, offsets, parse } from './support.js';

const marshal = { layout: 'marshal' } as const;

it.each([
  'string P;',
  'string? P;',
  'byte[] P;',
  'S[] P;',
  '[MarshalAs(UnmanagedType.LPWStr)] string P;',
  '[MarshalAs(20)] string P;',
  '[MarshalAs(UnmanagedType.LPArray, SizeConst = 4)] int[] P;',
  '[MarshalAs(UnmanagedType.LPArray)] Unknown[] P;',
  '[MarshalAs(UnmanagedType.SafeArray)] string[] P;',
  '[MarshalAs(UnmanagedType.IUnknown)] object P;',
  'Microsoft.Win32.SafeHandles.SafeFileHandle P;',
  'Own P; class Own : SafeHandleZeroOrMinusOneIsInvalid { }',
])('reads %s as an address', (field) => {
  const S = parse(`struct S { byte A; ${field} short B; }`);
  const value = { A: 1, P: 0x1000n, B: 2 };
  const hex = '0100000000000000 0010000000000000 0200000000000000';
  expectBytes(S, marshal, value, hex);
  expectBytes(schemaFromJSON(schemaToJSON(S)), { ...marshal, pointerSize: 4 }, value, '01000000 00100000 02000000');
  expect(view(S, bytesOf(hex)).P).toBe(0x1000n);
  expect(offsets(parse(printCSharp(S)))).toBe('A@0 P@8 B@16 =24');
});

it('finds addresses in nested structs and arrays', () => {
  const S = parse(`struct In { string Name; }
    struct S { [MarshalAs(UnmanagedType.ByValArray, SizeConst = 1)] In[] All;
      [MarshalAs(UnmanagedType.ByValArray, SizeConst = 2, ArraySubType = UnmanagedType.LPStr)] string[] Names; }`);
  const [options, hex] = [{ ...marshal, pointerSize: 4 } as const, '01000000 02000000 03000000'];
  const value = { All: [{ Name: 1n }], Names: [2n, 3n] };
  expectBytes(S, options, value, hex);
  expect(csharp.codec(t.list(S), options).decode(bytesOf(hex))).toEqual([value]);
});

it('needs no layout where an attribute shows that the type is marshalled', () => {
  for (const source of [
    '[StructLayout(LayoutKind.Sequential)] struct S { string P; }',
    'struct S { [MarshalAs(UnmanagedType.BStr)] string P; }',
  ]) {
    expectBytes(parse(source), {}, { P: 5n }, '0500000000000000');
    expectBytes(parse(source), { layout: 'binary-writer' }, { P: 'a' }, '0161');
  }
});

it('takes no string of a plain schema for a pointer', () => {
  expect(() => csharp.codec(t.struct({ name: t.string }), marshal)).toThrow(error('schema', /no fixed size/));
});
