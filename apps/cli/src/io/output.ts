import { accessSync, constants, createWriteStream, existsSync, fchmodSync, fsync, readlinkSync } from 'node:fs';
import { lstatSync, realpathSync, renameSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { refuse, visible } from '../messages.js';
import { compressionNamed } from './compression.js';
import type { Chunks } from './decompress.js';
import { clearProgress } from './progress.js';
import { FileBytes } from './source.js';
import { Temporary } from './temporary.js';

export interface Content {
  readonly chunks: Chunks;
  /** Bytes of a fixed size that go first, but are known only at the end. */
  readonly header?: (() => Uint8Array) | undefined;
}

/** Output that is complete, and takes its place when committed. */
export interface Draft {
  commit(): void;
  discard(): void;
}

export const textContent = (text: string): Content => ({ chunks: [Buffer.from(text)] });

async function toStdout(chunks: Chunks): Promise<void> {
  const decoder = process.stdout.isTTY ? new TextDecoder() : undefined;
  const forTerminal = (chunk: Uint8Array) =>
    decoder!.decode(chunk, { stream: true }).replace(/\r(?!\n|$)|[^\r\n\t]+/g, visible);
  for await (const chunk of chunks) {
    if (decoder) clearProgress();
    await new Promise<void>((done, fail) =>
      process.stdout.write(decoder ? forTerminal(chunk) : chunk, (error) => (error ? fail(error) : done())),
    );
  }
}

export const print = (lines: string[]): Promise<void> => toStdout([Buffer.from(`${lines.join('\n')}\n`)]);

/** Asks for the file only once there is something to write, as Ctrl-C then has to wait for its removal. */
async function fill(open: () => Temporary, { chunks, header }: Content): Promise<number> {
  let size = header ? writeSync(open().fd, header()) : 0;
  for await (const chunk of chunks) {
    // The page cache takes it sooner than another thread could be asked to.
    writeFileSync(open().fd, chunk);
    size += chunk.length;
    await setImmediate();
  }
  if (header) writeSync(open().fd, header(), 0, undefined, 0);
  return size;
}

/** The content from first byte to last, for output that cannot go back for its header. */
async function* inOrder(content: Content): AsyncGenerator<Uint8Array, void> {
  if (!content.header) return yield* content.chunks;
  const spool = new Temporary();
  try {
    yield* new FileBytes(spool.fd, await fill(() => spool, content));
  } finally {
    spool.remove();
  }
}

/** Whether a path is a file, or will be, as opposed to standard output, a device or a pipe. */
export const isFilePath = (path: string): boolean =>
  path !== '-' &&
  !/^\/dev\/(?:stdout|fd\/)/.test(path) &&
  (statSync(path, { throwIfNoEntry: false })?.isFile() ?? true);

export function isSameFile(one: string, other: string): boolean {
  const [a, b] = [one, other].map((path) =>
    isFilePath(path) ? statSync(path, { throwIfNoEntry: false, bigint: true }) : undefined,
  );
  return !!a && a.ino === b?.ino && a.dev === b.dev;
}

async function writeThrough(path: string, chunks: Chunks): Promise<void> {
  if (path === '-' || path === '/dev/stdout') return toStdout(chunks);
  const { pipeline } = await import('node:stream/promises');
  await pipeline(
    async function* () {
      // A stream queues what it is given, and the next chunk may overwrite this one.
      for await (const chunk of chunks) yield new Uint8Array(chunk);
    },
    createWriteStream(path, { flags: 'a' }),
  );
}

/** The file that a rename is to replace, as it would replace a link instead of its target. */
function targetOf(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? resolve(dirname(path), readlinkSync(path)) : path;
}

/** Refuses an output that cannot be written, before any work is spent on it. */
export function checkOutput(path: string): void {
  const compression = compressionNamed(path);
  if (compression && compression !== 'gzip') {
    throw refuse(`${compression} files are not written`, 'End the name with .gz, or leave the compression out.');
  }
  if (isFilePath(path)) {
    // A rename would not respect a read-only file.
    if (existsSync(path)) accessSync(path, constants.W_OK);
    accessSync(dirname(targetOf(path)), constants.W_OK);
  } else if (path !== '-' && statSync(path).isDirectory()) throw refuse('this is a folder, not a file');
}

/**
 * Writes beside a file, so that a failure leaves what is there whole. Anything else is written directly. A name that
 * ends with `.gz` is compressed.
 */
export async function draft(path: string, plain: Content): Promise<Draft> {
  checkOutput(path);
  const content = compressionNamed(path) ? { chunks: (await import('./gzip.js')).gzip(inOrder(plain)) } : plain;
  if (!isFilePath(path)) return writeThrough(path, inOrder(content)).then(() => ({ commit() {}, discard() {} }));
  const old = statSync(path, { throwIfNoEntry: false });
  const target = targetOf(path);
  let file: Temporary | undefined;
  function open(): Temporary {
    if (file) return file;
    file = new Temporary(dirname(target));
    if (old) fchmodSync(file.fd, old.mode & 0o777);
    return file;
  }
  try {
    await fill(open, content);
    // So that a power cut leaves the old content or the new. A new name has nothing to lose.
    if (old?.size) await promisify(fsync)(open().fd);
    open().close();
  } catch (error) {
    file?.remove();
    throw error;
  }
  return { commit: () => renameSync(file!.path, target), discard: () => file!.remove() };
}
