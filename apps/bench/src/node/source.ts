import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Source } from '../codecs/data.js';
import { cacheFolder } from './cache.js';
import { APP, packageFolder, vegaFile } from './paths.js';

function filesIn(folder: string, extension: string, recursive = false): Buffer[] {
  const names = readdirSync(folder, { encoding: 'utf8', recursive }).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => readFileSync(join(folder, name)));
}

const inputFolder = () => cacheFolder('byteloom-bench', filesIn(join(APP, 'dist/codecs'), '.js', true));

let cache: string | undefined;
// Weak, so that a collection before timing clears them, while a run of many checks seldom parses a file twice.
const parsed = new Map<string, WeakRef<object>>();

export const source: Source = {
  async json(file) {
    const value: object = parsed.get(file)?.deref() ?? JSON.parse(readFileSync(vegaFile(file), 'utf8'));
    parsed.set(file, new WeakRef(value));
    return value;
  },

  fixtures: (folder, extension) => filesIn(join(packageFolder('@mapbox/mvt-fixtures'), folder), extension),

  async cached(key, make) {
    const path = join((cache ??= inputFolder()), key);
    if (!existsSync(path)) {
      writeFileSync(`${path}.${process.pid}`, serialize(await make()));
      renameSync(`${path}.${process.pid}`, path);
    }
    // Every contender gets an aligned Buffer, as a file or a socket would give it.
    return (deserialize(readFileSync(path)) as Uint8Array[]).map((bytes) => Buffer.from(bytes));
  },
};
