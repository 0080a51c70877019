import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../../..');

type Exports = string | { [condition: string]: Exports };

export interface Package {
  name: string;
  folder: string;
  exports?: Record<string, Exports>;
  dependencies?: Record<string, string>;
}

function read(folder: string): Package {
  return { ...(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Package), folder };
}

export const LIBRARIES = readdirSync(join(ROOT, 'packages')).map((name) => read(join(ROOT, 'packages', name)));
export const COMMAND = read(join(ROOT, 'apps/cli'));

/** What a program can import, such as `@byteloom/core/plugin`. */
export const entriesOf = ({ name, exports = {} }: Package): string[] =>
  Object.keys(exports)
    .filter((path) => !path.endsWith('.json'))
    .map((path) => name + path.slice(1));
