import { ByteloomError, type Limits } from '@byteloom/core';
import { atOffset, checkValueBytes, PendingBytes, viewOf } from '@byteloom/core/plugin';
import { Type, Version, type DataType } from '@uwdata/flechette';
import { Budget, childrenOf, type ArrowSchema } from '../arrays.js';
import { FlatTable, malformed } from './flatbuffer.js';
import { hasMagic, readFooter } from './footer.js';
import { readRecordBatch, type Dictionaries, type Message, type RecordBatch } from './record-batch.js';
import { readSchema } from './schema.js';

const [SCHEMA, DICTIONARY, RECORDS] = [1, 2, 3];

/** The message at the start of `bytes`, with its size. Until it is all there, only the size needed so far. */
function frame(bytes: Uint8Array): { size: number; message?: Message } {
  const view = viewOf(bytes);
  // Before Arrow 0.15 there was no marker in front of the length.
  const start = bytes.length >= 4 && view.getInt32(0, true) === -1 ? 8 : 4;
  if (bytes.length < start) return { size: start };
  const end = start + view.getUint32(start - 4, true);
  if (end === start || end > bytes.length) return { size: end };
  const root = FlatTable.root(bytes.subarray(start, end));
  const [version, header, size] = [root.integer(0, 2), root.table(2), end + root.integer(3, 8)];
  if (!header || size < end) throw malformed('this is not an Arrow message');
  if (version < Version.V4 || version > Version.V5) {
    throw new ByteloomError('unsupported', `the metadata is version ${version + 1}, and this release reads 4 and 5`);
  }
  if (size > bytes.length) return { size };
  return { size, message: { version, kind: root.integer(1, 1), header, body: bytes.subarray(end, size) } };
}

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

  /** The batches that the pending bytes complete, each valid until the next. A schema yields nothing. */
  *drain(ended: boolean): Generator<{ batch: RecordBatch; budget: Budget } | undefined, void> {
    const { pending } = this;
    if (this.#state === 'start') {
      if (pending.bytes.length < 8 && !ended) return;
      this.#state = this.#identify(pending.bytes);
      if (this.#state === 'file') pending.consume(8);
    }
    while (this.#state === 'stream' || this.#state === 'file') {
      const { bytes, offset } = pending;
      if (this.#state === 'file') {
        if (bytes.length < 4 && !ended) return;
        // Some writers pad the start of a file to 64 bytes.
        if (offset < 64 && !this.schema && bytes.length >= 4 && viewOf(bytes).getInt32(0) === 0) {
          pending.consume(4);
          continue;
        }
        if (bytes.length < 4 || viewOf(bytes).getInt32(0) !== -1) this.#state = 'footer';
        if (this.#state === 'footer') break;
      } else if (bytes.length === 0 && this.schema) return;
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
      if (ended) yield* this.#readByFooter();
      else checkValueBytes(this.limits, pending.bytes.length, pending.offset);
    } else if (!this.schema) throw malformed('the Arrow stream has no schema', 0);
    else if (pending.bytes.length > 0) throw malformed('more bytes follow the end of the Arrow stream', pending.offset);
  }

  #identify(bytes: Uint8Array): 'file' | 'stream' {
    if (hasMagic(bytes)) return 'file';
    const other = { PAR1: 'a Parquet file', FEA1: 'a Feather 1 file' }[String.fromCharCode(...bytes.subarray(0, 4))];
    // A stream starts with the marker or, if old, with the length of its schema, which is far below 16 MiB.
    if (!other && (bytes.length < 4 || bytes[3] === 0 || viewOf(bytes).getInt32(0) === -1)) return 'stream';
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

  #take(message: Message, offset: number): { batch: RecordBatch; budget: Budget } | undefined {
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

  *#readByFooter(): Generator<{ batch: RecordBatch; budget: Budget } | undefined, void> {
    const { bytes, offset: base } = this.pending;
    const { schema, dictionaries, records } = this.#at(base, () => readFooter(bytes, base + bytes.length));
    const unread = [...dictionaries.filter((offset) => offset >= base), ...records.slice(this.#seen.length)];
    const wrong = () => malformed('the footer does not match the record batches of the file', base);
    if (!schema || this.#seen.some((offset, index) => offset !== records[index])) throw wrong();
    if (new Set(unread).size < unread.length) throw wrong();
    if (!this.schema) yield this.#at(base, () => this.#setSchema(schema));
    for (const offset of unread) {
      const { message } = offset < base ? {} : this.#at(offset, () => frame(bytes.subarray(offset - base)));
      if (!message) throw wrong();
      yield this.#at(offset, () => this.#take(message, offset));
    }
  }
}
