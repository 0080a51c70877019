import { arrow } from '@byteloom/arrow';
import { t, Table, type Allocator, type Format } from '@byteloom/core';
import { csharp } from '@byteloom/csharp';
import { csv } from '@byteloom/csv';
import { json } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import { describe, expect, it } from 'vitest';
import type { Heap } from '../dist/wasm/heap.js';
import { flights, newHeap } from './wasm-support.js';

const Row = t.struct({ delay: t.i16, name: t.string, gate: t.nullable(t.u8), late: t.bool, time: t.f64 });
const rows = flights.slice(0, 100).map(({ delay, distance, time }, index) => ({
  delay,
  name: `flight ${index}`,
  gate: index % 3 ? distance % 100 : null,
  late: delay >= 15,
  time,
}));
const DETACHED = expect.objectContaining({ code: 'detached' });

const formats = [msgpack, protobuf, json, csv, arrow] as Format[];
const codecs = [true, false].flatMap((generate) => [
  ...formats.map((format) => ({ name: format.name, generate, codec: format.codec(Row, { generate }) })),
  { name: 'csharp', generate, codec: csharp.codec(Row, { generate, layout: 'binary-writer' }) },
]);

/** An allocator that grows the memory before the block with the given number. */
function growingAt(heap: Heap, block: number): Allocator {
  let count = 0;
  return (byteLength) => {
    if (count++ === block) heap.memory.grow(1);
    return heap.allocate(byteLength);
  };
}

describe.each(codecs)('$name, generate: $generate', ({ codec }) => {
  const bytes = codec.encodeTable(rows);

  function countBlocks(): number {
    const heap = newHeap();
    let count = 0;
    codec.decodeTable(bytes, { allocate: (byteLength) => (count++, heap.allocate(byteLength)) });
    return count;
  }

  it.each([true, false])('decodes into memory that grew before, shared: %s', (shared) => {
    const heap = newHeap({ shared });
    heap.memory.grow(1);
    const table = codec.decodeTable(bytes, { allocate: heap.allocate });
    expect(table.toRows()).toEqual(rows);
    expect(table.column('name').data.buffer).toBe(heap.memory.buffer);
  });

  it('keeps the table when shared memory grows at any point of decoding, and afterwards', () => {
    for (let block = 0, blocks = countBlocks(); block < blocks; block++) {
      const heap = newHeap({ initial: 1 });
      const table = codec.decodeTable(bytes, { allocate: growingAt(heap, block) });
      heap.memory.grow(1);
      expect(table.toRows()).toEqual(rows);
      new Int16Array(heap.memory.buffer, table.column('delay').values.byteOffset)[7] = -999;
      expect(table.get(7).delay).toBe(-999);
    }
  });

  it('gives an error when unshared memory grows under a column that is already placed', () => {
    for (let block = 1, blocks = countBlocks(); block < blocks; block++) {
      const allocate = growingAt(newHeap({ shared: false, initial: 1 }), block);
      expect(() => codec.decodeTable(bytes, { allocate }), `block ${block}`).toThrow(DETACHED);
    }
  });

  it('gives the right rows or an error when growth detaches the input', () => {
    const heap = newHeap({ shared: false, initial: 1 });
    const input = heap.allocate(bytes.length);
    input.set(bytes);
    let outcome: unknown;
    try {
      outcome = codec.decodeTable(input, { allocate: growingAt(heap, 0) }).toRows();
    } catch (error) {
      outcome = error;
    }
    expect(outcome).toEqual(Array.isArray(outcome) ? rows : DETACHED);
  });

  it('refuses to encode a table whose unshared memory has grown', () => {
    const heap = newHeap({ shared: false, initial: 1 });
    const table = codec.decodeTable(bytes, { allocate: heap.allocate });
    heap.memory.grow(1);
    expect(() => codec.encodeTable(table)).toThrow(DETACHED);
  });

  it('says how many pages are needed when the memory is at its maximum', () => {
    const decode = () => codec.decodeTable(bytes, { allocate: newHeap({ maximum: 0 }).allocate });
    expect(decode).toThrow(
      expect.objectContaining({ code: 'limit', message: expect.stringContaining('maximum to 1 or more') }),
    );
  });
});

it('refuses every read of a table whose unshared memory has grown', () => {
  const heap = newHeap({ shared: false, initial: 1 });
  const table = Table.fromRows(Row, rows, { allocate: heap.allocate });
  const column = table.column('delay');
  heap.memory.grow(1);
  const reads = [
    ...[() => table.get(0), () => table.toRows(), () => [...table], () => table.slice(1), () => table.column('name')],
    ...[() => table.select(['late']), () => Table.concat([table]), () => column.get(0), () => column.toArray()],
  ];
  for (const read of reads) expect(read, String(read)).toThrow(DETACHED);
});
