import { schemaFromJSON, type Registry, type Schema } from '@byteloom/core';
import { readTextFile, unwrap } from '@byteloom/core/plugin';
import type { ParseCSharpOptions } from '@byteloom/csharp';
import { existsSync, realpathSync, statSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { importModule } from './io/module.js';
import { isSameFile } from './io/output.js';
import { about, listed, refuse } from './messages.js';

export type Types = Record<string, Schema>;

export interface SchemaFlags {
  type?: string;
  include?: string[];
  define?: string[];
  contracts?: ParseCSharpOptions['contracts'];
  unions?: boolean;
  strictContracts?: boolean;
}

/** What a command asks of the importers, beyond the flags. Each takes the options that it knows. */
export interface Importing {
  exactTime?: boolean;
  docs?: boolean;
  hubs?: boolean;
  wellKnown?: boolean;
  defaults?: boolean;
  typedArrays?: boolean;
  /** The names that will be looked up, of which the generic ones must be instantiated. */
  wanted?: string[];
}

type LoadFlags = SchemaFlags & Importing;

const textOf = (path: string) => about(path, async () => readTextFile(await readFile(path)));

function isSchema(value: unknown): value is Schema {
  try {
    return !!unwrap(value as Schema);
  } catch {
    return false;
  }
}

async function fromModule(path: string): Promise<Types> {
  await stat(path);
  const exported = await importModule(path);
  // A CommonJS module's exports arrive as its default.
  const all = isSchema(exported.default) ? exported : { ...(exported.default as object), ...exported };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => isSchema(value))) as Types;
}

type Loader = (paths: string[], flags: LoadFlags) => Promise<Types>;

const eachFile =
  (load: (path: string, flags: LoadFlags) => Promise<Types>): Loader =>
  async (paths, flags) =>
    Object.assign({}, ...(await Promise.all(paths.map((path) => about(path, () => load(path, flags)))))) as Types;

// A .proto file imports others, and a C# type may need several files, which `Format.importers` cannot express.
const LOADERS: Record<string, Loader> = {
  async '.cs'(
    paths,
    {
      define: symbols,
      type,
      wanted = [type ?? ''],
      contracts,
      unions,
      strictContracts: strict,
      exactTime = true,
      docs,
      hubs,
    },
  ) {
    const instantiate = wanted.filter((name) => name.includes('<'));
    const options = { exactTime, symbols, contracts, unions, strict, instantiate, docs, hubs };
    return (await import('@byteloom/csharp/node')).loadCSharp(paths, options);
  },
  async '.proto'(paths, { include: includePaths, exactTime = true, docs, wellKnown, defaults, typedArrays }) {
    const options = { includePaths, exactTime, docs, wellKnown, defaults, typedArrays };
    return (await import('@byteloom/protobuf/node')).loadProto(paths, options);
  },
  '.json': eachFile(async (path) => {
    const schema = schemaFromJSON(await readFile(path));
    return { [nameOf(schema) ?? 'default']: schema };
  }),
  ...Object.fromEntries(['.js', '.mjs', '.cjs', '.ts', '.mts'].map((extension) => [extension, eachFile(fromModule)])),
};

export const nameOf = (schema: Schema): string | undefined => (unwrap(schema).type as { name?: string }).name;

export const isFolder = (path: string) => path !== '-' && existsSync(path) && statSync(path).isDirectory();

/** A folder is a C# project. */
export const languageOf = (path: string) => (isFolder(path) ? '.cs' : extname(path).toLowerCase());

/** What to put before a fault in the schema. Of several files, the fault itself names the one that matters. */
export const titleOf = (paths: string[]): string => (paths.length === 1 ? paths[0]! : '');

/** Whether writing `output` would replace one of these files, or a source in one of these folders. */
export function wouldReplace(paths: string[], output: string): boolean {
  const source = /\.cs$/i.test(output) && existsSync(output) ? realpathSync(output) : '';
  return paths.some((path) =>
    isFolder(path) ? source.startsWith(join(realpathSync(path), sep)) : isSameFile(path, output),
  );
}

function loaderFor(path: string, { formats }: Registry): Loader | undefined {
  const extension = languageOf(path);
  const importer = formats.findLast((format) => format.importers?.[extension])?.importers![extension];
  if (!importer) return LOADERS[extension];
  return eachFile(async (file, { exactTime = true }) => importer(await textOf(file), { exactTime }));
}

/** Whether a file holds a schema, as opposed to data. JSON may be either. */
export async function isSchemaFile(path: string, registry: Registry): Promise<boolean> {
  if (languageOf(path) !== '.json') return !!loaderFor(path, registry);
  const { size } = await about(path, () => stat(path));
  // Without its zero bytes, UTF-16 reads as ASCII.
  const text = size < 2 ** 24 ? (await readFile(path, 'latin1')).replaceAll('\0', '') : '';
  return /^[^[]*"format"\s*:\s*"byteloom-schema"/.test(text);
}

export async function loadTypes(paths: string[], flags: LoadFlags, registry: Registry): Promise<Types> {
  const first = paths[0]!;
  for (const path of paths) {
    await about(path, async () => {
      await stat(path);
      if (!loaderFor(path, registry)) {
        throw refuse(
          'this is not a schema file',
          'Give a .cs, .proto, saved .json or JavaScript file, or a folder of C#.',
        );
      }
      if (languageOf(path) !== languageOf(first)) throw refuse(`this and ${first} are in different languages`);
    });
  }
  return about(titleOf(paths), async () => {
    const types = await loaderFor(first, registry)!(paths, flags);
    if (Object.keys(types).length > 0) return types;
    throw refuse(`there is no type in ${paths.length > 1 ? 'these files' : 'it'}`);
  });
}

/** The name that `--type` means: a full name, or its last parts. Without the flag, the only record there is. */
export function pickName(types: Types, wanted: string | undefined): string {
  const names = Object.keys(types);
  let found: string[];
  if (wanted === undefined) {
    found = names.includes('default') ? ['default'] : names.length === 1 ? names : recordsIn(types);
  } else {
    const endsSo = (name: string) => `.${name}`.toLowerCase().endsWith(`.${wanted.toLowerCase()}`);
    found = Object.hasOwn(types, wanted) ? [wanted] : names.filter(endsSo);
  }
  if (found.length === 1) return found[0]!;
  const alike = names.filter((name) => wanted && name.toLowerCase().includes(wanted.toLowerCase()));
  const choices = [found, alike].find(({ length }) => length > 0) ?? names;
  const problem =
    wanted && found.length === 0 ? `there is no type ${JSON.stringify(wanted)}` : 'several types could be meant';
  throw refuse(problem, `Pass --type with one of ${listed(choices)}.`);
}

function recordsIn(types: Types): string[] {
  return Object.keys(types).filter((name) => {
    if (name.startsWith('google.protobuf.')) return false;
    try {
      return unwrap(types[name]!).type.kind === 'struct';
    } catch {
      // A type that cannot be imported is still a candidate, or the wrong one would be taken in silence.
      return true;
    }
  });
}

export async function loadSchema(paths: string[], flags: SchemaFlags, registry: Registry) {
  const types = await loadTypes(paths, flags, registry);
  return about(titleOf(paths), () => {
    const name = pickName(types, flags.type);
    return { name, schema: types[name]!, types };
  });
}
