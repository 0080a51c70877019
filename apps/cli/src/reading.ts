import { ByteloomError, Table, type Codec, type MemoryOptions, type Registry, type Schema } from '@byteloom/core';
import { hintsOf, limitsOf } from '@byteloom/core/plugin';
import type { Options } from './built-in.js';
import { describesItself, schemaFor, type Narrowing, type Request } from './input-schema.js';
import { arrayAt, firstArrayOn, startsObject } from './json-array.js';
import { gatherFields, messageParts } from './message-parts.js';
import { numberedFields, repeatedRecord, type NumberedField } from './message-shape.js';
import { findList, nestedRows, requireList, type NestedList } from './nested-rows.js';
import { isWithin, pathOf, reshaping } from './reshape.js';
import { distinguishes, findMessage, holdsOneMessage, MAX_PROBE, readMessage, type Message } from './single.js';
import { wrapperField } from './wrapper-field.js';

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

/** A row with lists in it may be large, and may become many. */
const MAX_OUTER_ROWS = 1024;

const NO_ADVICE = () => '';

const withRowsIn = (fieldNumber: number, options: Options): Options => ({
  ...options,
  framing: 'repeated',
  fieldNumber,
});

/** A message is read whole, but the rows inside a large JSON object, such as GeoJSON, can be streamed. */
async function narrowing({ source, format, flags: { rows } }: Request): Promise<Narrowing | undefined> {
  if (rows === undefined || format.name !== 'json') return undefined;
  const file = await source.file();
  if (file.size <= MAX_PROBE || !startsObject(await file.bytes(0, 256))) return undefined;
  const path = await firstArrayOn(file, rows);
  return { path, narrow: (chunks) => arrayAt(chunks, path) };
}

/** The faults that come of reading one message as rows. */
const isMisframed = (error: unknown) =>
  error instanceof ByteloomError && ['truncated', 'malformed', 'mismatch'].includes(error.code);

/** What is left of a list's path inside the items of a list on that path. */
function inside(list: NestedList, outer: NestedList): NestedList | undefined {
  return list.path.length > outer.path.length ? { ...list, path: list.path.slice(outer.path.length) } : undefined;
}

/** A table, a batch at a time. */
function tableReading({ format, flags }: Request, row: Schema, options: Options, list?: NestedList): Reading {
  const codec = format.codec(row, options);
  const reshaped = reshaping(codec.schema, list, flags);
  const isNested = list !== undefined || pathOf(flags) !== undefined;
  return {
    schema: reshaped.schema,
    message: undefined,
    direct: reshaped.isIdle ? { codec, options } : undefined,
    batches(chunks, batchRows, memory) {
      const outerRows = isNested ? Math.min(batchRows, MAX_OUTER_ROWS) : batchRows;
      const rows = codec.decodeStream(chunks, { ...(!list && memory), batchRows: outerRows, columns: reshaped.needs });
      return reshaped.isIdle
        ? rows
        : reshaped.batches(list ? nestedRows(list, rows, batchRows, memory) : rows, batchRows);
    },
    adviceFor: NO_ADVICE,
  };
}

/** One message that has been read whole. It stays one unless rows are made of a list in it. */
function messageReading({ flags }: Request, message: Message, list?: NestedList): Reading {
  const reshaped = reshaping(message.schema, list, flags);
  const { schema, isIdle } = reshaped;
  const asTable = (memory?: MemoryOptions) => Table.fromRows(message.schema, [message.value], memory);
  const isOne = !list && pathOf(flags) === undefined;
  return {
    schema,
    message: !isOne ? undefined : isIdle ? message : { schema, value: reshaped.table(asTable()).get(0) },
    direct: undefined,
    batches: (_, batchRows, memory) =>
      reshaped.batches(list ? nestedRows(list, [[message.value]], batchRows, memory) : [asTable(memory)], batchRows),
    adviceFor: NO_ADVICE,
  };
}

