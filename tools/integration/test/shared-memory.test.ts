import { t, Table } from '@byteloom/core';
import { describe, expect, it } from 'vitest';
import { structs } from './fixtures/codecs.js';
import { rowAt, rowsUpTo, runProgram, start } from './support.js';

describe('a released table on a pool', () => {
  // Each test has a size of its own, so that it meets no other's memory.
  let size = 4;
  function setUp() {
    const count = (size *= 3);
    const [ones, twos] = [1, 2].map((id) => structs.encodeTable(rowsUpTo(count, () => rowAt(id))));
    const table = structs.decodeTable(ones, { shared: true, columns: ['id'] });
    const { values } = table.column('id');
    const isReused = () =>
      structs.decodeTable(twos, { shared: true, columns: ['id'] }).column('id').values.buffer === values.buffer;
    return { count, ones, twos, table, values, isReused };
  }

  it.each([
    ['as an argument', ({ table }) => [table]],
    ['by an array', ({ values }) => [values]],
    ['only under in', ({ table, values }) => [values.slice(), { in: [table] }]],
  ])('keeps its memory until a task that names it %s has ended', async (_, namesOf) => {
    const [pool, made, gate] = [start(), setUp(), new Int32Array(new SharedArrayBuffer(4))];
    const [data, options] = namesOf(made);
    const sum = pool.submit('sumWhenOpen', [gate, data], options);
    made.table.release();
    expect(made.isReused()).toBe(false);
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
    expect(await sum).toBe(made.count);
    expect(made.isReused()).toBe(true);
  });

  it.each([
    ['table', (made) => made.table],
    ['array', (made) => made.values],
  ])('keeps its memory for a task that names the %s as another task returned it', async (_, partOf) => {
    const [pool, made, gate] = [start(), setUp(), new Int32Array(new SharedArrayBuffer(4))];
    const [returned] = await pool.submit('echo', [[partOf(made)]]);
    const sum = pool.submit('sumWhenOpen', [gate, returned]);
    made.table.release();
    const reusedEarly = made.isReused();
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
    expect([reusedEarly, await sum, made.isReused()]).toEqual([false, made.count, true]);
  });

  it('keeps its memory while that is the input of decodeTable', async () => {
    const Blob = t.struct({ bytes: t.bytes });
    const blobOf = (byte) =>
      Table.fromRows(Blob, [{ bytes: new Uint8Array(24 * 20_000).fill(byte) }], { shared: true });
    const blob = blobOf(1);
    const decoding = start().decodeTable('structs', blob.column('bytes').data);
    blob.release();
    blobOf(2);
    expect(new Set((await decoding).column('id').values)).toEqual(new Set([0x01010101]));
  });

  it('is refused as an argument, and so is a copy that a task returned', async () => {
    const [pool, { table }] = [start(), setUp()];
    const copy = await pool.submit('echo', [table.slice(1)]);
    table.release();
    await expect(pool.submit('echo', [table])).rejects.toMatchObject({ code: 'detached' });
    expect(() => copy.get(0)).toThrow(expect.objectContaining({ code: 'detached' }));
  });

  it('is not given away by a task that releases its argument', async () => {
    const { table, values } = setUp();
    await start().submit('releaseArgument', [table]);
    expect([table.get(0), new Set(values)]).toEqual([{ id: 1 }, new Set([1])]);
  });

  it("stays whole for a task's child, and for the receiver of its progress", async () => {
    const [pool, { count, ones, twos }] = [start(), setUp()];
    expect(await pool.submit('releaseUnderChild', [ones, twos])).toBe(count);
    let sent;
    await pool.submit('sendAndRelease', [ones, twos], { onProgress: (table) => (sent = table) });
    expect(new Set(sent.column('id').values)).toEqual(new Set([1]));
  });
});

describe('memory stays flat', () => {
  // Each program makes and drops about 500 MiB.
  it.each([
    [
      'a stream of shared batches',
      `for await (const batch of codecs.structs.decodeStream(Array(550).fill(new Uint8Array(24 * 65536)), { shared: true }));`,
    ],
    [
      "a pool's stream",
      `for await (const batch of pool.decodeStream('structs', Array(550).fill(new Uint8Array(24 * 65536))));`,
    ],
    ['results', `for (let i = 0; i < 125; i++) await pool.submit('makeShared');`],
    [
      'results, beside a task that keeps the pool busy',
      `const data = new Uint8Array(new SharedArrayBuffer(1));
       const busy = pool.submit('echo', [], { delay: 1e6 });
       for (let i = 0; i < 125; i++) await pool.submit('makeShared', [], { in: [data] });
       busy.cancel();`,
    ],
    ['progress values', `await pool.submit('sendShared', [125], { onProgress() {} });`],
    ['progress values that nobody listens for', `await pool.submit('sendShared', [125]);`],
    [
      'released tables that nothing fits',
      `for (let i = 0; i < 100; i++) Table.fromColumns(t.struct({ n: t.u8 }), { n: new Uint8Array(2 ** 23 + i) }, { shared: true }).release();`,
      // The reserve adds up to 256 MiB.
      600,
    ],
  ])('with %s', async (_, body, limit = 250) => {
    const grown = await runProgram(`
      const pool = createPool(CODECS, { threads: 2 });
      await pool.submit('echo');
      const before = peakMiB();
      ${body}
      console.log(peakMiB() - before);`);
    expect(grown).toBeLessThan(limit);
  });
});
