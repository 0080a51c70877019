import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Source } from '../codecs/data.js';
import { APP, packageFolder, ROOT } from './paths.js';

function filesIn(folder: string, extension: string, recursive = false): Buffer[] {
  const names = readdirSync(folder, { encoding: 'utf8', recursive }).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => readFileSync(join(folder, name)));
}

/** Named after the code and the dependencies that make the inputs, so that a stale input is never read. */
function cacheFolder(): string {
  const hash = createHash('sha1').update(readFileSync(join(ROOT, 'package-lock.json')));
  for (const code of filesIn(join(APP, 'dist/codecs'), '.js', true)) hash.update(code);
  const parent = join(ROOT, 'node_modules/.cache/byteloom-bench');
  const folder = join(parent, hash.digest('hex').slice(0, 12));
  if (!existsSync(folder)) rmSync(parent, { recursive: true, force: true });
  return folder;
}

let cache: string | undefined;
// Weak, so that a collection before timing clears them, while a run of many checks seldom parses a file twice.
const parsed = new Map<string, WeakRef<object>>();

export const source: Source = {
  async json(file) {
    const value: object =
      parsed.get(file)?.deref() ?? JSON.parse(readFileSync(join(packageFolder('vega-datasets'), 'data', file), 'utf8'));
    parsed.set(file, new WeakRef(value));
    return value;
  },

  fixtures: (folder, extension) => filesIn(join(packageFolder('@mapbox/mvt-fixtures'), folder), extension),

  async cached(key, make) {
    const path = join((cache ??= cacheFolder()), key);
    if (!existsSync(path)) {
      mkdirSync(cache, { recursive: true });
      writeFileSync(`${path}.${process.pid}`, serialize(await make()));
      renameSync(`${path}.${process.pid}`, path);
    }
    // Every contender gets an aligned Buffer, as a file or a socket would give it.
    return (deserialize(readFileSync(path)) as Uint8Array[]).map((bytes) => Buffer.from(bytes));
  },
};
