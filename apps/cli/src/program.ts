import type { Registry } from '@byteloom/core';
import { Command, InvalidArgumentError, type CommanderError } from 'commander';
import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { BUILT_IN } from './built-in.js';
import { FormatFlags, type Side } from './flags.js';
import type { Context } from './input.js';
import { savedListing, type Listed } from './listing.js';

const collect = (value: string, before: string[] = []) => [...before, value];

const atLeast = (min: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= min) return Number(text);
  throw new InvalidArgumentError(`It takes a whole number of at least ${min}.`);
};

const CONTRACTS = ['msgpack', 'protobuf', 'contractless'];

function contractsIn(text: string, before: string[] = []): string[] {
  const names = text === 'none' ? [] : text.split(',').map((name) => name.trim());
  if (names.every((name) => CONTRACTS.includes(name))) return [...before, ...names];
  throw new InvalidArgumentError(`It takes none, or some of ${CONTRACTS.join(',')}.`);
}

const withImportFlags = (command: Command) =>
  command
    .option('-I, --include <folder>', 'where a .proto file finds its imports (repeatable)', collect)
    .option('-D, --define <symbol>', 'a symbol for #if in a .cs file (repeatable)', collect)
    .option(
      '--contracts <names>',
      `whose rules choose a C# type's members: none, or some of ${CONTRACTS.join(',')} (default: the first two; for struct layouts, none)`,
      contractsIn,
    )
    .option('--unions', 'read a [Union] type in C# as a union of its subtypes')
    .option('--strict-contracts', "follow C# serializers' rules more closely, and refuse what is in doubt")
    .option('--plugin <module>', 'load the formats that a module exports (repeatable)');

const withSchemaFlags = (command: Command) =>
  withImportFlags(command.option('-t, --type <name>', 'the type to use, where the schema file has several'));

const withInputFlags = (command: Command) =>
  withSchemaFlags(
    command
      .option('--from <format>', "the input's format, where its extension does not tell")
      .option(
        '-s, --schema <file>',
        'a .cs, .proto, saved .json or JavaScript file, or a folder of C# (repeatable)',
        collect,
      )
      .option('--rows <path>', 'take the rows from a nested list, such as features or trips.stops')
      .option('--flatten [path]', 'make nested records dotted columns; with a path, one row for each item of that list')
      .option('--columns <names>', 'keep only these columns, in this order, separated by commas')
      .option('--single', 'the input is one message (default: told from the data)')
      .option('--no-single', 'the input is a table')
      .option('--column <name:type>', 'override an inferred type, as in zip:string (repeatable)', collect)
      .option('--threads <count>', 'threads for a large file (default: the cores, up to 4)', atLeast(1)),
  );

