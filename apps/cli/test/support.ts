import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { run } from '../src/program.js';

const BIN = fileURLToPath(new URL('../bin/byteloom.js', import.meta.url));

/** A folder for one test, and ways to run the command in it. */
export function workspace(files: Record<string, string | Uint8Array> = {}, parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'byteloom-test-'));
  const temporary = join(folder, 'tmp');
  mkdirSync(temporary);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = (name: string) => join(folder, name);
  const write = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const settings = { cwd: folder, env: { ...process.env, TMPDIR: temporary } };

  return {
    path,
    write,
    bytes: (name: string) => readFileSync(path(name)),
    text: (name: string) => readFileSync(path(name), 'utf8'),
    json: (name: string): unknown => JSON.parse(readFileSync(path(name), 'utf8')),
    /** Every file, temporary ones included. */
    list: () => [...readdirSync(folder).filter((name) => name !== 'tmp'), ...readdirSync(temporary)].sort(),

    /** In this process, which is quicker. It rejects with the message that the command would print. */
    async run(line: string) {
      const output = { stdout: '', stderr: '' };
      const spies = (['stdout', 'stderr'] as const).map((name) =>
        vi.spyOn(process[name], 'write').mockImplementation((chunk, done) => {
          output[name] += String(Buffer.from(chunk));
          if (typeof done === 'function') (done as () => void)();
          return true;
        }),
      );
      const before = process.cwd();
      process.chdir(folder);
      try {
        await run(line.split(' '));
        return output;
      } finally {
        process.chdir(before);
        for (const spy of spies) spy.mockRestore();
      }
    },

    exec(line: string, input?: string | Uint8Array) {
      const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...line.split(' ')], { ...settings, input });
      return { status, bytes: stdout, stdout: String(stdout), stderr: String(stderr) };
    },

    start(line: string) {
      const child = spawn(process.execPath, [BIN, ...line.split(' ')], settings);
      let stderr = '';
      child.stderr.on('data', (chunk) => (stderr += chunk));
      return { child, ended: once(child, 'close').then(([status, signal]) => ({ status, signal, stderr })) };
    },
  };
}

export const PERSON = `syntax = "proto3";
message Person { string name = 1; int64 id = 2; }
message People { repeated Person people = 1; }`;

export const PACKET = 'public struct Packet { public byte Id; public int Value; }';
