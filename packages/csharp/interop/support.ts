import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'byteloom-csharp-'));
afterAll(() => rmSync(folder, { recursive: true }));

export function save(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

export const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd: folder, encoding: 'utf8' });

/** Compiles C# files, and returns the path of the program. */
export function compile(...paths: string[]): string {
  run('mcs', '-unsafe', '-warn:0', '-out:program.exe', ...paths);
  return join(folder, 'program.exe');
}