/** One protobuf message, flattened along its repeated field `outer` without ever being whole. */
async function partsReading(request: Request, row: Schema, options: Options, outer: NumberedField): Promise<Reading> {
  const { format, flags, source } = request;
  const codec = format.codec(row, withRowsIn(1, options));
  const reshaped = reshaping(row, undefined, flags);
  const { needs: columns } = reshaped;
  const maxBytes = limitsOf(options).maxValueBytes;
  const fields = numberedFields(row);
  const chosen = fields.filter(({ name }) => columns?.includes(name));
  const chosenOneofs = new Set<unknown>(chosen.flatMap(({ type }) => hintsOf(type, 'protobuf').oneof ?? []));
  // A later member of a oneof clears an earlier one, even if it is not a column.
  const isNeeded = ({ name, type }: NumberedField) => {
    const { required, oneof } = hintsOf(type, 'protobuf');
    return (columns?.includes(name) ?? true) || required || chosenOneofs.has(oneof);
  };
  const numbers = fields.flatMap((field) => (field.number !== outer.number && isNeeded(field) ? field.number : []));
  // Fields come in any order, so those that every row repeats are found first.
  const others =
    numbers.length > 0 ? await gatherFields(await source.file(), new Set(numbers), maxBytes) : new Uint8Array();
  return {
    schema: reshaped.schema,
    message: undefined,
    direct: undefined,
    batches: (chunks, batchRows, memory) =>
      reshaped.batches(messageParts(chunks, outer, others, { codec, columns, maxBytes, memory }), batchRows),
    adviceFor: NO_ADVICE,
  };
}

/** Finds an input's schema, whether it holds one message or a table, and where in it the rows are. */
export async function planReading(request: Request, registry: Registry): Promise<Reading> {
  const { source, format, flags } = request;
  const narrowed = await narrowing(request);
  const { schema, written, types } = await schemaFor(request, registry, narrowed);
  const options = { ...written?.options, ...request.options };
  const list = flags.rows === undefined ? undefined : requireList(schema, flags.rows);
  if (narrowed) {
    const outer = requireList(schema, narrowed.path);
    const reading = tableReading(request, outer.item, options, inside(list!, outer));
    return {
      ...reading,
      direct: undefined,
      batches: (chunks, ...rest) => reading.batches(narrowed.narrow(chunks), ...rest),
    };
  }

  const codecOf = (type: Schema) => format.codec(type, options);
  const isProtobuf = format.name === 'protobuf';
  const path = flags.rows ?? pathOf(flags);
  // To say how rows are framed is to say that there are rows.
  let single = flags.single ?? ('framing' in request.options ? false : written?.single);
  const isOpen = isProtobuf && !single && !('fieldNumber' in options) && (options.framing ?? 'repeated') === 'repeated';
  const wrapper = isOpen && types ? await wrapperField(codecOf(schema), types, source, single === false) : undefined;
  if (wrapper) options.fieldNumber = wrapper.number;
  if (wrapper?.isTable) single = false;

  const codec = codecOf(schema);
  const selfDescribing = describesItself(format);
  const rowsField = isProtobuf ? ((options.fieldNumber as number | undefined) ?? 1) : undefined;
  const maxBytes = limitsOf(options).maxValueBytes;
  const probe = { codec, source, selfDescribing, maxBytes, rowsField, mustKnow: path !== undefined };
  const leadsTo = (field: NumberedField) => repeatedRecord(field) && isWithin(path!, field.name);
  const outer = isProtobuf && path !== undefined ? numberedFields(schema).find(leadsTo) : undefined;
  if (outer && (single ??= (await holdsOneMessage(probe, outer.number)) || undefined)) {
    if (!list) return partsReading(request, schema, options, outer);
    const inField = withRowsIn(outer.number, options);
    return tableReading(request, repeatedRecord(outer)!, inField, inside(list, findList(schema, outer.name)!));
  }

  let message: Message | undefined;
  if (single) message = await readMessage(probe, selfDescribing && !flags.schema ? codecOf : undefined);
  else if (single === undefined && !outer && !(path !== undefined && selfDescribing))
    message = await findMessage(probe);
  if (message) return messageReading(request, message, list);

  wrapper?.tell();
  const mayBeSingle = single === undefined && !selfDescribing && distinguishes(codec);
  const advice = ' If the input is one message, pass --single.';
  const adviceFor = (error: unknown) => (mayBeSingle && isMisframed(error) ? advice : '');
  return { ...tableReading(request, schema, options, list), adviceFor };
}
