import { isByteInput, toBytes, type ByteInput } from '../bytes/input.js';
import { atLine, ByteloomError, checkCount, describe, shiftOffset, withinRow } from '../errors.js';
import { asLimit, type Limits } from '../limits.js';
import { checkOptionNames } from '../near-miss.js';
import type { Schema } from '../schema/types.js';
import { childFields, columnLayout, project, rootSchema } from '../table/layout.js';
import { TableBuilder } from '../table/table-builder.js';
import { Table } from '../table/table.js';
import type { RowsReader } from './decode-rows.js';
import { checkEnd } from './decode.js';
import type { StreamInput, StreamOptions } from './format.js';
import type { Plan } from './plan.js';
import { WireReader } from './wire-io.js';
import type { Splitter } from './wire.js';

/** The items of any kind of stream. Stopping early cancels a web stream, as it does a Node stream. */
export async function* itemsOf<T>(stream: StreamInput<T>): AsyncGenerator<T, void> {
  const source = Object(stream) as StreamInput<T>;
  if (
    typeof stream !== 'object' ||
    !('getReader' in source || Symbol.asyncIterator in source || Symbol.iterator in source)
  ) {
    throw new ByteloomError('argument', `expected an iterable or a stream, found ${describe(stream)}`);
  }
  if (source instanceof Table) return yield source as T;
  if (!('getReader' in source)) return yield* source;
  const reader = source.getReader();
  let suspended = false;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      suspended = true;
      yield next.value as T;
      suspended = false;
    }
  } finally {
    if (suspended) await reader.cancel();
    reader.releaseLock();
  }
}

/** The chunks of any kind of byte stream, or one buffer as a single chunk. A chunk is valid until the next. */
export async function* chunksOf(stream: StreamInput<ByteInput>): AsyncGenerator<Uint8Array, void> {
  if (isByteInput(stream)) return yield toBytes(stream);
  for await (const chunk of itemsOf(stream)) yield toBytes(chunk);
}

export const TABLE_OPTIONS = ['columns', 'shared', 'allocate'];
const STREAM_OPTIONS = /* @__PURE__ */ TABLE_OPTIONS.concat('batchRows');

/** The most rows in one batch. It also refuses a slip in the name of any of a stream's options. */
export function batchRowsOf(options?: StreamOptions): number {
  checkOptionNames(options ?? undefined, STREAM_OPTIONS);
  return checkCount('batchRows', options?.batchRows ?? 65536, 1);
}

/** Refuses to wait for a streamed value of `size` bytes if that is over the limit. */
export function checkValueBytes({ maxValueBytes }: Limits, size: number, offset?: number): void {
  if (size <= maxValueBytes) return;
  const problem = `one value needs at least ${size} bytes, over the limit of ${maxValueBytes}`;
  throw new ByteloomError('limit', problem, { offset, advice: 'Raise maxValueBytes if it is meant to be this large.' });
}

/** The bytes of a stream that have arrived and are not yet consumed. */
export class PendingBytes {
  bytes: Uint8Array = new Uint8Array();
  /** Where `bytes` starts in the stream. */
  offset = 0;
  #store = new Uint8Array();
  /** The length of `bytes`, which reads as zero once they are detached. */
  #length = 0;

