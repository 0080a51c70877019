import { closeSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const open = new Map<string, number>();

/** A new file that is removed unless it was renamed, however the process ends. */
export class Temporary {
  readonly path: string;
  readonly fd: number;

  /** Without a folder it goes among the system's temporary files, where only its owner may read it. */
  constructor(folder?: string) {
    this.path = join(folder ?? tmpdir(), `.byteloom-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    // Synchronous, so that no signal can come between making the file and knowing of it.
    this.fd = openSync(this.path, 'wx+', folder ? 0o666 : 0o600);
    open.set(this.path, this.fd);
  }

  close(): void {
    if (open.get(this.path) === this.fd) closeSync(this.fd);
    open.set(this.path, -1);
  }

  remove(): void {
    this.close();
    rmSync(this.path, { force: true });
    open.delete(this.path);
  }
}

export function removeTemporaries(): void {
  for (const path of open.keys()) rmSync(path, { force: true });
}
