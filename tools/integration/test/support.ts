import { createPool } from '@byteloom/tasks';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

export const CODECS = new URL('./fixtures/codecs.js', import.meta.url);

/** A pool that is closed after the test. */
export function start(options = { threads: 2 }) {
  const pool = createPool(CODECS, options);
  onTestFinished(() => pool.close({ timeout: 0 }));
  return pool;
}

export const rowAt = (id, note = `flight ${id} é`) => ({
  id,
  note,
  gate: id % 3 ? id % 200 : null,
  late: id % 5 === 0,
  distance: id / 4,
  delay: id % 1000,
  raw: Uint8Array.of(id & 255),
  stops: Array.from({ length: id % 3 }, (_, k) => ({ name: `S${k}`, minutes: k - (id % 100) })),
});

export const rowsUpTo = (length, make = rowAt) => Array.from({ length }, (_, id) => make(id));

/** Chunks in one buffer that is overwritten each time, as a reader of files may give them. */
export function* chunked(bytes, size) {
  const chunk = new Uint8Array(size);
  for (let at = 0; at < bytes.length; at += size) {
    chunk.set(bytes.subarray(at, at + size));
    yield chunk.subarray(0, Math.min(size, bytes.length - at));
  }
}

/** Runs a program in which `codecs`, `CODECS` and `createPool` are defined, and parses what it prints. */
export async function runProgram(body) {
  const source = `
    import { t, Table } from '@byteloom/core';
    import { createPool } from '@byteloom/tasks';
    import * as codecs from '${CODECS}';
    const CODECS = new URL('${CODECS}');
    const peakMiB = () => process.resourceUsage().maxRSS / 1024;
    ${body}`;
  // Node 20 can deadlock when its event loop runs out while a background compilation waits for a collection.
  const args = ['--no-concurrent-recompilation', '--input-type=module', '-e', source];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname, timeout: 100_000 });
  return JSON.parse(stdout);
}