/** The commands, with the flags of these formats. Only an action needs the registry. */
function programOf(listed: readonly Listed[], registryOf: () => Promise<Registry>): Command {
  const known = listed.map(({ name, extensions }) => `  ${name.padEnd(10)}${extensions.join(' ')}`);

  const program = new Command('byteloom')
    .description('Generate codecs, and convert, inspect and summarise binary data.')
    .version((createRequire(import.meta.url)('../package.json') as { version: string }).version)
    .option('--plugin <module>', 'load the formats that a module exports (repeatable)')
    .addHelpText('afterAll', `\nFormats:\n${known.join('\n')}`)
    .configureOutput({ outputError() {} })
    .exitOverride();

  /** Adds the formats' flags, and an action whose module is loaded only when it runs. */
  function finish<Args extends unknown[]>(
    command: Command,
    sides: Side[],
    load: () => Promise<(...all: [...Args, Context]) => Promise<void>>,
    formats = listed,
  ): void {
    const formatFlags = new FormatFlags(command, formats, sides);
    command.action(async (...given: unknown[]) => {
      const [action, registry] = await Promise.all([load(), registryOf()]);
      await action(...(given.slice(0, -1) as Args), { registry, formatFlags });
    });
  }

  const convert = withInputFlags(
    program
      .command('convert')
      .description('convert data from one format to another')
      .argument('<in>', 'a file, or - for standard input')
      .argument('<out>', 'a file, or - for standard output')
      .option('--to <format>', "the output's format, where its extension does not tell"),
  )
    .option('--out-single', 'write the only row as one message (default: as the input is)')
    .option('--no-out-single', 'write one message as a table of one row')
    .option('--save-schema <file>', 'where to save the schema (default: <out>.schema.json, when needed)')
    .addHelpText('after', '\nin- or out- before a format option sets one side only, as in --out-framing.');
  finish(convert, ['in', 'out'], async () => (await import('./commands/convert.js')).convert);

  const reader = (name: string, description: string) =>
    withInputFlags(program.command(name).description(description).argument('<in>', 'a file, or - for standard input'));

  const inspect = reader('inspect', 'show the schema, the row count and the first rows');
  inspect.option('-n, --head <rows>', 'how many rows to show', atLeast(0), 10);
  inspect.option('--full', 'show the whole schema, however long');
  finish(inspect, ['in'], async () => (await import('./commands/inspect.js')).inspect);

  const stats = reader('stats', 'show count, nulls, minimum, maximum and mean for each column').option(
    '--json',
    'print JSON',
  );
  finish(stats, ['in'], async () => (await import('./commands/stats.js')).stats);

  const layout = withSchemaFlags(
    program
      .command('layout')
      .description("draw a struct's offsets and padding")
      .argument('<file...>', 'schema files, or folders of C#'),
  );
  const structs = listed.filter(({ name }) => name === 'csharp');
  finish(layout, [], async () => (await import('./commands/layout.js')).layout, structs);

  const schema = withInputFlags(
    program
      .command('schema')
      .description('print a schema in another language')
      .argument('<file...>', 'schema files, folders of C#, or a data file')
      .option('--to <language>', 'ts, json, proto, cs or c (default: by the extension of --output, or ts)')
      .option('--name <name>', 'what to call the type')
      .option('-o, --output <file>', 'write to a file'),
  );
  finish(schema, ['in'], async () => (await import('./commands/schema.js')).schema);

  const generate = withImportFlags(
    program
      .command('generate')
      .description('write a module with types and codecs that never evaluate code')
      .argument('<file...>', '.cs, .proto, saved .json or JavaScript files, or folders of C# or of .proto files')
      .option(
        '-f, --format <name>',
        'msgpack, protobuf, csharp, json, ndjson or signalr (default for .proto files: protobuf)',
      )
      .option('-o, --output <file>', 'a .ts file, or a .js file, which gets a .d.ts (default: standard output)')
      .option('-t, --type <name>', 'only this type and those that it uses (repeatable)', collect)
      .option('--tables', 'whole codecs, with tables and streams')
      .option('--as-table <method>', "for signalr: read this method's lists as tables (repeatable)", collect)
      .option('--check', 'write nothing, and exit with 1 if the output is stale'),
  )
    .option('--no-unions', 'read a [Union] type in C# as any value (the default here is --unions)')
    .option('--no-strict-contracts', 'read C# contracts as the other commands do (the default here is strict)')
    .option('--exact-time', 'read times as bigints of their exact unit, and not as Dates')
    .option('--no-well-known', "keep protobuf's Timestamp, Duration and wrappers as plain messages")
    .option('--no-keep-unknown', 'drop the protobuf fields that a message does not declare')
    .option('--typed-arrays', 'read repeated numbers in a .proto as TypedArrays')
    .option('--no-partial', 'require lists, maps and proto3 scalars when writing protobuf')
    .option('--defaults', 'read an absent protobuf field as its [default = …], and not as null');
  const generated = listed.filter(({ modules }) => modules);
  finish(generate, ['in'], async () => (await import('./commands/generate.js')).generate, generated);

  return program;
}

/** Runs one command line, and throws its fault. */
export async function run(args: string[], everyFormat = false): Promise<void> {
  // Plug-ins bring flags of their own, so they are loaded before the arguments are parsed in earnest.
  const options = { plugin: { type: 'string', multiple: true }, help: { type: 'boolean', short: 'h' } } as const;
  const { values, positionals } = parseArgs({ args, options, strict: false });
  const plugins = [values.plugin ?? []].flat().filter((name) => typeof name === 'string');
  const isHelp = values.help || positionals[0] === 'help';
  const words = everyFormat || isHelp ? 'all' : positionals[0] === 'layout' ? ['csharp'] : args;
  let registry: Promise<Registry> | undefined;
  const registryOf = () => (registry ??= import('./formats.js').then(({ loadFormats }) => loadFormats(words, plugins)));

  let listed: readonly Listed[] | undefined;
  if (plugins.length === 0 && !everyFormat) {
    const namesCommand = positionals.some((word) => word !== 'help');
    listed = !namesCommand ? BUILT_IN : isHelp ? savedListing() : undefined;
  }
  const program = programOf(listed ?? (await registryOf()).formats, registryOf);
  await program.parseAsync(args, { from: 'user' }).catch((error: unknown) => {
    // The flag may belong to a format that was not loaded, which makes for a better message.
    if (everyFormat || (error as CommanderError)?.code !== 'commander.unknownOption') throw error;
    return run(args, true);
  });
}
