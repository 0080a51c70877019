import type { Format, Registry, Schema } from '@byteloom/core';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Options } from './formats.js';
import type { Source } from './io/source.js';
import { about, refuse } from './messages.js';
import { around, findList } from './nested-rows.js';
import type { ReshapeFlags } from './reshape.js';
import { loadSchema, type SchemaFlags, type Types } from './schema-files.js';
import { checkOrigin } from './schema-origin.js';
import { readSidecar, sidecarOf, writtenIn, type Written } from './sidecar.js';

/** The first of the given flags that change an input's rows, columns or types. */
export const reshapingFlag = (flags: object): string | undefined =>
  ['rows', 'flatten', 'columns', 'column'].find((flag) => flag in flags);

export interface InputFlags extends SchemaFlags, ReshapeFlags {
  from?: string;
  schema?: string[];
  rows?: string;
  single?: boolean;
  /** Not a flag: what a command makes of the type that `--schema` gives. */
  adapt?(schema: Schema): Schema;
  /** Not a flag: the command reads every row before it leaves a trace, so it can start again with a wider schema. */
  repeatable?: boolean;
  column?: string[];
  threads?: number;
}

/** An input that is open, and how the user asked for it to be read. */
export interface Request {
  readonly path: string;
  readonly source: Source;
  readonly format: Format;
  readonly flags: InputFlags;
  readonly options: Options;
  /** The schema that the data shows. */
  infer(narrow?: Narrow): Promise<Schema>;
}

/** Turns the bytes of a message into those of the table that `--rows` names. */
export type Narrow = (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;

/** `path` is that of the first list on the way to the rows. */
export interface Narrowing {
  readonly path: string;
  readonly narrow: Narrow;
}

/** Options with which a format leaves out the names or types that inference would need. */
const ANONYMOUS: Options = { header: false, recordLayout: 'array', vectorLayout: 'bin' };

export const describesItself = (format: Format, writtenWith: Options = {}): boolean =>
  !!(format.inferStream ?? format.infer) &&
  Object.keys(ANONYMOUS).every((name) => writtenWith[name] !== ANONYMOUS[name]);

/** The schema from a flag, from the data or from beside the file, and what a saved one says of how it was written. */
export async function schemaFor(
  request: Request,
  registry: Registry,
  narrowed?: Narrowing,
): Promise<{ schema: Schema; written?: Partial<Written> | undefined; types?: Types }> {
  const { path, format, flags } = request;
  const { rows } = flags;
  const written = (file: string) => [writtenIn(file)].find((record) => record?.format === format.name);
  const sidecar = sidecarOf(path);
  if (flags.schema) {
    const { schema: declared, types } = await loadSchema(flags.schema, flags, registry);
    const isOwn = resolve(flags.schema[0]!) === resolve(sidecar) && !describesItself(format);
    if (!written(flags.schema[0]!))
      await checkOrigin(request, declared, isOwn ? writtenIn(sidecar)?.format : undefined);
    const isReshaped = flags.flatten !== undefined || flags.columns !== undefined;
    const schema = (!isReshaped && flags.adapt?.(declared)) || declared;
    const isRow = rows !== undefined && describesItself(format) && !findList(schema, rows);
    // A saved schema may serve other files than its own, and one of them may be a message where that was a table.
    const options = written(flags.schema[0]!)?.options;
    return { schema: isRow ? around(schema, rows) : schema, written: { options }, types };
  }
  if (flags.type !== undefined) throw refuse('--type picks a type from a schema file', 'Pass --schema too.');
  if (describesItself(format, written(sidecar)?.options)) {
    const schema = await request.infer(narrowed?.narrow);
    return { schema: narrowed ? around(findList(schema, rows!)!.item, narrowed.path) : schema };
  }
  if (path !== '-' && existsSync(sidecar)) {
    const schema = await about(sidecar, () => readSidecar(sidecar));
    await checkOrigin(request, schema, writtenIn(sidecar)?.format);
    return { schema, written: written(sidecar) };
  }
  throw refuse(`${format.name} data does not describe itself`, 'Pass --schema with a .cs, .proto, .json or .js file.');
}
