/// <reference types="node" />
import { ByteloomError, type Schema } from '@byteloom/core';
import { checkOptionNames, describe } from '@byteloom/core/plugin';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ProtoFile } from './proto/descriptor.js';
import { withImports } from './proto/imports.js';
import { readProtoFile } from './proto/read-file.js';
import { IMPORT_OPTIONS, toSchemas, type ImportOptions } from './proto/to-schemas.js';

/** The options of `loadProto`. */
export interface LoadProtoOptions extends ImportOptions {
  /** Folders to look for imports in, before the loaded file's own folder and the importing file's. */
  includePaths?: readonly (string | URL)[];
}

function pathOf(path: string | URL): string {
  if (typeof path === 'string' && /;\s*\n|\bmessage\s+\w+\s*\{/.test(path)) {
    const advice = "Give the text to parseProto from '@byteloom/protobuf'.";
    throw new ByteloomError('io', 'expected a path, found the text of a .proto', { advice });
  }
  if (typeof path === 'string') return resolve(path);
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  throw new ByteloomError('argument', `expected a path or a file URL, found ${describe(path)}`);
}

/** The messages and enums of one or more .proto files and their imports, by full name. */
export async function loadProto(
  paths: string | URL | readonly (string | URL)[],
  options: LoadProtoOptions = {},
): Promise<Record<string, Schema>> {
  checkOptionNames(options, ['includePaths', ...IMPORT_OPTIONS]);
  const { includePaths = [] } = options;
  if (!Array.isArray(includePaths)) throw new ByteloomError('argument', 'includePaths must be an array of folders');
  const entries = [paths].flat().map(pathOf);
  const folders = [...new Set([...includePaths.map(pathOf), ...entries.map((path) => dirname(path))])];
  const files = new Map<string, ProtoFile>();

  function read(path: string): ProtoFile {
    try {
      const name = realpathSync(path);
      if (!files.has(name)) files.set(name, readProtoFile(name, readFileSync(name)));
      return files.get(name)!;
    } catch (cause) {
      if (cause instanceof ByteloomError) throw cause;
      throw new ByteloomError('io', `cannot read ${path}: ${(cause as Error).message.split(',')[0]}`, { cause });
    }
  }

  function find(path: string, importer: ProtoFile): ProtoFile | undefined {
    const places = importer.builtIn ? folders : [...folders, dirname(importer.name)];
    const found = places.map((folder) => resolve(folder, path)).find(existsSync);
    return found === undefined ? undefined : read(found);
  }

  const advice = `It is not under ${folders.join(' or ')}. Add its root folder to includePaths.`;
  return toSchemas(withImports(entries.map(read), { find, advice }), options);
}
