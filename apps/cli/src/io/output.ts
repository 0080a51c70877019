import { accessSync, constants, createWriteStream, fchmodSync, fsync, readlinkSync, renameSync } from 'node:fs';
import { lstatSync, realpathSync, statSync, writeFile, writeSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { refuse, visible } from '../messages.js';
import { clearProgress } from './progress.js';
import { FileBytes } from './source.js';
import { Temporary } from './temporary.js';

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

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

async function fill({ fd }: Temporary, { chunks, header }: Content): Promise<number> {
  let size = header ? writeSync(fd, header()) : 0;
  for await (const chunk of chunks) {
    await promisify(writeFile)(fd, chunk);
    size += chunk.length;
  }
  if (header) writeSync(fd, header(), 0, undefined, 0);
  return size;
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

async function writeThrough(path: string, content: Content): Promise<void> {
  if (path !== '-' && statSync(path).isDirectory()) throw refuse('this is a folder, not a file');
  const spool = content.header && new Temporary();
  try {
    const chunks = spool ? new FileBytes(spool.fd, await fill(spool, content)) : content.chunks;
    if (path === '-' || path === '/dev/stdout') return await toStdout(chunks);
    await pipeline(
      async function* () {
        // A stream queues what it is given, and the next chunk may overwrite this one.
        for await (const chunk of chunks) yield chunk.slice();
      },
      createWriteStream(path, { flags: 'a' }),
    );
  } finally {
    spool?.remove();
  }
}

/** Writes beside a file, so that a failure leaves what is there whole. Anything else is written directly. */
export async function draft(path: string, content: Content): Promise<Draft> {
  if (!isFilePath(path)) return writeThrough(path, content).then(() => ({ commit() {}, discard() {} }));
  const old = statSync(path, { throwIfNoEntry: false });
  // A rename would replace a link instead of its target, and would not respect a read-only file.
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  const target = old ? realpathSync(path) : isLink ? resolve(dirname(path), readlinkSync(path)) : path;
  if (old) accessSync(target, constants.W_OK);
  const file = new Temporary(dirname(target));
  try {
    if (old) fchmodSync(file.fd, old.mode & 0o777);
    await fill(file, content);
    await promisify(fsync)(file.fd);
    file.close();
  } catch (error) {
    file.remove();
    throw error;
  }
  return { commit: () => renameSync(file.path, target), discard: () => file.remove() };
}
