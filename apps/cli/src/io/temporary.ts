import { closeSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clearProgress } from './progress.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The files that have a name, and so would outlast the process. */
const named = new Set<string>();

function forget(path: string): void {
  rmSync(path, { force: true });
  if (!named.delete(path) || named.size > 0) return;
  process.off('exit', removeAll);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

const removeAll = () => named.forEach(forget);

function onSignal(signal: NodeJS.Signals): void {
  clearProgress();
  removeAll();
  // Raised again, so that a shell loop sees how the command ended and stops too.
  process.kill(process.pid, signal);
}

/** A handler has to wait for the event loop. So there is one only while there is a file to remove. */
function remember(path: string): void {
  if (named.add(path).size > 1) return;
  process.on('exit', removeAll);
  for (const signal of SIGNALS) process.on(signal, onSignal);
}

/** A new file that is removed unless it was renamed, however the process ends. */
export class Temporary {
  readonly path: string;
  readonly fd: number;
  #isOpen = true;

  /** Without a folder it goes among the system's temporary files, and loses its name at once. */
  constructor(folder?: string) {
    this.path = join(folder ?? tmpdir(), `.byteloom-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    if (folder) remember(this.path);
    this.fd = openSync(this.path, 'wx+', folder ? 0o666 : 0o600);
    if (!folder) rmSync(this.path);
  }

  close(): void {
    if (this.#isOpen) closeSync(this.fd);
    this.#isOpen = false;
  }

  remove(): void {
    this.close();
    forget(this.path);
  }
}
