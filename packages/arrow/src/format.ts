import { ByteloomError, concatBytes, Table, toBytes } from '@byteloom/core';
import type { ByteInput, Codec, DecodeOptions, SelfDescribingFormat, Limits, MemoryOptions } from '@byteloom/core';
import type { Schema, StreamInput, StreamOptions, TableOptions, UnsharedBytes } from '@byteloom/core';
import { asLimit, batchRowsOf, checkChoice, checkOptionNames, itemsOf, normalize } from '@byteloom/core/plugin';
import { refinedKind, toTable, unwrap, withinRow } from '@byteloom/core/plugin';
import { Budget } from './arrays.js';
import { IpcReader, type Found } from './ipc/reader.js';
import {
  checkCall,
  checkedLimits,
  checkHints,
  datesOf,
  DECIMALS,
  ENUMS,
  FRAMINGS,
  TABLE_NAMES,
  TICKS,
  typeOptionsOf,
  type ArrowOptions,
} from './options.js';
import { emptyTable, tableReader } from './read/table.js';
import { rowSchema } from './types.js';
import { IpcWriter } from './write/writer.js';

/** A codec for Arrow IPC, which can also read a table without copying it. */
export interface ArrowCodec<S extends Schema = Schema, Bytes extends Uint8Array = Uint8Array> extends Codec<S, Bytes> {
  /** With `copy: false`, the columns of a single record batch are views into the input where layouts agree. */
  decodeTable: Codec<S>['decodeTable'] &
    ((input: ByteInput, options: DecodeOptions & MemoryOptions) => Table<S>) &
    ((input: ByteInput, options: DecodeOptions & TableOptions) => Table);
  /** A Blob or File is read by its footer, which keeps memory constant whichever program wrote it. */
  decodeStream: Codec<S>['decodeStream'] &
    ((file: Blob, options?: Omit<StreamOptions, 'columns'>) => AsyncGenerator<Table<S>, void>) &
    ((file: Blob, options: StreamOptions) => AsyncGenerator<Table, void>);
}

export function guarded<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw asLimit(error);
  }
}

/** One table from several, in the memory asked for. A single one is kept as it is if it may be. */
export function joined(
  empty: Table,
  tables: Table[],
  { shared, allocate, copy }: DecodeOptions & MemoryOptions,
): Table {
  if (tables.length === 1 && copy === false && !shared && !allocate) return tables[0]!;
  return Table.concat([empty, ...tables], { shared, allocate });
}

function wholeReader(input: ByteInput, limits: Limits): IpcReader {
  const reader = new IpcReader(limits, new Budget(limits.maxDecompressedBytes));
  reader.pending.add(toBytes(input));
  return reader;
}

