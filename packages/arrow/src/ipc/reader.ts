import { ByteloomError, type ByteInput, type Limits, type StreamInput } from '@byteloom/core';
import { atOffset, checkValueBytes, chunksOf, PendingBytes, viewOf } from '@byteloom/core/plugin';
import { Type, type DataType } from '@uwdata/flechette';
import { Budget, childrenOf, type ArrowSchema } from '../arrays.js';
import { malformed, type FlatTable } from './flatbuffer.js';
import { footerSize, hasMagic, readFooter, TRAILER } from './footer.js';
import { BARE_SCHEMA_BYTES, bareSchema, DICTIONARY, frame, hasMarker, RECORDS, SCHEMA } from './frame.js';
import { readRecordBatch, type Dictionaries, type Message, type RecordBatch } from './record-batch.js';
import { readSchema } from './schema.js';

type Range = [start: number, end: number];

const isBlob = (source: unknown): source is Blob =>
  typeof (source as Blob)?.size === 'number' && typeof (source as Blob).slice === 'function';

const rangeOf = async (blob: Blob, range: Range) => new Uint8Array(await blob.slice(...range).arrayBuffer());

/** A record batch with what it may expand to, or nothing for a schema or a dictionary. */
export type Found = { batch: RecordBatch; budget: Budget } | undefined;

/**
 * Reads an IPC file or stream from front to back. Some files cannot be read that way: they have their schema
 * only in the footer, or a dictionary after its use. From such a point on, the bytes wait for the footer.
 */
export class IpcReader {
  schema: ArrowSchema | undefined;
  readonly pending = new PendingBytes();
  #state: 'start' | 'stream' | 'file' | 'footer' | 'done' = 'start';
  readonly #dictionaries: Dictionaries = new Map();
  readonly #dictionaryTypes = new Map<number, DataType>();
  /** Where each record batch of a file started, to hold against its footer. */
  readonly #seen: number[] = [];

  /** Without `budget`, each batch has one of its own, as a stream has no size. */
  constructor(
    private readonly limits: Limits,
    private readonly budget?: Budget,
  ) {}

  /** The batches that the pending bytes complete, each valid until the next. */
  *drain(ended: boolean): Generator<Found, void> {
    const { pending } = this;
    if (this.#state === 'start') {
      if (pending.bytes.length < 8 && !ended) return;
      this.#state = this.#identify(pending.bytes);
      if (this.#state === 'file') pending.consume(8);
    }
    while (this.#state === 'stream' || this.#state === 'file') {
      const { bytes, offset } = pending;
      if (this.#state === 'file' && !hasMarker(bytes)) {
        if (bytes.length < 4 && !ended) return;
        if (this.schema || bytes.length < 4) this.#state = 'footer';
        // Some writers pad the start of a file to 64 bytes.
        else if (offset < 64 && viewOf(bytes).getInt32(0) === 0) pending.consume(4);
        else {
          const bare = bareSchema(bytes, this.limits.maxDepth);
          if (!bare && !ended && bytes.length < BARE_SCHEMA_BYTES + 4) return;
          if (bare) yield this.#setSchema(bare.header);
          else this.#state = 'footer';
          pending.consume(bare?.size ?? 0);
        }
        continue;
      }
      if (bytes.length === 0 && this.schema) return;
      const { size, message } = this.#at(offset, () => frame(bytes));
      if (size > bytes.length) {
        if (!ended) return checkValueBytes(this.limits, size, offset);
        const problem = `the Arrow data ends inside a message, after ${bytes.length} of at least ${size} bytes`;
        throw new ByteloomError('truncated', problem, { offset: offset + bytes.length });
      }
      if (this.#state === 'file' && (!message || !this.#isReady(message))) this.#state = 'footer';
      else {
        if (message) yield this.#at(offset, () => this.#take(message, offset));
        else this.#state = 'done';
        pending.consume(size);
      }
    }
    if (this.#state === 'footer') {
      if (ended) yield* this.#readRest();
      else checkValueBytes(this.limits, pending.bytes.length, pending.offset);
    } else if (!this.schema) throw malformed('the Arrow stream has no schema', 0);
    else if (pending.bytes.length > 0) throw malformed('more bytes follow the end of the Arrow stream', pending.offset);
  }

  #identify(bytes: Uint8Array): 'file' | 'stream' {
    if (bytes.length < 8) {
      throw new ByteloomError('truncated', `${bytes.length} bytes are too few for Arrow data`, {
        offset: bytes.length,
      });
    }
    if (hasMagic(bytes)) return 'file';
    const other = { PAR1: 'a Parquet file', FEA1: 'a Feather 1 file' }[String.fromCharCode(...bytes.subarray(0, 4))];
    // A stream starts with the marker or, if old, with the length of its schema, which is far below 16 MiB.
    if (!other && (bytes[3] === 0 || hasMarker(bytes))) return 'stream';
    throw malformed(`this is ${other ? `${other}, ` : ''}not an Arrow IPC file or stream`, 0);
  }

  #at<T>(offset: number, step: () => T): T {
    try {
      return step();
    } catch (error) {
      throw atOffset(error, offset);
    }
  }

