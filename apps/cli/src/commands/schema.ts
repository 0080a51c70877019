import { schemaToJSON, type Format, type Registry } from '@byteloom/core';
import { extname } from 'node:path';
import { noteIdleImports } from '../idle-flags.js';
import { reshapingFlag, type InputFlags } from '../input-schema.js';
import { inputFormat, withInput, type Context } from '../input.js';
import { draft, textContent } from '../io/output.js';
import { about, note, refuse } from '../messages.js';
import { printTypeScript } from '../print/typescript.js';
import { isSchemaFile, loadTypes, nameOf, pickName, titleOf, wouldReplace, type Types } from '../schema-files.js';

interface Flags extends InputFlags {
  to?: string;
  name?: string;
  output?: string;
}

type Exporters = NonNullable<Format['exporters']>;

const exportersOf = ({ formats }: Registry): Exporters =>
  Object.assign({ json: schemaToJSON }, ...formats.map(({ exporters }) => exporters)) as Exporters;

export async function schema(paths: string[], flags: Flags, context: Context): Promise<void> {
  const { registry, formatFlags } = context;
  const { output = '-' } = flags;
  const language = (flags.to ?? (extname(output).slice(1) || 'ts')).toLowerCase().replace(/^h$/, 'c');
  const exporters = exportersOf(registry);
  if (language !== 'ts' && !Object.hasOwn(exporters, language)) {
    const known = new Set(['ts', 'json', 'proto', 'cs', 'c', ...Object.keys(exporters)]);
    throw refuse(
      `there is no schema language ${JSON.stringify(language)}`,
      `Pass --to with one of ${[...known].join(', ')}.`,
    );
  }
  if (wouldReplace([...paths, ...(flags.schema ?? [])], output)) {
    throw refuse(`${output} would replace a file that is being read`, 'Write to another name.');
  }

  const isData = flags.from !== undefined || !(await isSchemaFile(paths[0]!, registry));
  if (isData && paths.length > 1) throw refuse('the schema of data is taken from one file');
  const forData = reshapingFlag(flags);
  if (!isData && forData) throw refuse(`--${forData} applies to data`, 'Pick a type with --type.');
  if (!isData) noteIdleImports(paths, flags);
  for (const flag of isData ? [] : ['single', 'schema'])
    if (flag in flags) note(`--${flag} has no effect on a schema file.`);
  // Flags such as --layout say how C# and C output is laid out.
  const owner = registry.formats.findLast((format) => format.exporters?.[language]) ?? { name: language };
  const given = formatFlags.resolve(
    isData ? { in: await inputFormat(paths[0]!, flags, context), out: owner } : { in: owner },
    note,
  );
  const options = isData ? given.out : given.in;
  const types: Types = isData
    ? await withInput(paths[0]!, flags, context, async (input) => ({ default: input.schema }), given.in)
    : await loadTypes(paths, { contracts: language === 'c' ? [] : undefined, ...flags }, registry);

  function text(): string {
    const titled = (key: string) => (key === 'default' ? (nameOf(types[key]!) ?? 'Row') : key.split('.').at(-1)!);
    const all = language === 'ts' && flags.type === undefined && flags.name === undefined;
    const keys = all ? Object.keys(types) : [pickName(types, flags.type)];
    const named = keys.map((key) => [flags.name ?? titled(key), types[key]!] as const);
    return language === 'ts'
      ? printTypeScript(named)
      : exporters[language]!(named[0]![1], { ...options, name: named[0]![0] });
  }
  const content = textContent(await about(titleOf(paths), text, formatFlags.reword));
  await about(output, async () => {
    const file = await draft(output, content);
    file.commit();
    file.discard();
  });
}
