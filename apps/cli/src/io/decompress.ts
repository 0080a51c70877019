import { ByteloomError, concatBytes, type Limits } from '@byteloom/core';
import { compressionOf, MAGIC_BYTES, mayStartMagic } from './compression.js';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** How an input is unpacked. */
export interface Unpacking extends Limits {
  /** Whether the data may start with any bytes, as an array of structs does, and so look compressed by chance. */
  readonly mayBeRaw?: boolean;
}

/** Enough for the first block of either compression. */
const TRIAL_BYTES = 2 ** 18;
/** Less than this is no more than a header. */
const HEADER_BYTES = 10;

async function* unpack(name: 'gzip' | 'zstd', chunks: Chunks, limits: Limits): AsyncGenerator<Uint8Array, void> {
  const read = name === 'gzip' ? (await import('./gzip.js')).gunzip : (await import('./zstd.js')).unzstd;
  let size = 0;
  for await (const chunk of read(chunks, limits)) {
    if ((size += chunk.length) > limits.maxDecompressedBytes) {
      throw new ByteloomError('limit', `the ${name} data expands to more than ${limits.maxDecompressedBytes} bytes`, {
        advice: 'Raise maxDecompressedBytes if it is meant to be this large.',
      });
    }
    yield chunk;
  }
}

/** Pieces that double in size, as zlib withholds what a piece gave if it also holds a fault. */
function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0, end = 1; start < bytes.length; start = end, end *= 2) yield bytes.subarray(start, end);
}

/** Whether the bytes are compressed, if perhaps damaged or cut short further on. Those must not be read as raw data. */
async function startsWell(name: 'gzip' | 'zstd', head: Uint8Array, limits: Limits): Promise<boolean> {
  const chunks = unpack(name, piecesOf(head), { ...limits, maxDecompressedBytes: Infinity });
  try {
    await chunks.next();
    await chunks.return();
    return true;
  } catch (error) {
    return (error as ByteloomError).code !== 'malformed' && head.length >= HEADER_BYTES;
  }
}

/** The bytes, unpacked if they start as gzip or zstd does. A chunk is valid until the next. */
export async function* decompressed(
  chunks: AsyncIterable<Uint8Array>,
  unpacking: Unpacking,
): AsyncGenerator<Uint8Array, void> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array();
  async function extendHead(size: number): Promise<void> {
    for (let next; head.length < size && !(next = await iterator.next()).done;) head = concatBytes([head, next.value]);
  }
  async function* all(): AsyncGenerator<Uint8Array, void> {
    if (head.length > 0) yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }

  await extendHead(1);
  if (mayStartMagic(head[0] ?? 0)) await extendHead(MAGIC_BYTES);
  const name = compressionOf(head);
  if (name && unpacking.mayBeRaw) await extendHead(TRIAL_BYTES);
  const isPacked = name && (!unpacking.mayBeRaw || (await startsWell(name, head, unpacking)));
  yield* isPacked ? unpack(name, all(), unpacking) : all();
}
