import type { Format, MemoryOptions, Registry, Schema, Table } from '@byteloom/core';
import type { FormatFlags } from './flags.js';
import { formatFor, type Options } from './formats.js';
import type { InputFlags, Narrow, Request } from './input-schema.js';
import { Source } from './io/source.js';
import { about, inFile } from './messages.js';
import { around } from './nested-rows.js';
import { planReading } from './reading.js';
import { namedFormat } from './schema-origin.js';
import type { Message } from './single.js';

export interface Context {
  readonly registry: Registry;
  readonly formatFlags: FormatFlags;
}

export interface Input {
  readonly format: Format;
  /** The schema of a row, or of the one message. */
  readonly schema: Schema;
  readonly message: Message | undefined;
  /** The rows, once. */
  batches(activity: string, memory?: MemoryOptions): AsyncGenerator<Table>;
}

/** Few enough that a batch of wide rows, and its text, stay small. */
const BATCH_ROWS = 16_384;

export const inputName = (path: string): string => (path === '-' ? 'standard input' : path);

export const inputFormat = (path: string, flags: InputFlags, { registry }: Context): Promise<Format> =>
  about(inputName(path), () => formatFor(registry, path, namedFormat(path, flags), '--from'));

async function open(request: Request, { registry, formatFlags }: Context): Promise<Input> {
  const { path, source, format } = request;
  const reading = await planReading(request, registry);
  async function* batches(activity: string, memory?: MemoryOptions): AsyncGenerator<Table> {
    try {
      yield* reading.batches(source.chunks(activity), BATCH_ROWS, memory);
    } catch (error) {
      throw inFile(inputName(path), error, (text) => formatFlags.reword(text) + reading.adviceFor(error));
    }
  }
  return { format, schema: reading.schema, message: reading.message, batches };
}

/** Opens an input for the length of `use`. */
export async function withInput<T>(
  path: string,
  flags: InputFlags,
  context: Context,
  use: (input: Input) => Promise<T>,
  given?: Options,
): Promise<T> {
  const format = await inputFormat(path, flags, context);
  const exact = format.options?.exactTime && { exactTime: true };
  const options: Options = { ...exact, ...(given ?? context.formatFlags.resolve({ in: format }).in) };
  const source = await about(inputName(path), () => Source.open(path));
  async function infer(narrow?: Narrow): Promise<Schema> {
    const file = (await source.file()).showing('Finding the schema:');
    if (narrow) return around(await format.inferStream!(narrow(file), options), flags.rows!);
    return format.inferStream ? format.inferStream(file, options) : format.infer!(await file.bytes(), options);
  }
  try {
    const opening = () => open({ path, source, format, flags, options, infer }, context);
    return await use(await about(inputName(path), opening, context.formatFlags.reword));
  } finally {
    await source.close();
  }
}
