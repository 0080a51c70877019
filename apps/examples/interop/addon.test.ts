import { Table, toShared } from '@byteloom/core';
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { loadAddon } from '../dist/native/addon.js';
import { Flight, structs } from '../dist/native/flight.js';
import { Heap } from '../dist/wasm/heap.js';
import { built, encode, lateRows, rows, SIZE, viewOf } from './support.js';

const addon = loadAddon(built.addon);
const node = async (...args: string[]) => (await promisify(execFile)(process.execPath, args)).stdout;
const detach = ({ buffer }: Uint8Array) => structuredClone(buffer, { transfer: [buffer] });
const DETACHED = expect.objectContaining({ code: 'detached' });

it('prints what JavaScript computes from the real flights', async () => {
  const output = await node(resolve(import.meta.dirname, '../dist/native/main.js'));
  const worst = rows.reduce((most, { delay, distance }) => Math.max(most, delay / distance), 0);
  expect(output).toContain(`koffi: ${lateRows.length} flights`);
  expect(output).toContain(`plain call: ${lateRows.length} flights`);
  expect(output).toContain(`flew ${lateRows.reduce((sum, index) => sum + rows[index]!.distance, 0)} miles`);
  expect(output).toContain(`lost ${worst.toFixed(2)} minutes`);
});

describe('a plain call', () => {
  it.each([false, true])('writes one field of the structs in place, inside a subarray only, shared: %s', (shared) => {
    const bytes = shared ? toShared(encode(500)) : encode(500);
    const expected = rows.slice(0, 500).map((row, i) => ({ ...row, late: i >= 2 && i < 400 && row.delay >= 15 }));
    expect(addon.markLate(bytes.subarray(2 * SIZE, 400 * SIZE), 15)).toBe(expected.filter(({ late }) => late).length);
    expect(structs.decodeTable(bytes).toRows()).toEqual(expected);
  });

  it('takes an empty array, but not one that has lost its memory', () => {
    expect(addon.markLate(new Uint8Array(), 15)).toBe(0);
    const [moved, buffer] = [encode(2), new ArrayBuffer(32, { maxByteLength: 32 })];
    const cut = new Uint8Array(buffer, 0, 32);
    detach(moved);
    buffer.resize(16);
    expect(() => addon.markLate(moved, 15)).toThrow(DETACHED);
    expect(() => addon.markLate(cut, 15)).toThrow(DETACHED);
  });

  it.each([
    [[], 'must be a Uint8Array'],
    [[[1, 2], 15], 'must be a Uint8Array'],
    [[new Int16Array(16), 15], 'must be a Uint8Array'],
    [[new Uint8Array(17), 15], 'whole number of Flight'],
    [[new Uint8Array(20).subarray(4), 15], 'not aligned'],
    ...[undefined, '15', 15n, 1.5, NaN, 32768, -32769].map((minutes) => [[new Uint8Array(16), minutes], 'minutes']),
  ] as [[Uint8Array, number], string][])('refuses bad arguments, case %#', (args, message) => {
    const refusal = expect.objectContaining({ code: 'argument', message: expect.stringContaining(message) });
    expect(() => addon.markLate(...args)).toThrow(refusal);
  });
});

describe('a callback', () => {
  const allLate = (bytes = encode(4)) => (addon.markLate(bytes, -32768), bytes);

  it('visits every late flight in order', () => {
    const [bytes, visited] = [encode(), [] as number[]];
    addon.markLate(bytes, 15);
    addon.eachLate(bytes, (index) => visited.push(index));
    expect(visited.join()).toBe(lateRows.join());
  });

  it('changes what C reads next, as there is no copy', () => {
    const [bytes, visited] = [allLate(), [] as number[]];
    addon.eachLate(bytes, (index) => {
      visited.push(index);
      viewOf(bytes).at(2).late = false;
    });
    expect(visited).toEqual([0, 1, 3]);
  });

  it('ends the loop with the error that it throws', () => {
    let calls = 0;
    const fail = () => {
      throw new Error(`call ${++calls}`);
    };
    expect(() => addon.eachLate(allLate(), fail)).toThrow('call 1');
    expect(calls).toBe(1);
  });

  it('ends the loop when it transfers or shrinks the memory', () => {
    const [moved, buffer] = [allLate(), new ArrayBuffer(4 * SIZE, { maxByteLength: 4 * SIZE })];
    expect(() => addon.eachLate(moved, () => detach(moved))).toThrow(DETACHED);
    expect(() => addon.eachLate(allLate(new Uint8Array(buffer)), () => buffer.resize(SIZE))).toThrow(DETACHED);
  });

  it('must be a function', () => {
    expect(() => addon.eachLate(encode(0), {} as never)).toThrow('visit must be a function');
  });
});

describe('a background thread', () => {
  const { allocate, memory } = new Heap(new WebAssembly.Memory({ initial: 1, maximum: 256, shared: true }));

  it.each([{ shared: true }, { allocate }])('fills a column in place from slices of others: %o', async (options) => {
    const table = Table.fromRows(Flight, rows, options);
    const [part, time] = [table.slice(3, -5), table.column('time').values];
    const done = addon.delayPerMile(
      part.column('time').values,
      part.column('delay').values,
      part.column('distance').values,
    );
    memory.grow(1);
    await done;
    const expected = rows.map((row, i) => (i >= 3 && i < rows.length - 5 ? row.delay / row.distance : row.time));
    expect(time.findIndex((value, i) => !Object.is(value, expected[i]))).toBe(-1);
  });

  const [out, delay, distance] = [new Float64Array(4), new Int16Array(4), new Uint16Array(4)].map(toShared);

  it.each([
    [[], 'out must be a Float64Array'],
    [[out, distance, distance], 'delay must be an Int16Array'],
    [[out, delay, delay], 'distance must be a Uint16Array'],
    [[out, delay!.subarray(1), distance], 'one length'],
    [[out, delay, new Uint16Array(4)], 'needs shared memory'],
    [[out, new Int16Array(out!.buffer, 24), distance], 'must not overlap'],
  ] as [Parameters<typeof addon.delayPerMile>, string][])('rejects bad arguments, case %#', async (args, message) => {
    await expect(addon.delayPerMile(...args)).rejects.toThrow(message);
  });

  it('keeps its arrays alive until it is done, and no longer', async () => {
    const output = await node('--expose-gc', resolve(import.meta.dirname, 'lifetime.js'), built.addon);
    expect(JSON.parse(output)).toEqual({ during: 3, after: 0 });
  });
});
