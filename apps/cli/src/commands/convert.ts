import type { Schema } from '@byteloom/core';
import { existsSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { contentOf } from '../content.js';
import { formatFor } from '../formats.js';
import { describesItself, type InputFlags } from '../input-schema.js';
import { inputFormat, withInput, type Context, type Input } from '../input.js';
import { innerName } from '../io/compression.js';
import { checkOutput, draft, isFilePath, textContent, type Draft } from '../io/output.js';
import { about, count, note, refuse } from '../messages.js';
import { languageOf, loadSchema, wouldReplace } from '../schema-files.js';
import { sidecarOf, sidecarText, writtenIn } from '../sidecar.js';

interface ConvertFlags extends InputFlags {
  to?: string;
  outSingle?: boolean;
  saveSchema?: string;
}

/** Whether the user already has the schema of the output. */
const hasSchema = (flags: InputFlags) => !!flags.schema && !('flatten' in flags || 'columns' in flags);

/** Where the schema goes, if anywhere. One that an earlier run left beside the output must not go stale. */
function schemaPaths(to: string, described: boolean, flags: ConvertFlags): string[] {
  const sidecar = sidecarOf(to);
  const needed = !described && !hasSchema(flags) && flags.saveSchema === undefined;
  const beside = isFilePath(to) && (needed || writtenIn(sidecar));
  const paths = [...new Set([flags.saveSchema, beside && sidecar].filter((path) => typeof path === 'string'))];
  for (const path of paths) {
    if (path === '-' || resolve(path) === resolve(to)) throw refuse('--save-schema needs a file of its own');
    if (existsSync(path) && !writtenIn(path)) {
      throw refuse(`${path} is in the way of the schema`, 'Move it, or pass --save-schema with another name.');
    }
  }
  return paths;
}

/** The flags with which C# dates, times and unions keep their types, unless the importer would then refuse the type. */
async function truestImport(flags: InputFlags, { registry }: Context): Promise<InputFlags> {
  if (!flags.schema || languageOf(flags.schema[0]!) !== '.cs') return {};
  const strict = { unions: true, strictContracts: true };
  return loadSchema(flags.schema, { ...flags, ...strict }, registry).then(
    () => strict,
    () => ({}),
  );
}

export async function convert(from: string, to: string, flags: ConvertFlags, context: Context): Promise<void> {
  const { registry, formatFlags } = context;
  const name = to === '-' ? 'standard output' : to;
  const source = await inputFormat(from, flags, context);
  const format = await about(name, () => formatFor(registry, to, flags.to, '--to'));
  const given = formatFlags.resolve({ in: source, out: format }, note);
  const options = { ...format.implied?.[extname(innerName(to))], ...given.out };
  const described = describesItself(format, options);
  const saved = await about(name, () => {
    if (!wouldReplace([from, ...(flags.schema ?? [])], to)) return schemaPaths(to, described, flags);
    throw refuse('the output would replace a file that is being read', 'Write to another name.');
  });
  await about(name, () => checkOutput(to));
  for (const path of saved) await about(path, () => checkOutput(path));
  // A data engine has types for dates and times, and would not find them in text.
  if (format.wantsTypes && source.options?.inferTimes && !flags.schema) given.in.inferTimes ??= true;

  async function write(input: Input): Promise<void> {
    const single = flags.outSingle ?? !!input.message;
    const tally = { rows: 0 };
    const drafts: Draft[] = [];
    try {
      // The schema is written out first, as it is quick to fail, and takes its place only when the data has.
      const text = saved.length > 0 ? sidecarText(input.schema, { format: format.name, options, single }) : '';
      const writing = async () => draft(to, await contentOf(input, format, options, single, tally));
      drafts.push(await about(name, writing, formatFlags.reword));
      for (const path of saved) drafts.push(await about(path, () => draft(path, textContent(text))));
      await about(name, () => drafts.forEach((each) => each.commit()));
    } finally {
      for (const each of drafts) each.discard();
    }
    if (process.stderr.isTTY && to !== '-')
      note(`Wrote ${single ? 'one message' : count(tally.rows, 'row')} to ${to}.`);
    for (const path of saved) note(`Saved the schema to ${path}.`);
    if (saved.length === 0 && !hasSchema(flags) && !described) {
      note(`Reading ${format.name} back needs the schema, which was not saved. Pass --save-schema FILE to keep it.`);
    }
  }

  /** A struct's bytes may hold other values than its source declares, such as the address of a string. */
  function adapt(schema: Schema): Schema {
    try {
      return format.codec(schema, options).schema;
    } catch {
      // Writing reports it, under the output's name.
      return schema;
    }
  }
  const adapts = format.name === 'csharp' && source.name !== 'csharp' && flags.rows === undefined;
  const repeatable = isFilePath(to);
  const importing = format.wantsTypes && (await truestImport(flags, context));
  await withInput(from, { ...flags, ...importing, repeatable, ...(adapts && { adapt }) }, context, write, given.in);
}
