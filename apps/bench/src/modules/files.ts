import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DATA } from '../codecs/data.js';
import { csharpOf, protoOf } from '../codecs/declarations.js';
import { cacheFolder } from '../node/cache.js';
import { ROOT } from '../node/paths.js';
import { source } from '../node/source.js';
import { FORMATS, SUBJECT, type FormatName, type Generated, type Loader } from './speed.js';

/** The .proto of the record that the modules hold. */
export const PROTO = protoOf(DATA[SUBJECT], source);

let cache: string | undefined;

/** Where the modules are. The compiler's records change with any source that shapes them. */
export function moduleFolder(): string {
  const projects = ['apps/bench', 'apps/cli', ...['core', ...Object.keys(FORMATS)].map((name) => `packages/${name}`)];
  const record = (project: string) => readFileSync(join(ROOT, project, 'dist/.tsbuildinfo'));
  return (cache ??= cacheFolder('byteloom-bench-modules', projects.map(record)));
}

/** The files that declare `Row` and `Rows` for a format. */
async function sourcesOf(format: FormatName): Promise<Record<string, string>> {
  if (format === 'protobuf') return { 'row.proto': PROTO };
  const { schemaToJSON, t } = await import('@byteloom/core');
  const data = DATA[SUBJECT];
  const row = format === 'csharp' ? (await import('@byteloom/csharp')).parseCSharp(csharpOf(data)).Row! : data.schema;
  return { 'row.json': schemaToJSON(row), 'rows.json': schemaToJSON(t.list(row)) };
}

/** The path of a module that the command wrote. */
export async function moduleFile(format: FormatName, tables: boolean): Promise<string> {
  const folder = join(moduleFolder(), format);
  const file = join(folder, tables ? 'tables.mjs' : 'values.mjs');
  if (existsSync(file)) return file;
  const sources = await sourcesOf(format);
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(sources)) writeFileSync(join(folder, name), text);
  const flags = ['--format', format, '--output', file, ...(tables ? ['--tables', '--type', 'Row'] : [])];
  const command = [join(ROOT, 'apps/cli/bin/byteloom.js'), 'generate', ...Object.keys(sources), ...flags];
  execFileSync(process.execPath, command, { cwd: folder, stdio: 'pipe' });
  return file;
}

export const loadModule: Loader = async (format, tables) =>
  (await import(pathToFileURL(await moduleFile(format, tables)).href)) as Generated;
