// Getting a file's bytes by ranges, as its footer comes last and says where all else is.
import { ByteloomError, concatBytes, toBytes, type ByteInput, type Limits, type StreamInput } from '@byteloom/core';
import { checkValueBytes, chunksOf, limited } from '@byteloom/core/plugin';
import { footerStart, MAGIC_BYTES, readFooter, TRAILER_BYTES, type Footer } from './footer.js';

/** As much of a Blob as reading a file by ranges needs. */
export interface RangedFile {
  /** The file's length in bytes. */
  readonly size: number;
  /** The bytes from `start` up to `end`, in memory that a later call does not overwrite. */
  slice(start: number, end: number): { arrayBuffer(): Promise<ByteInput> };
}

export type Range = [start: number, end: number];

interface OpenFile {
  readonly size: number;
  read(start: number, end: number): Uint8Array | Promise<Uint8Array>;
}

const isRanged = (input: unknown): input is RangedFile =>
  typeof (input as RangedFile)?.size === 'number' && typeof (input as RangedFile).slice === 'function';

async function readRange(file: RangedFile, start: number, end: number): Promise<Uint8Array> {
  const bytes = toBytes(await file.slice(start, end).arrayBuffer());
  if (bytes.length === end - start) return bytes;
  throw new ByteloomError('io', `asked for ${end - start} bytes of the file, and got ${bytes.length}`, {
    offset: start,
    advice: 'Check that the file is not changing, and that its server honours ranges.',
  });
}

export async function openFile(input: StreamInput<ByteInput> | RangedFile, limits: Limits): Promise<OpenFile> {
  if (isRanged(input)) return { size: input.size, read: (start, end) => readRange(input, start, end) };
  const inMemory = (bytes: Uint8Array): OpenFile => ({
    size: bytes.length,
    read: (...range) => bytes.subarray(...range),
  });
  if (ArrayBuffer.isView(input) || input instanceof ArrayBuffer) return inMemory(toBytes(input));
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(input)) {
    if ((size += chunk.length) > limits.maxValueBytes) {
      const problem = `Parquet in chunks is held until its footer comes, and this is over the limit of ${limits.maxValueBytes} bytes`;
      throw new ByteloomError('limit', problem, {
        advice: 'Pass a file that can be read by ranges, such as a Blob from fs.openAsBlob, or raise maxValueBytes.',
      });
    }
    // The producer may reuse its chunk.
    chunks.push(new Uint8Array(chunk));
  }
  return inMemory(limited(() => concatBytes(chunks)));
}

export function footerOf(bytes: Uint8Array, limits: Limits): Footer {
  const start = footerStart(bytes.subarray(0, MAGIC_BYTES), bytes.subarray(-TRAILER_BYTES), bytes.length);
  return readFooter(bytes.subarray(start), start, limits);
}

export async function fetchFooter({ size, read }: OpenFile, limits: Limits): Promise<Footer> {
  const head = await read(0, Math.min(size, MAGIC_BYTES));
  const start = footerStart(head, await read(Math.max(0, size - TRAILER_BYTES), size), size);
  checkValueBytes(limits, size - start, start);
  const bytes = await read(start, size);
  return limited(() => readFooter(bytes, start, limits));
}

/** The bytes of each range. Neighbours are fetched together, as a read may be a request to a server. */
export async function fetchRanges(file: OpenFile, ranges: readonly Range[], limits: Limits): Promise<Uint8Array[]> {
  const sorted = ranges.map(([start, end], index) => ({ start, end, index })).sort((a, b) => a.start - b.start);
  const chunks = new Array<Uint8Array>(ranges.length);
  for (let first = 0, next = 1; first < sorted.length; first = next++) {
    const { start, end } = sorted[first]!;
    checkValueBytes(limits, end - start, start);
    const joins = (range?: { start: number; end: number }) =>
      range?.start === sorted[next - 1]!.end && range.end - start <= limits.maxValueBytes;
    while (joins(sorted[next])) next++;
    const bytes = await file.read(start, sorted[next - 1]!.end);
    for (const range of sorted.slice(first, next)) {
      chunks[range.index] = bytes.subarray(range.start - start, range.end - start);
    }
  }
  return chunks;
}