function codec<S extends Schema>(schema: S, options: ArrowOptions = {}): ArrowCodec<S, UnsharedBytes> {
  unwrap(schema);
  checkHints(schema);
  const limits = checkedLimits(options);
  const { maxDepth } = limits;
  const isFile = checkChoice('framing', options.framing ?? 'file', FRAMINGS) === 'file';
  const settings = { isFile, maxDepth, ...typeOptionsOf(options) };

  /** Turns what a reader finds into a table, if it holds rows. The table may share the reader's memory. */
  function tablesFrom(reader: IpcReader, empty: Table): (found: Found) => Table | undefined {
    let read: ReturnType<typeof tableReader> | undefined;
    // A union is read whole, as every member bears on which one is set.
    const wanted = refinedKind(unwrap(schema).type) === 'union' ? schema : empty.schema;
    return (found) => {
      read ??= tableReader(wanted, reader.schema!);
      const table = found?.batch.length ? read(found.batch, { budget: found.budget, maxDepth }) : undefined;
      return wanted === empty.schema ? table : table?.select(empty.columnNames);
    };
  }

  const decodeTable = (input: ByteInput, tableOptions: DecodeOptions & TableOptions = {}) =>
    guarded(() => {
      checkOptionNames(tableOptions, TABLE_NAMES);
      const empty = emptyTable(schema, { columns: tableOptions.columns });
      const reader = wholeReader(input, limits);
      const tables = Array.from(reader.drain(true), tablesFrom(reader, empty)).filter((table) => !!table);
      return joined(empty, tables, tableOptions);
    });

  function encodeTable(data: Iterable<unknown>): Uint8Array {
    const writer = new IpcWriter(schema, settings);
    return guarded(() => concatBytes([...writer.write(toTable(schema, data)), ...writer.finish()]));
  }

  /** Core counts rows from the start of a batch, and a stream's errors count from the start of the stream. */
  function nextTable(data: Iterable<unknown>, firstRow: number): Table {
    try {
      return toTable(schema, data);
    } catch (error) {
      const index = Number(/^rows\[(\d+)/.exec((error as ByteloomError).path ?? '')?.[1]);
      try {
        if (index >= 0) normalize(schema, Array.from(data)[index]);
      } catch (inRow) {
        throw withinRow(inRow, firstRow + index);
      }
      throw error;
    }
  }

  const result: Codec = {
    schema,
    encode(value, encodeOptions) {
      checkCall(encodeOptions);
      return encodeTable([guarded(() => normalize(schema, value, maxDepth))]);
    },
    decode(input, decodeOptions) {
      checkCall(decodeOptions);
      const table = decodeTable(input, { copy: false });
      if (table.length === 1) return table.get(0);
      throw new ByteloomError('mismatch', `expected one row, found ${table.length}`, { advice: 'Use decodeTable.' });
    },
    encodeTable,
    decodeTable: decodeTable as Codec['decodeTable'],

    async *encodeStream(tables) {
      const writer = new IpcWriter(schema, settings);
      for await (const data of itemsOf(tables)) {
        const table = nextTable(data, writer.rows);
        if (table.length > 0) yield guarded(() => concatBytes(writer.write(table)));
      }
      yield concatBytes(writer.finish());
    },

    async *decodeStream(chunks, streamOptions) {
      checkOptionNames(streamOptions ?? undefined, TABLE_NAMES);
      const size = batchRowsOf(streamOptions);
      const { columns, shared, allocate } = streamOptions ?? {};
      const empty = emptyTable(schema, { columns });
      const reader = new IpcReader(limits);
      const tableOf = tablesFrom(reader, empty);
      for await (const found of reader.read(chunks)) {
        const table = guarded(() => tableOf(found));
        for (let at = 0; table && at < table.length; at += size) {
          yield joined(empty, [table.slice(at, at + size)], { shared, allocate }) as never;
        }
      }
    },
  };
  return result as unknown as ArrowCodec<S, UnsharedBytes>;
}

/** The type of `arrow`. */
export interface ArrowFormat<Bytes extends Uint8Array = Uint8Array> extends SelfDescribingFormat<ArrowOptions, Bytes> {
  codec<S extends Schema>(schema: S, options?: ArrowOptions): ArrowCodec<S, Bytes>;
  inferStream(chunks: StreamInput<ByteInput> | Blob, options?: ArrowOptions): Promise<Schema>;
}

/** Apache Arrow IPC files (also called Feather) and streams. */
export const arrow: ArrowFormat<UnsharedBytes> = {
  name: 'arrow',
  extensions: ['.arrow', '.arrows', '.feather', '.ipc'],
  options: {
    framing: { type: 'string', choices: FRAMINGS, description: 'write an IPC file (the default) or a stream' },
    ticks: { type: 'string', choices: TICKS, description: 'write times of 100 ns as nanoseconds or as plain integers' },
    decimalType: {
      type: 'string',
      choices: DECIMALS,
      description: 'write decimals as text (the default) or as Decimal128 or Decimal256',
    },
    enums: {
      type: 'string',
      choices: ENUMS,
      description: 'write enums as numbers (the default) or as dictionaries of names',
    },
    dates: { type: 'boolean', description: 'read Date and Time columns as dates and times of day' },
  },
  codec,

  infer: (input, options) =>
    guarded(() => {
      const reader = wholeReader(input, checkedLimits(options));
      reader.drain(true).next();
      return rowSchema(reader.schema!, datesOf(options));
    }),

  async inferStream(chunks, options) {
    const reader = new IpcReader(checkedLimits(options));
    const found = reader.read(chunks);
    await found.next();
    await found.return();
    return guarded(() => rowSchema(reader.schema!, datesOf(options)));
  },
};
