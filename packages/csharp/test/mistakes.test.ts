import { expect, it } from 'vitest';
import { csharp, layoutOf, parseCSharp, view } from '../src/index.js';
import { codecs, error, parse } from './support.js';

const S = parse('struct S { int Id; [MarshalAs(UnmanagedType.ByValTStr, SizeConst = 4)] string Name; }');

it('refuses Pack as an option, and a layout without its object', () => {
  const open = (options) => view(S, new Uint8Array(8), options);
  expect(open({}).Id).toBe(0);
  for (const use of [open, (options) => layoutOf(S, options), (options) => csharp.codec(S, options)]) {
    expect(() => use({ pack: 1 })).toThrow(error('argument', /StructLayout/));
    expect(() => use('memory')).toThrow(error('argument', /must be an object/));
  }
});

it('says how to do without null in a fixed layout', () => {
  for (const codec of codecs(S)) {
    expect(() => codec.encode({ Id: 1, Name: null })).toThrow(error('mismatch', /^Name: .*cannot store null/));
  }
});

it('does not take a path for source with no types', () => {
  expect(() => parseCSharp('src/Wire.cs')).toThrow(error('argument', /Read the file/));
  expect(parseCSharp('// Wire.cs')).toEqual({});
});
