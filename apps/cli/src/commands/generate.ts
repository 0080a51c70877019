import type { Format, Registry } from '@byteloom/core';
import { BUILT_IN } from '../formats.js';
import { filesFor, isCurrent, writeFiles } from '../generate/files.js';
import { hubModule } from '../generate/hubs.js';
import { ModuleWriter, type ModuleSettings, type Wanted } from '../generate/module.js';
import { loadSources, sourcesOf, type Sources } from '../generate/sources.js';
import { noteIdleImports } from '../idle-flags.js';
import type { Context } from '../input.js';
import { about, count, note, problemOf, refuse } from '../messages.js';
import { pickName, titleOf, wouldReplace, type Importing, type SchemaFlags, type Types } from '../schema-files.js';

interface Flags extends Omit<SchemaFlags, 'type'>, Importing {
  format?: string;
  output?: string;
  type?: string[];
  tables?: boolean;
  asTable?: string[];
  check?: boolean;
  keepUnknown?: boolean;
  partial?: boolean;
}

const FORMATS = 'msgpack, protobuf, csharp, json, ndjson or signalr';

/** Whose rules choose a C# type's members. A struct's bytes hold the fields that take room, whatever contract it has. */
const CONTRACTS = new Map<string, Flags['contracts']>([
  ['csharp', []],
  ['msgpack', ['msgpack']],
  ['protobuf', ['protobuf']],
  ['signalr', ['contractless']],
]);

/** A format that the command line does not mention, so that the registry may not have loaded it. */
const builtIn = (name: string) => BUILT_IN.find((format) => format.name === name)!.load();

async function formatFor(name: string | undefined, { language }: Sources, registry: Registry): Promise<Format> {
  if (name === undefined) {
    if (language === '.proto') return builtIn('protobuf');
    throw refuse('the format of the codecs is not given', `Pass --format with ${FORMATS}.`);
  }
  if (name === 'signalr') return builtIn('msgpack');
  const format = registry.formats.find((known) => known.name === name);
  if (format?.modules) return format;
  const advice = `Pass --format with ${FORMATS}.${format ? ' For types alone, use byteloom schema.' : ''}`;
  throw refuse(format ? `${name} has no generated codecs` : `there is no format ${JSON.stringify(name)}`, advice);
}

/** The types that `--type` names, or else all but those that protobuf itself provides. */
function wantedOf(types: Types, { type: chosen, tables }: Flags): Wanted[] {
  const codec = tables ? 'tables' : 'values';
  if (chosen) {
    return [...new Set(chosen.map((name) => pickName(types, name)))].map((name) => ({
      name,
      schema: types[name]!,
      codec,
    }));
  }
  const own = Object.entries(types).filter(([name]) => !name.startsWith('google.protobuf.'));
  return (own.length > 0 ? own : Object.entries(types)).map(([name, schema]) => ({
    name,
    schema,
    codec: schema.kind === 'enum' ? undefined : codec,
  }));
}

/** Says what the module lacks. That is a fault if a type was asked for by name, or if no codec is left. */
function report({ problems, renamed, hasCodecs }: ModuleWriter, flags: Flags, reword: (text: string) => string): void {
  const isNamed = flags.type !== undefined && flags.format !== 'signalr';
  const isFault = problems.length > 0 && (isNamed || !hasCodecs);
  if (isFault && problems.length === 1) throw problems[0]!.error;
  for (const { name, error } of problems) note(`No codec for ${name}: ${reword(problemOf(error))}`);
  if (isFault) throw refuse(`the format cannot hold ${count(problems.length, 'type')}, so nothing was written`);
  for (const { name, codec } of renamed) note(`The codec of ${name} is ${codec}, as a type has its usual name.`);
}

export async function generate(paths: string[], flags: Flags, { registry, formatFlags }: Context): Promise<void> {
  const { output = '-', exactTime = false, unions = true, strictContracts = true } = flags;
  const outputs = filesFor(output);
  if (flags.check && output === '-') throw refuse('--check needs the file to compare with', 'Pass it with --output.');
  const sources = await about(titleOf(paths), () => sourcesOf(paths));
  if (outputs.some(([path]) => wouldReplace(sources.paths, path))) {
    throw refuse(`${output} would replace a file that is being read`, 'Write to another name.');
  }

  const format = await formatFor(flags.format, sources, registry);
  const options = formatFlags.resolve({ in: format }, note).in;
  noteIdleImports(sources.paths, flags);
  if (flags.typedArrays && sources.language !== '.proto') note('--typed-arrays has no effect without a .proto schema.');
  if (exactTime && format.options?.exactTime) options.exactTime = true;
  const isProtobuf = format.name === 'protobuf';
  const { keepUnknown = true, partial = true } = flags;
  if (!isProtobuf && !(keepUnknown && partial)) {
    throw refuse(`${partial ? '--no-keep-unknown' : '--no-partial'} is not an option of ${format.name}`);
  }
  if (isProtobuf && partial) options.partial = true;
  if (!keepUnknown) options.keepUnknown = false;
  const canOmit = isProtobuf && options.partial ? (await import('@byteloom/protobuf')).canOmit : undefined;

  const hubs = flags.format === 'signalr';
  if (flags.asTable && !hubs) throw refuse('--as-table is for --format signalr', 'For whole codecs, pass --tables.');
  if (flags.tables && hubs) throw refuse('a hub reads tables method by method', 'Name each with --as-table.');
  const contracts = flags.contracts ?? CONTRACTS.get(flags.format ?? format.name);
  const importing = {
    ...flags,
    type: undefined,
    wanted: flags.type,
    contracts,
    exactTime,
    unions,
    strictContracts,
    docs: true,
    hubs,
  };
  const known = await loadSources(sources, importing, registry);
  const settings: ModuleSettings = { format, options, known, folders: sources.folders, canOmit };

  function write() {
    const module = hubs ? hubModule(settings, flags) : new ModuleWriter(wantedOf(known, flags), settings);
    report(module, flags, formatFlags.reword);
    return outputs.map(([path, language]) => [path, module.text(language)] as const);
  }
  const files = await about(titleOf(paths), write, formatFlags.reword);
  if (!flags.check) return writeFiles(files);
  const stale = files.filter(([path, text]) => !isCurrent(path, text)).map(([path]) => path);
  if (stale.length > 0) {
    throw refuse(
      `${stale.join(' and ')} ${stale.length > 1 ? 'are' : 'is'} stale`,
      'Run the same command without --check.',
    );
  }
}
