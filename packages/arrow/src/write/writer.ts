import type { Schema, Table } from '@byteloom/core';
import { SHARE, viewOf } from '@byteloom/core/plugin';
import { tableToIPC, type Table as FlechetteTable } from '@uwdata/flechette';
import type { ArrowSchema } from '../arrays.js';
import { MAGIC, writeFooter, type Block } from '../ipc/footer.js';
import { arrowSchema, type Ticks } from '../types.js';
import { flechetteTable, withTicks } from './batches.js';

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

/** What flechette writes for a table, without joining it, and without the first `skip` bytes or the end marker. */
function piecesOf(table: FlechetteTable, skip: number): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  const write = (bytes: Uint8Array) => void ((skip -= bytes.length) < 0 && pieces.push(bytes));
  const sink = { write, pad: (size: number) => write(new Uint8Array(size)), finish: () => null };
  tableToIPC(table, { format: 'stream', sink });
  return pieces.slice(0, -1);
}

/** Writes an IPC file or stream table by table. The pieces are views of the tables' memory. */
export class IpcWriter {
  #head: { schema: ArrowSchema; message: Uint8Array } | undefined;
  #position = 0;
  #rows = 0;
  readonly #blocks: Block[] = [];

  constructor(
    private readonly schema: Schema,
    private readonly options: { isFile: boolean; ticks: Ticks | undefined; maxDepth: number },
  ) {}

  get rows(): number {
    return this.#rows;
  }

  write(table?: Table): Uint8Array[] {
    const { isFile, ticks, maxDepth } = this.options;
    const prepare = (schema: ArrowSchema) => {
      let firstRow = this.#rows;
      const batches = Array.from(table?.length ? batchesOf(table) : [], (batch) =>
        flechetteTable(schema, batch, { maxDepth, firstRow: (firstRow += batch.length) - batch.length }),
      );
      return { schema, batches };
    };
    const { schema, batches } = this.#head
      ? prepare(this.#head.schema)
      : withTicks(ticks, (choice) => prepare(arrowSchema(this.schema, choice)));

    const pieces: Uint8Array[] = [];
    if (!this.#head) {
      const message = tableToIPC(flechetteTable(schema, undefined, { maxDepth, firstRow: 0 }), {})!.subarray(0, -8);
      this.#head = { schema, message };
      pieces.push(Uint8Array.from(isFile ? [...MAGIC, 0, 0] : []), message);
      this.#position = sizeOf(pieces);
    }
    const messages = batches.flatMap((batch) => {
      const message = piecesOf(batch, this.#head!.message.length);
      const [size, metadata] = [sizeOf(message), 8 + viewOf(message[0]!).getInt32(4, true)];
      if (isFile) this.#blocks.push([this.#position, metadata, size - metadata]);
      this.#position += size;
      return message;
    });
    this.#rows += table?.length ?? 0;
    return pieces.concat(messages);
  }

  finish(): Uint8Array[] {
    const pieces = [...this.write(), Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0)];
    return this.options.isFile ? [...pieces, writeFooter(this.#head!.message, this.#blocks)] : pieces;
  }
}
