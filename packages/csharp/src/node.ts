/// <reference types="node" />
import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseCSharp, type ParseCSharpOptions } from './parse/parse.js';

/** What a build wrote, and hidden names. A .NET project leaves out the same. */
const SKIPPED = /^(bin$|obj$|\.)/i;

function pathOf(path: string | URL): string {
  if (typeof path === 'string') return path;
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  throw new ByteloomError('argument', `expected a path or a file URL, found ${describe(path)}`);
}

function reading<T>(path: string, read: (path: string) => T): T {
  try {
    return read(path);
  } catch (cause) {
    const reason = (cause as Error).message.replace(/^\w+: |, \w+( '.*)?$/gs, '');
    throw new ByteloomError('io', `cannot read ${path}: ${reason}`, { cause });
  }
}

/** The file itself, or the sources under a folder, sorted. `seen` keeps a link from leading to anything twice. */
function filesAt(path: string, seen: Set<string>, isGiven: boolean): string[] {
  const isSource = isGiven || /\.cs$/i.test(path);
  // A link to nothing matters only if it stands for a source.
  if (!isSource && !existsSync(path)) return [];
  const stats = reading(path, (at) => statSync(at));
  if (!stats.isDirectory() && !(isGiven || (isSource && stats.isFile()))) return [];
  const real = reading(path, (at) => realpathSync(at));
  if (seen.has(real)) return [];
  seen.add(real);
  if (!stats.isDirectory()) return [path];
  const names = reading(path, (at) => readdirSync(at)).filter((name) => !SKIPPED.test(name));
  return names.sort().flatMap((name) => filesAt(join(path, name), seen, false));
}

/**
 * The types in C# files and folders, as `parseCSharp` gives them. A folder stands for every `.cs` file under it, except
 * those in `bin`, `obj` and hidden folders. Rejects with an `io` error for what cannot be read, or if there is no file.
 *
 * @example
 * const { Packet } = await loadCSharp('server/src', { symbols: ['NET'] });
 */
export async function loadCSharp<Rows = Record<string, unknown>>(
  paths: string | URL | readonly (string | URL)[],
  options?: ParseCSharpOptions,
): Promise<ReturnType<typeof parseCSharp<Rows>>> {
  const [given, seen] = [[paths].flat().map(pathOf), new Set<string>()];
  const names = given.flatMap((path) => filesAt(path, seen, true));
  if (names.length === 0) {
    const advice = 'To read what is under bin or obj, name that folder itself.';
    throw new ByteloomError('io', `there is no .cs file in ${given.join(' or ') || 'an empty list'}`, { advice });
  }
  const files = names.map((name) => ({ name, source: reading(name, (at) => readFileSync(at)) }));
  return parseCSharp<Rows>(files, options);
}
