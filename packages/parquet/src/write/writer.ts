import { schemaToJSON, Table, type Column, type Schema, type StructNode } from '@byteloom/core';
import { checkRefined, limited, rowColumn, TableBuilder, unwrap, withinRow } from '@byteloom/core/plugin';
// The default entry imports Node's worker threads.
import { gzipSync } from 'fflate/browser';
import type { SchemaElement, Statistics } from 'hyparquet';
import { ByteWriter, ParquetWriter, type ColumnSource } from 'hyparquet-writer';
import { each, inside, type Locate } from '../errors.js';
import type { Settings } from '../options.js';
import { BOXED, isBoxed, SAVED } from '../types.js';
import { columnWriter, partsOf } from './columns.js';

const CODECS = { snappy: 'SNAPPY', gzip: 'GZIP', none: 'UNCOMPRESSED' } as const;
/** A reader and a writer each hold one row group, so wide rows make it end early. */
const MAX_GROUP_BYTES = 2 ** 26;
/** A small table costs more than its rows, so this many are joined. */
const MAX_WAITING = 64;
/** Longer text is cut short in a column's bounds. */
const BOUND_BYTES = 64;
/** Bounds are kept until the footer is written, so longer ones would make memory grow with the file. */
const MAX_BOUND_LENGTH = 256;

/** Roughly the bytes of a column as JavaScript values, which is how the libraries hold it. */
function sizeOf(column: Column): number {
  const { length, offsets, data, children } = column;
  if (data) return 16 * length + offsets![length]! - offsets![0]!;
  return partsOf(column).reduce((sum, part) => sum + sizeOf(part), (children.length > 0 ? 64 : 8) * length);
}

function hasNegativeZero(column: Column): boolean {
  const { values } = column;
  if (!(values instanceof Float32Array || values instanceof Float64Array)) return partsOf(column).some(hasNegativeZero);
  return values.some((value) => Object.is(value, -0));
}

/** A type as the library is told it while it writes pages, so that it does not convert what is converted already. */
function asGiven(element: SchemaElement): SchemaElement {
  const { name, type, repetition_type, logical_type: logical } = element;
  // It would put JSON text in quotes.
  if (logical?.type === 'JSON') return { ...element, converted_type: 'UTF8' };
  // It would copy every count twice.
  return logical?.type === 'TIMESTAMP' || logical?.type === 'DATE' ? { name, type, repetition_type } : element;
}

/** Drops bounds that would mislead or are long, and copies those that are views of a table. */
function keepBounds(statistics: Statistics & { nan_count?: bigint }, { logical_type: logical }: SchemaElement): void {
  // Polars compares the bounds of a FLOAT16 as bytes, and then skips rows that match.
  const isMisread = logical?.type === 'FLOAT16';
  for (const side of ['min_value', 'max_value'] as const) {
    const bound = statistics[side];
    // The library leaves NaN out of the bounds, and DuckDB then skips its rows.
    if (isMisread || statistics.nan_count || (bound as string)?.length > MAX_BOUND_LENGTH) {
      statistics.min_value = statistics.max_value = undefined;
    } else if (bound instanceof Uint8Array) statistics[side] = new Uint8Array(bound);
  }
}

/** Gathers tables into row groups, and has hyparquet-writer write each as it fills. */
export class FileWriter {
  readonly #bytes = new ByteWriter();
  readonly #file: ParquetWriter;
  readonly #fields;
  /** The next row group so far. The first `joined` tables are each made of many. */
  #waiting = { tables: [] as Table[], joined: 0, rows: 0, bytes: 0 };

