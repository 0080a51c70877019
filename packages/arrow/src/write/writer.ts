import type { Schema, Table } from '@byteloom/core';
import { SHARE, viewOf } from '@byteloom/core/plugin';
import { tableToIPC, type Table as FlechetteTable } from '@uwdata/flechette';
import type { ArrowSchema } from '../arrays.js';
import { FlatTable } from '../ipc/flatbuffer.js';
import { MAGIC, writeFooter, type Block } from '../ipc/footer.js';
import { DICTIONARY, RECORDS } from '../ipc/frame.js';
import type { TypeOptions } from '../options.js';
import { flechetteTable, writeFirst } from './batches.js';

/** A reader holds one record batch at a time, so a larger table is written as several. */
const MAX_BATCH_BYTES = 2 ** 26;

function* batchesOf(table: Table): Generator<Table> {
  const size = table[SHARE]().memory.reduce((sum, view) => sum + view.byteLength, 0);
  if (size <= MAX_BATCH_BYTES || table.length === 1) return yield table;
  const half = Math.ceil(table.length / 2);
  yield* batchesOf(table.slice(0, half));
  yield* batchesOf(table.slice(half));
}

const sizeOf = (pieces: Uint8Array[]) => pieces.reduce((sum, { length }) => sum + length, 0);

interface Message {
  readonly kind: number;
  readonly isDelta: boolean;
  readonly sizes: [metadata: number, body: number];
  readonly pieces: Uint8Array[];
}

/** The messages that flechette writes for a table, without joining their pieces. */
function* messagesOf(table: FlechetteTable): Generator<Message> {
  const all: Uint8Array[] = [];
  const write = (bytes: Uint8Array) => void (bytes.length > 0 && all.push(bytes));
  const sink = { write, pad: (size: number) => write(new Uint8Array(size)), finish: () => null };
  tableToIPC(table, { format: 'stream', sink });
  // The last piece is the end marker.
  for (let at = 0, start = 0; at < all.length - 1; start = at) {
    const root = FlatTable.root(all[at]!.subarray(8));
    const sizes: Message['sizes'] = [8 + viewOf(all[at]!).getInt32(4, true), root.integer(3, 8)];
    for (let left = sizes[0] + sizes[1]; left > 0;) left -= all[at++]!.length;
    const kind = root.integer(1, 1);
    const isDelta = kind === DICTIONARY && root.table(2)!.integer(2, 1) !== 0;
    yield { kind, isDelta, sizes, pieces: all.slice(start, at) };
  }
}

/** Writes an IPC file or stream table by table. The pieces are views of the tables' memory. */
export class IpcWriter {
  #head: { schema: ArrowSchema; message: Uint8Array } | undefined;
  #position = 0;
  #rows = 0;
  readonly #dictionaries: Block[] = [];
  readonly #records: Block[] = [];

  constructor(
    private readonly schema: Schema,
    private readonly options: TypeOptions & { isFile: boolean; maxDepth: number },
  ) {}

  get rows(): number {
    return this.#rows;
  }

  write(table?: Table): Uint8Array[] {
    const { isFile, maxDepth } = this.options;
    const prepare = (schema: ArrowSchema) => {
      let firstRow = this.#rows;
      const batches = Array.from(table?.length ? batchesOf(table) : [], (batch) =>
        flechetteTable(schema, batch, { maxDepth, firstRow: (firstRow += batch.length) - batch.length }),
      );
      return { schema, batches };
    };
    const { schema, batches } = this.#head
      ? prepare(this.#head.schema)
      : writeFirst(this.schema, table, this.options, prepare);

    const pieces: Uint8Array[] = [];
    if (!this.#head) {
      const message = tableToIPC(flechetteTable(schema, undefined, { maxDepth, firstRow: 0 }), {})!.subarray(0, -8);
      this.#head = { schema, message };
      pieces.push(Uint8Array.from(isFile ? [...MAGIC, 0, 0] : []), message);
      this.#position = sizeOf(pieces);
    }
    for (const batch of batches) {
      for (const { kind, isDelta, sizes, pieces: message } of messagesOf(batch)) {
        // A dictionary is given once, before the first batch, and only extended after that.
        if (kind !== RECORDS && !isDelta && (kind !== DICTIONARY || this.#rows > 0)) continue;
        if (isFile) (kind === RECORDS ? this.#records : this.#dictionaries).push([this.#position, ...sizes]);
        this.#position += sizeOf(message);
        for (const piece of message) pieces.push(piece);
      }
      this.#rows += batch.numRows;
    }
    return pieces;
  }

  finish(): Uint8Array[] {
    const pieces = [...this.write(), Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0)];
    return this.options.isFile
      ? [...pieces, writeFooter(this.#head!.message, this.#dictionaries, this.#records)]
      : pieces;
  }
}
