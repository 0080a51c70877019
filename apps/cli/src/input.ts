import { ByteloomError, Table, type Format, type MemoryOptions, type Registry, type Schema } from '@byteloom/core';
import { limitsOf } from '@byteloom/core/plugin';
import type { FormatFlags } from './flags.js';
import { formatFor, type Options } from './formats.js';
import { describesItself, schemaFor, type InputFlags, type Narrow, type Request } from './input-schema.js';
import { Source } from './io/source.js';
import { arrayAt, startsObject } from './json-array.js';
import { about, inFile } from './messages.js';
import { nestedRows, requireList } from './nested-rows.js';
import { distinguishes, findMessage, MAX_PROBE, readMessage, type Message } from './single.js';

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

export const inputFormat = (path: string, { from }: InputFlags, { registry }: Context): Promise<Format> =>
  about(inputName(path), () => formatFor(registry, path, from, '--from'));

/** A message is read whole, but the rows inside a large JSON object, such as GeoJSON, can be streamed. */
async function narrowing({ source, format, flags: { rows } }: Request): Promise<Narrow | undefined> {
  if (rows === undefined || format.name !== 'json') return undefined;
  const file = await source.file();
  return file.size > MAX_PROBE && startsObject(await file.bytes(0, 256))
    ? (chunks) => arrayAt(chunks, rows)
    : undefined;
}

/** The faults that come of reading one message as rows. */
const isMisframed = (error: unknown) =>
  error instanceof ByteloomError && ['truncated', 'malformed', 'mismatch'].includes(error.code);

async function open(request: Request, { registry, formatFlags }: Context): Promise<Input> {
  const { path, source, format, flags } = request;
  const narrow = await narrowing(request);
  const { schema, written } = await schemaFor(request, registry, narrow);
  const options = { ...written?.options, ...request.options };
  const codecOf = (type: Schema) => format.codec(type, options);
  const list = flags.rows === undefined ? undefined : requireList(schema, flags.rows);
  const codec = codecOf(narrow ? list!.item : schema);

  // To say how rows are framed is to say that there are rows.
  const single = narrow ? false : (flags.single ?? ('framing' in request.options ? false : written?.single));
  const selfDescribing = describesItself(format);
  const probe = { codec, source, selfDescribing, maxBytes: limitsOf(options).maxValueBytes, mustKnow: !!list };
  let message: Message | undefined;
  if (single) message = await readMessage(probe, selfDescribing && !flags.schema ? codecOf : undefined);
  else if (single === undefined && !(list && selfDescribing)) message = await findMessage(probe);

  const mayBeSingle = single === undefined && !selfDescribing && !message && distinguishes(codec);

  async function* batches(activity: string, memory?: MemoryOptions): AsyncGenerator<Table> {
    const chunks = source.chunks(activity);
    const tables = (into?: MemoryOptions) =>
      codec.decodeStream(narrow?.(chunks) ?? chunks, { ...into, batchRows: BATCH_ROWS });
    try {
      if (list && !narrow) yield* nestedRows(list, message ? [[message.value]] : tables(), BATCH_ROWS, memory);
      else if (message) yield Table.fromRows(message.schema, [message.value], memory);
      else yield* tables(memory);
    } catch (error) {
      const advice = mayBeSingle && isMisframed(error) ? ' If the input is one message, pass --single.' : '';
      throw inFile(inputName(path), error, (text) => formatFlags.reword(text) + advice);
    }
  }
  return {
    format,
    schema: list?.item ?? message?.schema ?? codec.schema,
    message: list ? undefined : message,
    batches,
  };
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
  const options = { ...exact, ...(given ?? context.formatFlags.resolve({ in: format }).in) };
  const source = await about(inputName(path), () => Source.open(path));
  try {
    const opening = () => open({ path, source, format, flags, options }, context);
    return await use(await about(inputName(path), opening, context.formatFlags.reword));
  } finally {
    await source.close();
  }
}