  constructor(
    private readonly schema: Schema,
    private readonly settings: Settings,
  ) {
    const rows = rowColumn(new TableBuilder(schema).finish()).schema;
    const boxed = isBoxed(schema);
    const fields = boxed ? [{ name: 'value', type: rows }] : (unwrap(rows).type as StructNode).fields;
    this.#fields = fields.map(({ name, type }) => {
      const path = boxed ? [] : [name];
      return { name, path, writer: columnWriter(type, name, { path, depth: path.length + 1, settings }) };
    });
    const saved = { key: SAVED, value: JSON.stringify(JSON.parse(schemaToJSON(schema))) };
    this.#file = new ParquetWriter({
      writer: this.#bytes,
      schema: [],
      codec: CODECS[settings.compression],
      // Without a time, the same table gives the same bytes.
      compressors: { GZIP: (bytes) => gzipSync(bytes, { mtime: 0 }) },
      statisticsTruncateLength: BOUND_BYTES,
      kvMetadata: boxed ? [saved, { key: BOXED, value: '' }] : [saved],
      createdBy: 'byteloom',
    });
  }

  /** The bytes of the row groups that the table fills, and with `isLast` of the rest too. */
  *write(table: Table, isLast: boolean): Generator<Uint8Array, void> {
    // All rows are at hand, so a type that depends on the data is chosen from them all.
    if (isLast && this.#file.num_rows === 0n && this.#waiting.rows === 0) this.#survey(table, true);
    for (let at = 0; at < table.length;) {
      const waiting = this.#waiting;
      let part = table.slice(at, at + this.settings.rowGroupRows - waiting.rows);
      while (part.length > 1 && sizeOf(rowColumn(part)) > MAX_GROUP_BYTES) part = part.slice(0, part.length >> 1);
      at += part.length;
      waiting.rows += part.length;
      waiting.bytes += sizeOf(rowColumn(part));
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
    this.#setSchema(this.#elements());
    // Row groups of nothing but nulls may have been written before a decimal's type was chosen.
    const leaves = this.#file.schema.filter(({ type }) => type);
    for (const { columns } of this.#file.row_groups) {
      columns.forEach(({ meta_data }, k) => (meta_data!.type = leaves[k]!.type!));
    }
    void this.#file.finish();
    return this.#take();
  }

  #elements(): SchemaElement[] {
    return this.#fields.flatMap(({ writer }) => writer.elements());
  }

  #setSchema(elements: SchemaElement[]): void {
    // The writer's types are those of an older hyparquet, which lacks members that are never written here.
    this.#file.schema = [{ name: 'schema', num_children: this.#fields.length }, ...(elements as never[])];
  }

  /** Gives the file's columns, once the types that depend on their data are chosen. */
  #survey(table: Table, isAll: boolean): readonly Column[] {
    const columns = isBoxed(this.schema) ? [rowColumn(table)] : rowColumn(table).children;
    this.#fields.forEach(({ writer }, k) => writer.survey(columns[k]!, isAll, () => true));
    return columns;
  }

  #writeGroup(table: Table, isLast: boolean): void {
    const [{ length }, firstRow] = [table, Number(this.#file.num_rows)];
    checkRefined(rowColumn(table), (error, row) => withinRow(error, firstRow + row));
    const columns = this.#survey(table, isLast);
    const columnData = this.#fields.map(({ name, path, writer }, k): ColumnSource => {
      const locate: Locate = (error, row) => withinRow(inside(error, path), firstRow + row);
      const column = checkRefined(columns[k]!, locate);
      let data = column.values as unknown[];
      if (!writer.isDirect?.() || column.nullCount > 0) {
        const get = writer.getter(column);
        data = [];
        each(length, locate, (row) => data.push(get(row)));
      }
      // The library's dictionaries take -0 for 0.
      return { name, data, encoding: hasNegativeZero(column) ? 'PLAIN' : undefined, offsetIndex: false };
    });
    const elements = this.#elements();
    this.#setSchema(elements.map(asGiven));
    void this.#file.write({ columnData, rowGroupSize: length });
    const leaves = elements.filter(({ type }) => type);
    this.#file.row_groups.at(-1)!.columns.forEach(({ meta_data }, k) => keepBounds(meta_data!.statistics!, leaves[k]!));
  }

  #flush(isLast: boolean): Uint8Array {
    const { tables } = this.#waiting;
    this.#waiting = { tables: [], joined: 0, rows: 0, bytes: 0 };
    limited(() => this.#writeGroup(tables.length === 1 ? tables[0]! : Table.concat(tables), isLast));
    return this.#take();
  }

  /** The bytes since the last call. The writer's `offset` goes on counting from the start of the file. */
  #take(): Uint8Array {
    const bytes = this.#bytes.getBytes().slice();
    this.#bytes.index = 0;
    return bytes;
  }
}
