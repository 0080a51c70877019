import { schemaToJSON, Table, type Schema } from '@byteloom/core';
import { limited, rowColumn, SHARE, TableBuilder } from '@byteloom/core/plugin';
import type { ColumnMetaData, RowGroup } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import type { Settings } from '../options.js';
import { BOXED, isBoxed, SAVED } from '../types.js';
import { rowsWriter, type ColumnWriter } from './columns.js';

/** "PAR1" */
const MAGIC = 0x31524150;
/** A reader and a writer each hold one row group, so wide rows make it end early. */
const MAX_GROUP_BYTES = 2 ** 26;
/** A small table costs more than its rows, so this many are joined. */
const MAX_WAITING = 64;
/** Longer text is cut short in a column's bounds. */
const BOUND_BYTES = 64;

const sizeOf = (table: Table) => table[SHARE]().memory.reduce((sum, view) => sum + view.byteLength, 0);

/** Gathers tables into row groups, and writes each as it fills. */
export class FileWriter {
  readonly #file = new ByteWriter();
  readonly #columns: ColumnWriter;
  readonly #groups: RowGroup[] = [];
  #written = 0;
  /** The next row group so far. The first `joined` tables are each made of many. */
  #waiting = { tables: [] as Table[], joined: 0, rows: 0, bytes: 0 };

  constructor(
    private readonly schema: Schema,
    private readonly settings: Settings,
  ) {
    const rows = rowColumn(new TableBuilder(schema).finish()).schema;
    this.#columns = rowsWriter(rows, isBoxed(schema), settings);
    this.#file.appendUint32(MAGIC);
  }

  /** The bytes of the row groups that the table fills, and with `isLast` of the rest too. */
  *write(table: Table, isLast: boolean): Generator<Uint8Array, void> {
    // All rows are at hand, so a type that depends on the data is chosen from them all.
    if (isLast && this.#written + this.#waiting.rows === 0) this.#columns.survey(rowColumn(table));
    for (let at = 0; at < table.length;) {
      const waiting = this.#waiting;
      let part = table.slice(at, at + this.settings.rowGroupRows - waiting.rows);
      while (part.length > 1 && sizeOf(part) > MAX_GROUP_BYTES) part = part.slice(0, part.length >> 1);
      at += part.length;
      waiting.rows += part.length;
      waiting.bytes += sizeOf(part);
      const isFull = waiting.rows === this.settings.rowGroupRows || waiting.bytes > MAX_GROUP_BYTES / 2;
      // The caller may release or refill its table once it has the turn again.
      waiting.tables.push(isFull || isLast ? part : Table.concat([part]));
      if (isFull) yield this.#flush(isLast && at === table.length);
      else if (waiting.tables.length - waiting.joined === MAX_WAITING) {
        waiting.tables.push(Table.concat(waiting.tables.splice(waiting.joined++)));
      }
    }
    if (isLast && this.#waiting.rows > 0) yield this.#flush(true);
  }

  /** The footer. */
  finish(): Uint8Array {
    const saved = { key: SAVED, value: JSON.stringify(JSON.parse(schemaToJSON(this.schema))) };
    const metadata = {
      version: 1,
      created_by: 'byteloom',
      schema: this.#columns.elements(),
      num_rows: BigInt(this.#written),
      row_groups: this.#groups,
      key_value_metadata: isBoxed(this.schema) ? [saved, { key: BOXED, value: '' }] : [saved],
      metadata_length: 0,
    };
    // The writer's types are those of an older hyparquet, which lacks members that are never written here.
    writeMetadata(this.#file, metadata as Parameters<typeof writeMetadata>[1], BOUND_BYTES);
    this.#file.appendUint32(MAGIC);
    return this.#take();
  }

  #flush(isLast: boolean): Uint8Array {
    const { tables, rows } = this.#waiting;
    this.#waiting = { tables: [], joined: 0, rows: 0, bytes: 0 };
    const chunks: ColumnMetaData[] = [];
    limited(() => {
      const column = rowColumn(tables.length === 1 ? tables[0]! : Table.concat(tables));
      this.#columns.write(column, { length: rows }, { file: this.#file, firstRow: this.#written, isLast, chunks });
    });
    this.#written += rows;
    this.#groups.push({
      num_rows: BigInt(rows),
      columns: chunks.map((meta_data) => ({ file_offset: 0n, meta_data })),
      total_byte_size: chunks.reduce((sum, chunk) => sum + chunk.total_uncompressed_size, 0n),
    });
    return this.#take();
  }

  /** The bytes since the last call. The writer's `offset` goes on counting from the start of the file. */
  #take(): Uint8Array {
    const bytes = this.#file.getBytes().slice();
    this.#file.index = 0;
    return bytes;
  }
}
