import { BitVector, t, Table } from '@byteloom/core';
import fc from 'fast-check';
import wabt from 'wabt';
import { expect, it } from 'vitest';
import { MAX_TOKENS, ValueReader, ValueWriter } from '../src/memory/values.js';
import { Meter } from './fixtures/meter.js';
import { errorOf, ints, occupy, start, until } from './support.js';

it('carries in the ring only what comes out as structuredClone gives it', () => {
  const tokens = new Float64Array(MAX_TOKENS);
  const writer = new ValueWriter(tokens, () => 0);
  const options = {
    maxDepth: 2,
    maxKeys: 3,
    stringUnit: 'binary',
    withBigInt: true,
    withSparseArray: true,
    withDate: true,
    withMap: true,
    withBoxedValues: true,
  };
  let carried = 0;
  const property = fc.property(fc.anything(options), (value) => {
    writer.begin(0);
    if (!writer.write(value)) return;
    carried++;
    expect(new ValueReader().read(tokens, 0)).toStrictEqual(structuredClone(value));
  });
  const examples = [
    -0,
    NaN,
    5n,
    2n ** 53n + 1n,
    '\ud800\uffff\uffff',
    JSON.parse('{"__proto__":1}'),
    Object.assign([1], { x: 1 }),
  ];
  fc.assert(property, { seed: 1, numRuns: 2000, examples: examples.map((one) => [one]) });
  expect(carried).toBeGreaterThan(500);
});

it('passes any cloneable value both ways', async () => {
  const pool = start();
  const twice = { a: 1 };
  const values = [
    undefined,
    null,
    true,
    -0,
    2n ** 70n,
    'é'.repeat(500),
    new Map([[1, new Set([2])]]),
    Float32Array.of(1),
    /a/g,
    { '~shareable': 'data' },
  ];
  for (const value of values) expect(await pool.submit('echo', [value])).toEqual(value);
  const [first, second] = await pool.submit('echo', [[twice, twice]]);
  expect(first).toBe(second);
});

it('passes each kind of shared view at its offset', async () => {
  const pool = start({ threads: 1 });
  const { buffer } = ints(16);
  for (const Type of [
    DataView,
    Int8Array,
    Uint8ClampedArray,
    Uint16Array,
    Float32Array,
    Float64Array,
    BigUint64Array,
  ]) {
    const [view, twin] = [new Type(buffer, 8, 3), await pool.submit('echo', [new Type(buffer, 8, 3)])];
    expect([twin.constructor, twin.byteOffset, twin.byteLength]).toEqual([Type, 8, view.byteLength]);
  }
  expect(await pool.submit('kind', [buffer])).toBe('SharedArrayBuffer');
});

it('fixes the arguments at submission', async () => {
  const pool = start({ threads: 1 });
  const open = await occupy(pool);
  const [small, large] = [[1], new Array(100).fill(1)];
  const tasks = [pool.submit('sum', [small]), pool.submit('sum', [large])];
  small[0] = large[0] = 1000;
  open();
  expect(await Promise.all(tasks)).toEqual([1, 100]);
});

it('posts a buffer to a worker once', async () => {
  const [pool, data] = [start({ threads: 1 }), ints(4)];
  const tasks = [0, 1, 2].map((i) => pool.submit('isNewBuffer', [data.subarray(i)]));
  expect(await Promise.all(tasks)).toEqual([true, false, false]);
});

it('passes tables, columns and bit vectors as themselves, on the same memory, at any depth', async () => {
  const pool = start();
  const rows = [
    { id: 1, name: 'a' },
    { id: 2, name: null },
  ];
  const table = Table.fromRows(t.struct({ id: t.i32, name: t.nullable(t.string) }), rows, { shared: true });
  expect(await pool.submit('rows', [table.slice(1)])).toEqual(rows.slice(1));
  const progress = [];
  const bundle = { list: [table.column('id')], bits: new BitVector(3, { shared: true }) };
  await pool.submit('report', [bundle], { onProgress: (value) => progress.push(value) });
  for (const twin of [await pool.submit('echo', [bundle]), progress[0]]) {
    expect(twin.bits).toBeInstanceOf(BitVector);
    twin.list[0].values[0]++;
  }
  expect(table.get(0).id).toBe(3);
});

it('imports the module of a shareable type that the worker has not loaded', async () => {
  const pool = start({ threads: 1 });
  const tasks = [pool.submit('kind', [new Meter(ints(1))]), pool.submit('kind', [ints(1)])];
  expect(await Promise.all(tasks)).toEqual(['Meter', 'Int32Array']);
});

it('passes a WebAssembly module and its shared memory', async () => {
  const source = `(module (import "env" "memory" (memory 1 2 shared))
    (func (export "store") (param i32 i32) (i32.store (local.get 0) (local.get 1))))`;
  const module = new WebAssembly.Module((await wabt()).parseWat('', source, { threads: true }).toBinary({}).buffer);
  const [pool, memory] = [start(), new WebAssembly.Memory({ initial: 1, maximum: 2, shared: true })];
  pool.submit('callWasm', [module, memory, 70_000, 42], { out: [memory], delay: 20 });
  memory.grow(1);
  const word = new Int32Array(memory.buffer, 70_000, 1);
  expect(await pool.submit('sum', [word], { in: [word] })).toBe(42);
});

it('transfers on request, both ways', async () => {
  const pool = start({ threads: 1 });
  const bytes = Uint8Array.of(1, 2, 3);
  await pool.submit('echo', [bytes]);
  expect(bytes.length).toBe(3);
  const task = pool.submit('giveBack', [bytes.buffer], { transfer: [bytes] });
  expect(bytes.length).toBe(0);
  expect([...new Uint8Array(await task)]).toEqual([1, 2, 3]);
  await until(async () => (await pool.submit('leftOver')) === 0);
});

it('refuses to transfer part of a buffer, such as a pooled Buffer', async () => {
  const [pool, pooled] = [start({ threads: 1 }), Buffer.from('abc')];
  expect((await errorOf(pool.submit('echo', [pooled], { transfer: [pooled] }))).message).toMatch(/only whole buffers/);
  expect(pooled.toString()).toBe('abc');
});
