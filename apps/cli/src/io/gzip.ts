import { ByteloomError } from '@byteloom/core';
import { createGunzip, createGzip, type Gunzip, type Gzip } from 'node:zlib';
import type { Chunks } from './decompress.js';

/** zlib works on another thread, and this much at a time makes the hand-over cheap. */
const OPTIONS = { chunkSize: 2 ** 18 };

const write = (stream: Gzip | Gunzip, chunk: Uint8Array) => new Promise((done) => stream.write(chunk, done));

/** What a stream gives while `feed` writes to it. A fault of either ends both. */
async function* output(stream: Gzip | Gunzip, feed: () => Promise<void>): AsyncGenerator<Uint8Array, void> {
  const fed = feed();
  fed.then(
    () => stream.end(),
    (error: Error) => stream.destroy(error),
  );
  yield* stream;
  await fed;
}

/** The chunks as one gzip member. */
export function gzip(chunks: Chunks): AsyncGenerator<Uint8Array, void> {
  const stream = createGzip(OPTIONS);
  return output(stream, async () => {
    for await (const chunk of chunks) {
      if (stream.destroyed) return;
      await write(stream, chunk);
    }
  });
}

const damaged = (problem: string) => new ByteloomError('malformed', `the gzip data is damaged: ${problem}`);

/** The content of every member in turn. */
export async function* gunzip(chunks: Chunks): AsyncGenerator<Uint8Array, void> {
  const stream = createGunzip(OPTIONS);
  async function feed(): Promise<void> {
    let size = 0;
    for await (const chunk of chunks) {
      // zlib stops in silence at a zero after a member. That is padding only if nothing else follows.
      if (stream.bytesWritten === size) {
        if (stream.destroyed) return;
        await write(stream, chunk);
      }
      const unread = chunk.subarray(Math.max(0, stream.bytesWritten - size));
      if (unread.some((byte) => byte !== 0)) throw damaged('other bytes follow its end');
      size += chunk.length;
    }
  }
  try {
    yield* output(stream, feed);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw new ByteloomError('truncated', 'the gzip data is cut short');
    throw code?.startsWith('Z_') ? damaged(message) : error;
  }
}

const [HEADER_BYTES, HAS_EXTRA, HAS_NAME] = [10, 4, 8];

/** The name of the file that was packed, if the header keeps it. */
export function storedName(head: Uint8Array): string | undefined {
  const bytes = Buffer.from(head);
  if (bytes.length < HEADER_BYTES + 2 || !(bytes[3]! & HAS_NAME)) return undefined;
  const start = HEADER_BYTES + (bytes[3]! & HAS_EXTRA ? 2 + bytes.readUInt16LE(HEADER_BYTES) : 0);
  return bytes.toString('latin1', start, bytes.indexOf(0, start));
}
