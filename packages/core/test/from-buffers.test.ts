import { describe, expect, it } from 'vitest';
import { BitVector, t } from '../src/index.js';
import { tableFromBuffers } from '../src/plugin.js';

const fault = (code: string, path?: string) => expect.objectContaining({ code, path });
const text = (offsets: number[], data: number[]) => ({
  length: offsets.length - 1,
  offsets: Int32Array.from(offsets),
  data: Uint8Array.from(data),
});

describe('tableFromBuffers', () => {
  it('uses the memory it is given', () => {
    const values = Int16Array.of(1, 2, 3);
    const table = tableFromBuffers(t.struct({ n: t.i16 }), { length: 2, children: [{ length: 3, values }] });
    values[1] = 7;
    expect(table.toRows()).toEqual([{ n: 1 }, { n: 7 }]);
  });

  it('zeroes what a null hides, in a copy', () => {
    const values = Int32Array.of(5, 6);
    const table = tableFromBuffers(t.nullable(t.i32), { length: 2, values, validity: BitVector.from([0, 1]) });
    expect([[...table.column('value').values], [...values]]).toEqual([
      [0, 6],
      [5, 6],
    ]);
  });

  it('refuses short buffers and offsets that fall or overrun', () => {
    expect(() => tableFromBuffers(t.i32, { length: 2, values: Int32Array.of(1) })).toThrow(fault('malformed'));
    for (const offsets of [
      [-1, 1],
      [0, 2, 1],
      [0, 3],
    ]) {
      expect(() => tableFromBuffers(t.bytes, text(offsets, [1, 2]))).toThrow(fault('malformed'));
    }
  });

  it('refuses text that is cut inside a character, and a decimal that is not one', () => {
    expect(() => tableFromBuffers(t.string, text([0, 1, 2], [0xc3, 0xa9]))).toThrow(fault('malformed', 'rows[0]'));
    expect(() => tableFromBuffers(t.decimal, text([0, 1, 2], [0x31, 0x78]), 10)).toThrow(fault('mismatch', 'rows[11]'));
  });

  it('names a null where none is allowed, unless it lies under another null', () => {
    const items = { length: 3, values: Uint8Array.of(1, 2, 0), validity: BitVector.from([1, 1, 0]) };
    const lists = { length: 2, offsets: Int32Array.of(0, 1, 3), children: [items] };
    const schema = t.nullable(t.list(t.u8));
    expect(() => tableFromBuffers(schema, lists)).toThrow(fault('mismatch', 'rows[1][1]'));
    expect(tableFromBuffers(schema, { ...lists, validity: BitVector.from([1, 0]) }).toRows()).toEqual([[1], null]);
  });
});
