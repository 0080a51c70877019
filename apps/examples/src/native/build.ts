import { printCHeader } from '@byteloom/csharp';
import { execFileSync } from 'node:child_process';
import { existsSync, realpathSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Flight, LAYOUT } from './flight.js';

const SOURCE = resolve(import.meta.dirname, '../../src/native');
const FLAGS = ['-std=c11', '-O2', '-Wall', '-Wextra', '-Werror', '-shared', '-fPIC'];

/** Node is installed with its headers, so nothing needs downloading. */
function nodeHeaders(): string {
  const folder = resolve(realpathSync(process.execPath), '../../include/node');
  if (existsSync(join(folder, 'node_api.h'))) return folder;
  throw new Error(`There is no node_api.h in ${folder}. Install Node's development headers.`);
}

function compile(args: string[]): void {
  const compiler = process.env.CC || 'cc';
  try {
    execFileSync(compiler, [...FLAGS, ...args], { cwd: SOURCE });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') throw cause;
    throw new Error(`There is no C compiler called ${compiler}. Install one, or name yours in CC.`, { cause });
  }
}

/** Prints flight.h into `folder`, and compiles a plain shared library and the addon against it. */
export function build(folder: string): { library: string; addon: string } {
  const [library, addon] = [resolve(folder, 'libdelays.so'), resolve(folder, 'delays.node')];
  writeFileSync(join(folder, 'flight.h'), printCHeader(Flight, { name: 'Flight', ...LAYOUT }));
  const common = ['-I', resolve(folder), 'delays.c'];
  // Node supplies the napi_ functions at load time, which Apple's linker has to be told.
  const unresolved = process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : [];
  compile([...common, '-o', library]);
  compile([...common, '-isystem', nodeHeaders(), 'addon.c', ...unresolved, '-o', addon]);
  return { library, addon };
}
