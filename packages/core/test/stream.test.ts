import { Readable } from 'node:stream';
import { expect, it, vi } from 'vitest';
import { t } from '../src/index.js';
import { createCodec } from '../src/plugin.js';
import { fault } from './support.js';

// Lines of text: the smallest format that has a row which can be unfinished or wrong.
const lineDecoder = {
  read(reader) {
    const line = reader.string(reader.data.indexOf(10, reader.position) - reader.position);
    reader.skip(1);
    return line;
  },
};
const lines = (options) =>
  createCodec(
    t.string,
    {
      rowDecoder: () => lineDecoder,
      splitter:
        () =>
        ({ data }) => {
          const count = data.filter((byte) => byte === 10).length;
          return count ? { start: 0, end: data.lastIndexOf(10) + 1, count } : undefined;
        },
    },
    options,
  );
const chunks = (...texts) => texts.map((text) => Buffer.from(text, 'latin1'));

async function read(stream, batches = []) {
  for await (const batch of stream) batches.push(batch.toRows());
  return batches;
}

it('yields whole rows as they arrive, in batches no larger than asked', async () => {
  const stream = lines().decodeStream(Readable.from(chunks('a\nb', 'c\nd\ne\n')), { batchRows: 2 });
  expect(await read(stream)).toEqual([['a'], ['bc', 'd'], ['e']]);
});

it('delivers the rows before a fault, then places it in the whole stream', async () => {
  const batches = [];
  await expect(read(lines().decodeStream(chunks('a\n', 'b\nc\xff\n')), batches)).rejects.toEqual(
    fault('malformed', { path: 'rows[2]', offset: 5 }),
  );
  expect(batches).toEqual([['a'], ['b']]);
});

it('calls a stream that ends inside a row truncated', async () => {
  await expect(read(lines().decodeStream(chunks('a\nbc')))).rejects.toEqual(
    fault('truncated', { path: 'rows[1]', offset: 4 }),
  );
});

it('stops waiting for a row at the limit', async () => {
  function* endless() {
    for (;;) yield Buffer.from('abc');
  }
  await expect(read(lines({ maxValueBytes: 100 }).decodeStream(endless()))).rejects.toEqual(fault('limit'));
});

it('cancels and releases a web stream when the reader stops early', async () => {
  const cancel = vi.fn();
  const stream = new ReadableStream({ pull: (controller) => controller.enqueue(Buffer.from('a\n')), cancel });
  const batches = lines().decodeStream(stream);
  await batches.next();
  await batches.return();
  expect([cancel.mock.calls.length, stream.locked]).toEqual([1, false]);
});

it('refuses text chunks, and what is not a stream', async () => {
  for (const input of [['a\n'], 'a\n', null])
    await expect(read(lines().decodeStream(input))).rejects.toEqual(fault('argument'));
});

it('takes an ArrayBuffer as one chunk', async () => {
  expect(await read(lines().decodeStream(Uint8Array.of(97, 10).buffer))).toEqual([['a']]);
});

function inWasm(text) {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const chunk = new Uint8Array(memory.buffer, 0, text.length);
  chunk.set(Buffer.from(text));
  return { memory, chunk };
}

it('reads input from a WebAssembly memory that the allocator grows', async () => {
  const { memory, chunk } = inWasm('a\nb');
  const allocate = (size) => (memory.grow(1), new Uint8Array(size));
  expect(await read(lines().decodeStream([chunk, ...chunks('c\n')], { allocate }))).toEqual([['a'], ['bc']]);
});

it('reports a chunk that is detached between batches only if some of it was unread', async () => {
  async function afterGrowth(text) {
    const { memory, chunk } = inWasm(text);
    const stream = lines().decodeStream([chunk, ...chunks('c\n')]);
    await stream.next();
    memory.grow(1);
    return read(stream);
  }
  expect(await afterGrowth('a\n')).toEqual([['c']]);
  await expect(afterGrowth('a\nb')).rejects.toEqual(fault('detached'));
});
