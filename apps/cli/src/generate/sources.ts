import type { Registry } from '@byteloom/core';
import { readdirSync } from 'node:fs';
import { basename, dirname, join, normalize } from 'node:path';
import { about, refuse } from '../messages.js';
import { isFolder, isSchemaFile, languageOf, loadTypes, nameOf, type Types } from '../schema-files.js';
import { titled } from './names.js';

type Flags = Parameters<typeof loadTypes>[1];

/** The files that a module is made from. */
export interface Sources {
  readonly paths: string[];
  /** The extension that they share. */
  readonly language: string;
  /** The folders that were named, and those of the files that were. */
  readonly folders: string[];
  /** The folders that stood for their .proto files, whose imports start there. */
  readonly roots: string[];
}

/** The C# and .proto files under a folder, in order, without what a build or an installer wrote. */
function filesUnder(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(
    ({ name }) => !/^(bin$|obj$|node_modules$|\.)/i.test(name),
  );
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(join(folder, entry.name)) : join(folder, entry.name)))
    .filter((path) => /\.(cs|proto)$/i.test(path));
}

/** A folder is a C# project, unless it has .proto files and no C#. */
export function sourcesOf(given: string[]): Sources {
  const roots: string[] = [];
  const all = given.map((path) => normalize(path));
  const paths = all.flatMap((path) => {
    const files = isFolder(path) ? filesUnder(path) : [];
    if (files.length === 0 || files.some((file) => languageOf(file) === '.cs')) return path;
    roots.push(path);
    return files;
  });
  const folders = all.map((path) => (isFolder(path) ? path : dirname(path)));
  return { paths, language: languageOf(paths[0]!), folders, roots };
}

/** The sources' types by full name. One that has no name takes that of its file. */
export async function loadSources(
  { paths, language, roots }: Sources,
  flags: Flags,
  registry: Registry,
): Promise<Types> {
  if (language === '.cs' || language === '.proto') {
    return loadTypes(paths, { ...flags, include: [...(flags.include ?? []), ...roots] }, registry);
  }
  const types = new Map<string, Types[string]>();
  for (const path of paths) {
    if (languageOf(path) === '.json' && !(await isSchemaFile(path, registry))) {
      const advice = `For data, save its schema first: byteloom schema ${path} -o schema.json`;
      await about(path, () => Promise.reject(refuse('this is not a saved schema', advice)));
    }
    const file = titled(basename(path).split('.')[0]!);
    for (const [key, schema] of Object.entries(await loadTypes([path], flags, registry))) {
      const name = key === 'default' ? (nameOf(schema) ?? file) : key;
      const free = types.has(name) ? `${file}.${name}` : name;
      if (types.has(free))
        throw refuse(`${path} and another file both have a type ${name}`, 'Generate a module for each.');
      types.set(free, schema);
    }
  }
  return Object.fromEntries(types);
}
