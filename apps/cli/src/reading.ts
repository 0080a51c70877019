import { ByteloomError, Table, type Codec, type MemoryOptions, type Registry, type Schema } from '@byteloom/core';
import { limitsOf } from '@byteloom/core/plugin';
import type { Options } from './formats.js';
import { describesItself, schemaFor, type Narrow, type Request } from './input-schema.js';
import { arrayAt, startsObject } from './json-array.js';
import { nestedRows, requireList } from './nested-rows.js';
import { distinguishes, findMessage, MAX_PROBE, readMessage, type Message } from './single.js';

/** How an input's bytes become the rows that the user asked for. */
export interface Reading {
  /** The schema of a row, or of the one message. */
  readonly schema: Schema;
  readonly message: Message | undefined;
  /** Set if the rows are just what this codec reads from the bytes, so that a caller may decode them its own way. */
  readonly direct: { readonly codec: Codec; readonly options: Options } | undefined;
  batches(chunks: AsyncIterable<Uint8Array>, batchRows: number, memory?: MemoryOptions): AsyncIterable<Table>;
  /** What to add to the text of a fault in the rows. */
  adviceFor(error: unknown): string;
}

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

/** Finds an input's schema, and whether it holds one message or a table. */
export async function planReading(request: Request, registry: Registry): Promise<Reading> {
  const { source, format, flags } = request;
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
  return {
    schema: list?.item ?? message?.schema ?? codec.schema,
    message: list ? undefined : message,
    direct: list || message ? undefined : { codec, options },
    async *batches(chunks, batchRows, memory) {
      const tables = (into?: MemoryOptions) => codec.decodeStream(narrow?.(chunks) ?? chunks, { ...into, batchRows });
      if (list && !narrow) yield* nestedRows(list, message ? [[message.value]] : tables(), batchRows, memory);
      else if (message) yield Table.fromRows(message.schema, [message.value], memory);
      else yield* tables(memory);
    },
    adviceFor: (error) => (mayBeSingle && isMisframed(error) ? ' If the input is one message, pass --single.' : ''),
  };
}
