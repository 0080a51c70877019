import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './paths.js';

/** A folder for inputs. It is named after the `code` and the dependencies that make them, so none is ever stale. */
export function cacheFolder(name: string, code: Uint8Array[]): string {
  const hash = createHash('sha1').update(readFileSync(join(ROOT, 'package-lock.json')));
  for (const file of code) hash.update(file);
  const parent = join(ROOT, 'node_modules/.cache', name);
  const folder = join(parent, hash.digest('hex').slice(0, 12));
  if (!existsSync(folder)) rmSync(parent, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}
