import { limitsOf } from '@byteloom/core/plugin';
import { createReadStream, read, writeFileSync } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { promisify } from 'node:util';
import { refuse } from '../messages.js';
import { compressionNamed, compressionOf, isParquet, MAGIC_BYTES } from './compression.js';
import { decompressed, type Unpacking } from './decompress.js';
import { showProgress } from './progress.js';
import { Temporary } from './temporary.js';

const CHUNK = 2 ** 20;
const readAt = promisify(read);

/** A file that can be read again, from any place. */
export class FileBytes {
  constructor(
    readonly fd: number,
    readonly size: number,
    private readonly activity?: string,
  ) {}

  async #fill(buffer: Uint8Array<ArrayBuffer>, start: number): Promise<Uint8Array<ArrayBuffer>> {
    for (let at = 0; at < buffer.length;) {
      const { bytesRead } = await readAt(this.fd, buffer, at, Math.min(buffer.length - at, 2 ** 30), start + at);
      if (bytesRead === 0) throw refuse('the file became shorter while it was read');
      at += bytesRead;
    }
    if (this.activity) showProgress(this.activity, start + buffer.length, this.size);
    return buffer;
  }

  showing(activity?: string): FileBytes {
    return new FileBytes(this.fd, this.size, activity);
  }

  bytes(start = 0, end = this.size): Promise<Uint8Array<ArrayBuffer>> {
    return this.#fill(new Uint8Array(Math.min(end, this.size) - start), start);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    // The contract lets a chunk be overwritten by the next.
    const buffer = new Uint8Array(Math.min(CHUNK, this.size));
    for (let at = 0; at < this.size; at += CHUNK) yield this.#fill(buffer.subarray(0, this.size - at), at);
  }

  // With `size`, these two are as much of a Blob as a format needs to read an index at the end first.
  slice(start: number, end: number) {
    return { arrayBuffer: async () => (await this.bytes(start, end)).buffer };
  }
  stream(): AsyncGenerator<Uint8Array> {
    return this[Symbol.asyncIterator]();
  }
}

/** An input, unpacked if it is compressed. What must be seen twice and cannot be is copied to a temporary file. */
export class Source {
  #file: FileBytes | undefined;
  /** Unpacks a compressed file from its start. */
  #unpack: ((activity?: string) => AsyncGenerator<Uint8Array>) | undefined;
  #pipe: AsyncIterator<Uint8Array> | undefined;
  #spool: Temporary | undefined;
  #spooled = 0;
  #release: (() => unknown) | undefined;

  static async open(path: string, unpacking: Unpacking = limitsOf()): Promise<Source> {
    const source = new Source();
    const stats = path === '-' ? undefined : await stat(path);
    if (stats?.isDirectory()) throw refuse('this is a folder, not a file');
    if (stats?.isFile() && stats.size > 0) {
      const handle = await open(path);
      const file = new FileBytes(handle.fd, stats.size);
      source.#release = () => handle.close();
      const head = await file.bytes(0, MAGIC_BYTES);
      if (compressionOf(head)) {
        source.#unpack = (activity) => decompressed(file.showing(activity), unpacking);
        source.#pipe = source.#unpack();
        return source;
      }
      const named = compressionNamed(path);
      // A name such as a.parquet.snappy tells how the pages inside are compressed.
      if (named && !['gzip', 'zstd'].includes(named) && !isParquet(head)) {
        await handle.close();
        throw refuse(`${named} files are not read`, 'Unpack it first, or use gzip or zstd.');
      }
      source.#file = file;
    } else {
      const stream = stats ? createReadStream(path) : process.stdin;
      source.#pipe = decompressed(stream, unpacking);
      source.#release = () => stream.destroy();
    }
    return source;
  }

  /** Whether all of it has arrived, so that `chunks` can be called again. */
  get isWhole(): boolean {
    return !!(this.#file ?? this.#unpack);
  }

  /** The input as a file, if that takes no copying. */
  get fileAtHand(): FileBytes | undefined {
    return this.#file;
  }

  /** The input as a file, unless it is longer than `limit`. */
  file(): Promise<FileBytes>;
  file(limit: number): Promise<FileBytes | undefined>;
  async file(limit = Infinity): Promise<FileBytes | undefined> {
    while (!this.#file && this.#spooled <= limit) {
      const { fd } = (this.#spool ??= new Temporary());
      const next = await this.#pipe!.next();
      if (next.done) this.#file = new FileBytes(fd, this.#spooled);
      else {
        writeFileSync(fd, next.value);
        showProgress('Receiving', (this.#spooled += next.value.length));
      }
    }
    return this.#file && this.#file.size <= limit ? this.#file : undefined;
  }

  /** What has arrived so far, after a call of `file`. */
  get head(): FileBytes {
    return this.#file ?? new FileBytes(this.#spool!.fd, this.#spooled);
  }

  /** All the bytes. Unless the input is whole, this is the last pass over them. */
  chunks(activity: string): AsyncIterable<Uint8Array> {
    return this.#file?.showing(activity) ?? this.#unpack?.(activity) ?? this.#rest(activity);
  }

  async *#rest(activity: string): AsyncGenerator<Uint8Array> {
    if (this.#spool) yield* this.head;
    for (let done = this.#spooled, next; !(next = await this.#pipe!.next()).done;) {
      showProgress(activity, (done += next.value.length));
      yield next.value;
    }
  }

  async close(): Promise<void> {
    this.#spool?.remove();
    await this.#release?.();
  }
}
