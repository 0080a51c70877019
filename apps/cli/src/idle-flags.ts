// Flags that are in order, but do nothing for this input. The user meant something by them, and so is told.
import type { Format, Schema } from '@byteloom/core';
import { unwrap } from '@byteloom/core/plugin';
import type { Options } from './built-in.js';
import { typesIn } from './cells.js';
import type { InputFlags } from './input-schema.js';
import { note } from './messages.js';
import { languageOf, type SchemaFlags } from './schema-files.js';

const IMPORT_FLAGS = [
  ['include', '--include', '.proto'],
  ['define', '--define', '.cs'],
  ['contracts', '--contracts', '.cs'],
  ['unions', '--unions', '.cs'],
  ['strictContracts', '--strict-contracts', '.cs'],
] as const;

const INFERENCE_FLAGS = { inferTimes: '--infer-times', sparseMaps: '--sparse-maps' };

const idle = (flag: string, reason: string) => note(`${flag} has no effect ${reason}`);

/** For the flags that steer an importer, given the schema files. */
export function noteIdleImports(paths: readonly string[], flags: Omit<SchemaFlags, 'type'>): void {
  for (const [name, flag, language] of IMPORT_FLAGS) {
    const isUsed = () => paths.some((path) => languageOf(path) === language);
    if (flags[name] !== undefined && !isUsed()) idle(flag, `without a ${language} schema.`);
  }
}

/** For the options of reading, given the schema that the input is read with. */
export function noteIdleOptions(flags: InputFlags, options: Options, format: Format, schema: Schema): void {
  noteIdleImports(flags.schema ?? [], flags);
  for (const [name, flag] of Object.entries(INFERENCE_FLAGS)) {
    if (name in options && flags.schema) idle(flag, 'with --schema, which gives the types.');
  }
  if (format.options?.sparseMaps && !flags.schema && !('sparseMaps' in options) && unwrap(schema).type.kind === 'map') {
    note('The rows have many keys, and were read as maps. Up to 4,096 keys, --no-sparse-maps gives a column for each.');
  }
  const { type: row } = unwrap(schema);
  if (format.name === 'ndjson' && !flags.schema && row.kind === 'list' && unwrap(row.item).type.kind === 'struct') {
    note('Each row was read as a list of records. Pass --from json if the file is one array of rows.');
  }
  if (options.dateOrder && !typesIn(schema).some(({ kind }) => kind === 'timestamp')) {
    idle('--date-order', 'as no column is read as a date. Name one with --column NAME:date.');
  }
}