  /** Adds a chunk. It is only borrowed if nothing is pending, so call `keep` before asking for the next. */
  add(chunk: Uint8Array): void {
    if (this.#length === 0) this.bytes = chunk;
    else {
      const { length } = this.bytes;
      this.keep(chunk.length);
      this.#store.set(chunk, length);
      this.bytes = this.#store.subarray(0, length + chunk.length);
    }
    this.#length = this.bytes.length;
  }

  consume(length: number): void {
    // A borrowed chunk may have been detached while a batch was with the caller.
    this.bytes = length >= this.#length ? new Uint8Array() : toBytes(this.bytes).subarray(length);
    this.#length = this.bytes.length;
    this.offset += length;
  }

  /** Moves what is pending to the front of our own memory, as a producer may reuse its chunk. */
  keep(room = 0): void {
    const bytes = this.#length === 0 ? new Uint8Array() : toBytes(this.bytes);
    if (bytes.length + room > this.#store.length) this.#store = new Uint8Array(2 * bytes.length + room);
    else if (bytes.buffer === this.#store.buffer && bytes.byteOffset === 0) return;
    this.#store.set(bytes);
    this.bytes = this.#store.subarray(0, bytes.length);
  }
}

/** How far a stream has come, at the end of a row. It is plain data, so another thread can go on from it. */
export interface StreamPlace {
  offset: number;
  rows: number;
  /** How many more rows a header has announced. */
  owed?: number | undefined;
  /** How many line breaks lie before `offset`, in a text format that counts them. */
  lines?: number | undefined;
  /** The reader's `state`. */
  state?: unknown;
}

/** Turns pending bytes into tables: the adapter finds whole rows, and they are read as `decodeTable` reads them. */
export class BatchReader {
  readonly pending = new PendingBytes();
  readonly #maxRows: number;

  constructor(
    private readonly plan: Plan,
    private readonly readRows: RowsReader,
    private readonly options: StreamOptions | undefined,
    private readonly split: Splitter,
    private readonly place: StreamPlace = { offset: 0, rows: 0 },
  ) {
    this.#maxRows = batchRowsOf(options);
  }

  *drain(ended: boolean): Generator<Table, void> {
    const { pending, place } = this;
    const [{ settings, wire }, maxRows] = [this.plan, this.#maxRows];
    try {
      for (;;) {
        const piece = this.#atNextRow(() => this.split(new WireReader(pending.bytes, settings), maxRows, ended));
        if (!piece) break;
        const reader = new WireReader(piece.bytes ?? pending.bytes.subarray(0, piece.end), settings);
        Object.assign(reader, { position: piece.bytes ? 0 : piece.start, state: place.state });
        // Counted now, as the chunk may be detached while a batch is with the caller.
        const lines = wire.lineBreaks?.(pending.bytes, piece.end);
        for (let left = piece.count; left > 0; left -= maxRows) yield* this.#batch(reader, Math.min(left, maxRows));
        if (piece.count > 0) checkEnd(reader);
        place.state = reader.state;
        place.offset += piece.end;
        if (lines) place.lines = (place.lines ?? 0) + lines;
        pending.consume(piece.end);
      }
      const { length } = pending.bytes;
      this.#atNextRow(() => checkValueBytes(settings, length, 0));
      if (!ended || length === 0) return;
      const problem = `the stream ended inside a value, after ${length} of its bytes`;
      throw withinRow(new ByteloomError('truncated', problem, { offset: length }), place.rows);
    } catch (error) {
      const breaksBefore = (at: number) => (place.lines ?? 0) + wire.lineBreaks!(pending.bytes, at);
      throw shiftOffset(asLimit(wire.lineBreaks ? atLine(error, breaksBefore) : error), place.offset);
    }
  }

  #atNextRow<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      const located = !(error instanceof ByteloomError) || error.path?.startsWith('rows[');
      throw located ? error : withinRow(error, this.place.rows);
    }
  }

  *#batch(reader: WireReader, count: number): Generator<Table, void> {
    const table = new TableBuilder(this.plan.schema, this.options);
    try {
      this.readRows(reader, table, count, this.place.rows);
    } finally {
      // The rows before a fault are delivered too, so that what arrives does not depend on the chunking.
      if (table.length > 0) yield table.finishLast();
      this.place.rows += table.length;
    }
  }
}

/** By default wide rows come in shorter batches, so that a few bytes of sparse input cannot claim gigabytes. */
const MAX_BATCH_CELLS = 2 ** 22;

function defaultBatchRows(row: Schema): number {
  const open = [rootSchema(row)];
  // Types that reuse one another may have more columns than can be counted, and then have no table either.
  for (let k = 0; k < open.length && open.length < 2 ** 17; k++) {
    if (columnLayout(open[k]!) === 'struct') for (const { type } of childFields(open[k]!)) open.push(type);
  }
  return Math.min(batchRowsOf(), Math.ceil(MAX_BATCH_CELLS / Math.max(open.length - 1, 1)));
}

export async function* readBatches(
  plan: Plan,
  readRows: RowsReader,
  stream: StreamInput<ByteInput>,
  options: StreamOptions | undefined,
): AsyncGenerator<Table, void> {
  const batchRows = options?.batchRows ?? defaultBatchRows(project(plan.schema, options?.columns));
  const batches = new BatchReader(plan, readRows, { ...options, batchRows }, plan.wire.splitter());
  const { pending } = batches;
  for await (const chunk of chunksOf(stream)) {
    pending.add(chunk);
    // The allocator may grow a WebAssembly memory that also holds the chunk, which would detach it.
    if (options?.allocate) pending.keep();
    yield* batches.drain(false);
    pending.keep();
  }
  yield* batches.drain(true);
}
