import { concatBytes } from '@byteloom/core';
import { Extension } from '@byteloom/msgpack';
import { createPool } from '@byteloom/tasks';
import { Readable } from 'node:stream';
import { afterAll, describe, expect, it, vi } from 'vitest';
import * as codecs from './fixtures/codecs.js';
import { chunked, CODECS, rowsUpTo, runProgram, start } from './support.js';

/** For the tests that leave a pool as they found it. */
const pool = createPool(CODECS, { threads: 2 });
afterAll(() => pool.close());

const tagged = (count, extra) => codecs.untyped.encodeTable(rowsUpTo(count, (id) => ({ id, extra: extra(id) })));
const extension = new Extension(1, new Uint8Array(40));

function endless(name) {
  const bytes = codecs[name].encodeTable(rowsUpTo(5000));
  const source = {
    chunks: 0,
    closed: false,
    async *[Symbol.asyncIterator]() {
      try {
        for (; ; source.chunks++) yield bytes;
      } finally {
        source.closed = true;
      }
    },
  };
  return source;
}

it('decodes a large input on every thread, and a small one on its own', async () => {
  const threadsOf = async (bytes) => new Set((await pool.decodeTable('threads', bytes)).column('extra').values);
  const [large, small] = [30_000, 10].map((count) => tagged(count, () => extension));
  await vi.waitFor(async () => expect((await threadsOf(large)).size).toBe(2), { timeout: 60_000 });
  expect(await threadsOf(large)).not.toContain(0);
  await vi.waitFor(async () => expect(await threadsOf(small)).toEqual(new Set([0])), { timeout: 60_000 });
});

it("goes through a wrapper's own calls", async () => {
  const bytes = codecs.msgpackArray.encodeTable(rowsUpTo(20_000));
  expect((await pool.decodeTable('firstRowOnly', bytes)).length).toBe(1);
});

it('refuses values that would lose their class on the way', async () => {
  const decoding = pool.decodeTable(
    'untyped',
    tagged(20_000, () => extension),
  );
  await expect(decoding).rejects.toMatchObject({ code: 'unsupported', message: expect.stringContaining('Extension') });
});

it.each([
  ['nothing', [new Uint8Array()], 'argument', /The codecs are: binaryWriter, /],
  ['echo', [new Uint8Array()], 'argument', /no codec "echo"/],
  ['structs', ['flights.bin'], 'argument', /expected a Buffer/],
  ['structs', [new Uint8Array(), { column: ['id'] }], 'argument', /"columns"/],
  ['structs', [new Uint8Array(24 * 50_000), { columns: ['ID'] }], 'schema', /no column "ID"/],
])('says what is wrong with decodeTable(%j, …)', async (name, rest, code, message) => {
  await expect(pool.decodeTable(name, ...rest)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

it('rejects when a worker dies, leaves no task, and goes on working', async () => {
  const pool = start();
  const bytes = tagged(100_000, (id) => (id === 50_000 ? extension : id));
  await expect(pool.decodeTable('crashing', bytes)).rejects.toMatchObject({ code: 'crashed' });
  const read = async () => {
    for await (const batch of pool.decodeStream('crashing', [bytes])) batch.release();
  };
  await expect(read()).rejects.toMatchObject({ code: 'crashed' });
  expect(pool.snapshot().tasks).toEqual([]);
  expect((await pool.decodeTable('threads', bytes)).length).toBe(100_000);
});

it('finishes a table that is under way when the pool closes, and refuses the next', async () => {
  const pool = start();
  const table = pool.decodeTable('structs', new Uint8Array(24 * 300_000));
  await pool.close();
  expect((await table).length).toBe(300_000);
  await expect(pool.decodeTable('structs', new Uint8Array())).rejects.toMatchObject({ code: 'closed' });
});

describe.each(['msgpackRows', 'binaryWriter'])('a stream of %s', (name) => {
  it('reads only a little ahead, and leaves nothing behind when it is left early', async () => {
    const source = endless(name);
    for await (const batch of pool.decodeStream(name, source)) {
      expect(batch.get(0).id).toBe(0);
      await pool.wait();
      await new Promise((resolve) => setTimeout(resolve, 200));
      break;
    }
    expect(source.chunks).toBeLessThan(40);
    expect([source.closed, pool.snapshot().tasks]).toEqual([true, []]);
  });

  it('delivers rows while its input pauses, and ends a paused Node stream', async () => {
    const source = new Readable({ read() {} });
    const batches = pool.decodeStream(name, source);
    const bytes = codecs[name].encodeTable(rowsUpTo(3));
    for (let round = 0; round < 3; round++) {
      source.push(bytes);
      expect((await batches.next()).value.column('id').toArray()).toEqual([0, 1, 2]);
    }
    await batches.return();
    expect(source.destroyed).toBe(true);
  });

  it('cancels a paused web stream', async () => {
    const cancel = vi.fn();
    const source = new ReadableStream({
      start: (queue) => queue.enqueue(codecs[name].encodeTable(rowsUpTo(3))),
      cancel,
    });
    const batches = pool.decodeStream(name, source);
    await batches.next();
    await batches.return();
    expect([cancel.mock.calls.length, source.locked]).toEqual([1, false]);
  });

  it("delivers the rows before its input's own error", async () => {
    const bytes = concatBytes(Array(10).fill(codecs[name].encodeTable(rowsUpTo(5000))));
    function* failing() {
      yield* chunked(bytes, 100_000);
      throw new Error('the disk is gone');
    }
    let rows = 0;
    const read = async () => {
      for await (const batch of pool.decodeStream(name, failing())) rows += batch.length;
    };
    await expect(read()).rejects.toThrow('the disk is gone');
    expect(rows).toBe(50_000);
  });

  it.each([
    ['cancelled', (_, controller) => controller.abort()],
    ['closed', (pool) => pool.close()],
  ])('ends as %s', async (code, stop) => {
    const [pool, source, controller] = [start(), endless(name), new AbortController()];
    const read = async () => {
      for await (const batch of pool.decodeStream(name, source, { signal: controller.signal })) {
        batch.release();
        await stop(pool, controller);
      }
    };
    await expect(read()).rejects.toMatchObject({ code });
    expect([source.closed, pool.snapshot().tasks]).toEqual([true, []]);
  });

  it('does not keep the process alive once it is abandoned', async () => {
    const length = await runProgram(`
      const bytes = codecs.${name}.encodeTable([{ id: 1, note: '', late: true, raw: new Uint8Array(), stops: [] }]);
      const batches = createPool(CODECS).decodeStream('${name}', [bytes, bytes], { batchRows: 1 });
      console.log((await batches.next()).value.length);`);
    expect(length).toBe(1);
  });
});
