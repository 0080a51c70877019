import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const APP = fileURLToPath(new URL('../..', import.meta.url));
export const ROOT = join(APP, '../..');
export const BASELINE = join(APP, 'results/baseline.json');
export const LOCAL_RUNS = join(APP, 'results/local');

/** An installed package's folder, which `exports` would not let Node resolve. */
export function packageFolder(name: string): string {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const folder = folders.map((modules) => join(modules, name)).find(existsSync);
  if (!folder) throw new Error(`${name} is not installed. Run npm ci.`);
  return folder;
}

/** The path of a file in the vega-datasets package. */
export const vegaFile = (name: string): string => join(packageFolder('vega-datasets'), 'data', name);
