import { t, type Schema } from '@byteloom/core';
import { expect, it } from 'vitest';
import { printProto } from '../src/index.js';
import { bytes, codecsOf, expectBothWays, expectReads, expectRefused, fault } from './support.js';

const Shape = t.union(
  { Dot: t.struct({}), Size: t.i32, Path: t.hint(t.list(t.u8), { protobuf: { number: 5 } }) },
  { name: 'Shape' },
);
const none = { Dot: null, Size: null, Path: null };

it('writes the one member, even if it is zero or empty', () => {
  expectBothWays(Shape, '0a 00', { ...none, Dot: {} });
  expectBothWays(Shape, '10 00', { ...none, Size: 0 });
  expectBothWays(Shape, '2a 00', { ...none, Path: [] });
  expectBothWays(t.struct({ all: t.list(Shape), one: t.nullable(Shape) }), '0a 02 10 07', {
    all: [{ ...none, Size: 7 }],
    one: null,
  });
});

it('takes the last member, as a oneof does', () => {
  expectReads(Shape, '10 07 0a 00', { ...none, Dot: {} });
});

it('names the number of an unknown member', () => {
  const error = fault('mismatch', /Shape has no member with the key 9.*5 \(Path\)/);
  for (const hex of ['48 01', '10 01 48 01']) expectRefused(Shape, hex, error);
  for (const codec of codecsOf(Shape)) expect(() => codec.decodeTable(bytes('0a 02 48 01'))).toThrow(error);
});

it('refuses a union with no member, or with two', () => {
  expectRefused(Shape, '', fault('mismatch', 'found none'));
  expectRefused(t.struct({ shape: Shape }), '', fault('mismatch', /^shape: .*found none/));
  for (const codec of codecsOf(Shape as Schema)) {
    expect(() => codec.encode({})).toThrow(fault('mismatch', 'found none'));
    expect(() => codec.encode({ Dot: {}, Size: 1 })).toThrow(fault('mismatch', '"Dot", "Size"'));
    expect(() => codec.encode({ Size: 1, Oval: 1 })).toThrow(fault('mismatch', 'Oval'));
  }
});

it('checks the whole union when only some members are columns', () => {
  for (const codec of codecsOf(Shape)) {
    const read = (hex: string) => codec.decodeTable(bytes(hex), { columns: ['Size'] }).toRows();
    expect(read('0a 02 0a 00 0a 02 10 03')).toEqual([{ Size: null }, { Size: 3 }]);
    expect(() => read('0a 00')).toThrow(fault('mismatch', 'found none'));
  }
});

it('prints a message with one oneof', () => {
  expect(printProto(Shape).replace(/\s+/g, ' ')).toContain(
    'message Shape { oneof value { ShapeDot Dot = 1; int32 Size = 2; ShapePath Path = 5; } }',
  );
});