  #isReady({ kind }: Message): boolean {
    if (!this.schema) return kind === SCHEMA;
    return kind !== RECORDS || this.#dictionaries.size === this.#dictionaryTypes.size;
  }

  #setSchema(header: FlatTable): undefined {
    const visit = (type: DataType): void => {
      if (type.typeId !== Type.Dictionary) return childrenOf(type).forEach((child) => visit(child.type));
      this.#dictionaryTypes.set(type.id, type.dictionary);
      visit(type.dictionary);
    };
    this.schema = readSchema(header, this.limits.maxDepth);
    for (const { type } of this.schema.fields) visit(type);
  }

  #take(message: Message, offset: number): Found {
    const { kind, header, body } = message;
    const budget = this.budget ?? new Budget(this.limits.maxDecompressedBytes);
    if (!this.schema && kind === SCHEMA) return this.#setSchema(header);
    if (!this.schema) throw malformed('the Arrow stream does not start with a schema');
    if (kind === RECORDS) {
      if (this.#state === 'file') this.#seen.push(offset);
      const types = this.schema.fields.map(({ type }) => type);
      return { batch: readRecordBatch(message, types, this.#dictionaries, budget), budget };
    }
    if (kind !== DICTIONARY) throw malformed(`expected a record batch or a dictionary, found message type ${kind}`);
    const id = header.integer(0, 8);
    const [type, data] = [this.#dictionaryTypes.get(id), header.table(1)];
    if (!type || !data) throw malformed(`no column uses dictionary ${id}`);
    // A dictionary outlives the chunk it came in.
    const own = { ...message, header: data, body: body.slice() };
    const values = readRecordBatch(own, [type], this.#dictionaries, budget).column(0);
    const before = header.integer(2, 1) ? this.#dictionaries.get(id)?.data : [];
    if (!before) throw malformed(`dictionary ${id} is extended before it is given`);
    this.#dictionaries.set(id, { data: [...before, values] });
  }

  /** The messages that the footer lists from `base` on. The caller answers each range with the file's bytes. */
  *#byFooter(base: number, size: number): Generator<Found | Range, void, Uint8Array> {
    const tail = yield [Math.max(base, size - TRAILER), size];
    const start = size - TRAILER - footerSize(tail, size - base, size);
    const footer = yield [start, size - TRAILER];
    const { schema, dictionaries, records } = this.#at(start, () => readFooter(footer));
    const unread = [...dictionaries.filter((offset) => offset >= base), ...records.slice(this.#seen.length)];
    const wrong = () => malformed('the footer does not match the record batches of the file', start);
    if (!schema || this.#seen.some((offset, index) => offset !== records[index])) throw wrong();
    if (new Set(unread).size < unread.length) throw wrong();
    let covered = this.schema || unread.length > 0 ? base : start;
    if (!this.schema) yield this.#at(start, () => this.#setSchema(schema));
    for (const offset of unread) {
      let framed: ReturnType<typeof frame> = { size: 8 };
      for (let had = 0; !framed.message;) {
        if (framed.size <= had || offset < base || offset + framed.size > start) throw wrong();
        const bytes = yield [offset, offset + (had = framed.size)];
        framed = this.#at(offset, () => frame(bytes));
      }
      yield this.#at(offset, () => this.#take(framed.message!, offset));
      covered = Math.max(covered, offset + framed.size);
    }
    // More than an end marker and padding would be rows that go unread, as when files are joined end to end.
    if (start - covered > 72) throw wrong();
  }

  *#readRest(): Generator<Found, void> {
    const { bytes, offset } = this.pending;
    const steps = this.#byFooter(offset, offset + bytes.length);
    for (let step = steps.next(); !step.done;) {
      const { value } = step;
      if (!Array.isArray(value)) yield value;
      step = Array.isArray(value) ? steps.next(bytes.subarray(value[0] - offset, value[1] - offset)) : steps.next();
    }
  }

  /** Reads any source. A Blob's footer comes first, so that no kind of file has to wait in memory. */
  async *read(source: StreamInput<ByteInput> | Blob): AsyncGenerator<Found, void> {
    if (!isBlob(source) || !hasMagic(await rangeOf(source, [0, 8]))) {
      for await (const chunk of chunksOf(isBlob(source) ? source.stream() : source)) {
        this.pending.add(chunk);
        yield* this.drain(false);
        this.pending.keep();
      }
      return yield* this.drain(true);
    }
    const steps = this.#byFooter(8, source.size);
    for (let step = steps.next(); !step.done;) {
      const { value } = step;
      if (Array.isArray(value)) checkValueBytes(this.limits, value[1] - value[0], value[0]);
      else yield value;
      step = Array.isArray(value) ? steps.next(await rangeOf(source, value)) : steps.next();
    }
  }
}
