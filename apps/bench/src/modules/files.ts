import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DATA } from '../codecs/data.js';
import { csharpOf, protoOf } from '../codecs/declarations.js';
import { cacheFolder } from '../node/cache.js';
import { packageFolder, ROOT } from '../node/paths.js';
import { source } from '../node/source.js';
import {
  FORMATS,
  SUBJECT,
  type FormatName,
  type Generated,
  type Loader,
  type PeerLoader,
  type StaticPeer,
} from './speed.js';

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

const PBJS_OMITS = ['create', 'verify', 'convert', 'delimited', 'typeurl', 'service', 'comments'];

/** What each peer's own command writes from row.proto, and the lines that give it the shape of Byteloom's module. */
const PEER_PROGRAMS: Record<StaticPeer, { command: string[]; codecs: string }> = {
  'protobufjs-static': {
    command: [
      'protobufjs-cli',
      'bin/pbjs',
      '--target',
      'static-module',
      '--wrap',
      'esm',
      ...PBJS_OMITS.map((part) => `--no-${part}`),
    ],
    codecs: `export const RowCodec = { decode: (bytes) => Row.decode(bytes), encode: (row) => Row.encode(row).finish() };
      export const RowsCodec = { decode: (bytes) => Rows.decode(bytes) };`,
  },
  'pbf-static': {
    command: ['pbf', 'bin/pbf'],
    // One writer keeps its grown buffer, and the copy makes the result the caller's own.
    codecs: `import { PbfReader, PbfWriter } from 'pbf';
      const writer = new PbfWriter();
      export const RowCodec = {
        decode: (bytes) => readRow(new PbfReader(bytes)),
        encode(row) { writer.pos = 0; writeRow(row, writer); return writer.buf.slice(0, writer.pos); },
      };
      export const RowsCodec = { decode: (bytes) => readRows(new PbfReader(bytes)) };`,
  },
};

/** The path of a module that holds a peer's static code. */
export function peerFile(name: StaticPeer): string {
  const folder = moduleFolder();
  const file = join(folder, `${name}.mjs`);
  if (existsSync(file)) return file;
  const {
    command: [owner, script, ...flags],
    codecs,
  } = PEER_PROGRAMS[name];
  writeFileSync(join(folder, 'row.proto'), PROTO);
  const words = [join(packageFolder(owner!), script!), 'row.proto', ...flags];
  writeFileSync(file, `${execFileSync(process.execPath, words, { cwd: folder, encoding: 'utf8' })}\n${codecs}\n`);
  return file;
}

export const loadPeer: PeerLoader = (name) => import(pathToFileURL(peerFile(name)).href);
