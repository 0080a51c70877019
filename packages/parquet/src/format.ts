import { ByteloomError, concatBytes, Table, toBytes } from '@byteloom/core';
import type { ByteInput, Codec, MemoryOptions, Schema, SelfDescribingFormat, StreamInput } from '@byteloom/core';
import type { StreamOptions, TableOptions, UnsharedBytes } from '@byteloom/core';
import { batchRowsOf, checkOptionNames, itemsOf, limited, normalize, TableBuilder } from '@byteloom/core/plugin';
import { toTable, unwrap, withinRow } from '@byteloom/core/plugin';
import { Budget } from './errors.js';
import { checkCall, checkHints, COMPRESSIONS, settingsOf, TABLE_NAMES, TICKS, type ParquetOptions } from './options.js';
import { rowGroupReader } from './read/row-group.js';
import { fetchFooter, fetchRanges, footerOf, openFile, type RangedFile } from './read/source.js';
import { FileWriter } from './write/writer.js';

/** A codec for Parquet files. */
export interface ParquetCodec<S extends Schema = Schema> extends Codec<S, UnsharedBytes> {
  /**
   * A Blob, a File or any `RangedFile` is read one row group at a time, and only where `columns` lie. Chunks are held in
   * memory to their end, up to `maxValueBytes`, as nothing can be read before the footer.
   */
  decodeStream: Codec<S>['decodeStream'] &
    ((file: RangedFile, options?: Omit<StreamOptions, 'columns'>) => AsyncGenerator<Table<S>, void>) &
    ((file: RangedFile, options: StreamOptions) => AsyncGenerator<Table, void>);
}

/** The type of `parquet`. */
export interface ParquetFormat extends SelfDescribingFormat<ParquetOptions, UnsharedBytes> {
  codec<S extends Schema>(schema: S, options?: ParquetOptions): ParquetCodec<S>;
  /** Of a Blob, a File or any `RangedFile`, only the footer is read. */
  inferStream(chunks: StreamInput<ByteInput> | RangedFile, options?: ParquetOptions): Promise<Schema>;
}

/** One table in the memory asked for, from row groups that own theirs. */
const joined = (empty: Table, tables: Table[], { shared, allocate }: MemoryOptions): Table =>
  tables.length === 1 && !shared && !allocate ? tables[0]! : Table.concat([empty, ...tables], { shared, allocate });

function codec<S extends Schema>(schema: S, options?: ParquetOptions): ParquetCodec<S> {
  unwrap(schema);
  checkHints(schema);
  const settings = settingsOf(options);
  const emptyTable = (columns: TableOptions['columns']) => new TableBuilder(schema, { columns }).finish();

  const decodeTable = (input: ByteInput, tableOptions: TableOptions = {}) =>
    limited(() => {
      checkOptionNames(tableOptions, TABLE_NAMES);
      const [bytes, empty] = [toBytes(input), emptyTable(tableOptions.columns)];
      const footer = footerOf(bytes, settings);
      const { rangesOf, read } = rowGroupReader(footer, schema, empty, settings);
      const budget = new Budget(settings.maxDecompressedBytes);
      const tables = footer.rowGroups.map((group) => {
        const chunks = rangesOf(group).map((range) => bytes.subarray(...range));
        return read(group, chunks, budget);
      });
      return joined(empty, tables, tableOptions);
    });

  const encodeTable = (data: Iterable<unknown>) =>
    limited(() => {
      const writer = new FileWriter(schema, settings);
      return concatBytes([...writer.write(toTable(schema, data), true), writer.finish()]);
    });

  /** Core counts rows from the start of a batch, and a stream's errors count from the start of the stream. */
  function nextTable(data: Iterable<unknown>, firstRow: number): Table {
    if (data instanceof Table || typeof data?.[Symbol.iterator] !== 'function') return toTable(schema, data);
    const builder = new TableBuilder(schema);
    for (const row of data) {
      try {
        limited(() => builder.push(row));
      } catch (error) {
        throw withinRow(error, firstRow + builder.length);
      }
    }
    return builder.finish();
  }

  const result: Codec = {
    schema,
    encode(value, encodeOptions) {
      checkCall(encodeOptions);
      return encodeTable([limited(() => normalize(schema, value, settings.maxDepth))]);
    },
    decode(input, decodeOptions) {
      checkCall(decodeOptions);
      const table = decodeTable(input);
      if (table.length === 1) return table.get(0);
      throw new ByteloomError('mismatch', `expected one row, found ${table.length}`, { advice: 'Use decodeTable.' });
    },
    encodeTable,
    decodeTable: decodeTable as Codec['decodeTable'],

    async *encodeStream(tables) {
      const writer = limited(() => new FileWriter(schema, settings));
      let rows = 0;
      for await (const data of itemsOf(tables)) {
        const table = nextTable(data, rows);
        rows += table.length;
        yield* writer.write(table, false);
      }
      yield* writer.write(emptyTable(undefined), true);
      yield writer.finish();
    },

    async *decodeStream(input, streamOptions) {
      const size = batchRowsOf(streamOptions);
      const { columns, shared, allocate } = streamOptions ?? {};
      const empty = emptyTable(columns);
      const file = await openFile(input, settings);
      const footer = await fetchFooter(file, settings);
      const { rangesOf, read } = limited(() => rowGroupReader(footer, schema, empty, settings));
      for (const group of footer.rowGroups) {
        const chunks = await fetchRanges(file, rangesOf(group), settings);
        const table = limited(() => read(group, chunks, new Budget(settings.maxDecompressedBytes)));
        const { length } = table;
        if (length <= size) yield joined(empty, [table], { shared, allocate }) as never;
        // Each batch is a copy, so that it can be released or kept without the rest of its row group.
        for (let at = 0; length > size && at < length; at += size) {
          yield Table.concat([empty, table.slice(at, at + size)], { shared, allocate }) as never;
        }
      }
    },
  };
  return result as unknown as ParquetCodec<S>;
}

/**
 * Apache Parquet files.
 *
 * @example
 * const bytes = parquet.codec(Flight).encodeTable(flights);
 * const table = parquet.codec(parquet.infer(bytes)).decodeTable(bytes, { columns: ['delay'] });
 */
export const parquet: ParquetFormat = {
  name: 'parquet',
  extensions: ['.parquet', '.pq'],
  options: {
    compression: { type: 'string', choices: COMPRESSIONS, description: 'compress pages so (default: snappy)' },
    rowGroupRows: { type: 'number', description: 'the most rows in a row group (default: 131072)' },
    ticks: { type: 'string', choices: TICKS, description: 'write times of 100 ns in this unit, or as plain integers' },
  },
  codec,

  infer: (input, options) => limited(() => footerOf(toBytes(input), settingsOf(options)).schema()),

  async inferStream(input, options) {
    const settings = settingsOf(options);
    const footer = await fetchFooter(await openFile(input, settings), settings);
    return limited(() => footer.schema());
  },
};
