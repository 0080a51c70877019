import { ByteloomError, concatBytes, Table, toBytes } from '@byteloom/core';
import type { ByteInput, Codec, CodecOptions, DecodeOptions, Format, Limits, MemoryOptions } from '@byteloom/core';
import type { Schema, StreamInput, TableOptions } from '@byteloom/core';
import { asLimit, batchRowsOf, checkChoice, chunksOf, itemsOf, limitsOf, normalize } from '@byteloom/core/plugin';
import { toTable, unwrap, withinRow } from '@byteloom/core/plugin';
import { Budget } from './arrays.js';
import { IpcReader } from './ipc/reader.js';
import { emptyTable, tableReader } from './read/table.js';
import { rowSchema } from './types.js';
import { IpcWriter } from './write/writer.js';

export interface ArrowOptions extends CodecOptions {
  /** What to write: an IPC `'file'` (the default), which has an index, or a `'stream'`. Both are read. */
  framing?: 'file' | 'stream';
  /** How times in `'100ns'` are written. By default as `'ns'` if the first table fits that, else as `'int64'`. */
  ticks?: 'ns' | 'int64';
}

export interface ArrowCodec<S extends Schema = Schema> extends Codec<S> {
  /** With `copy: false`, the columns of a single record batch are views into the input where layouts agree. */
  decodeTable: Codec<S>['decodeTable'] &
    ((input: ByteInput, options: DecodeOptions & MemoryOptions) => Table<S>) &
    ((input: ByteInput, options: DecodeOptions & TableOptions) => Table);
}

const FRAMINGS = ['file', 'stream'] as const;
const TICKS = ['ns', 'int64'] as const;

export const ticksOf = ({ ticks }: ArrowOptions): ArrowOptions['ticks'] =>
  ticks === undefined ? undefined : checkChoice('ticks', ticks, TICKS);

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

/** Feeds a reader. Each step must be run to its end before the next, as a producer may reuse its chunk. */
async function* stepsOf(reader: IpcReader, chunks: StreamInput<ByteInput>) {
  for await (const chunk of chunksOf(chunks)) {
    reader.pending.add(chunk);
    yield reader.drain(false);
    reader.pending.keep();
  }
  yield reader.drain(true);
}

function wholeReader(input: ByteInput, limits: Limits): IpcReader {
  const reader = new IpcReader(limits, new Budget(limits.maxDecompressedBytes));
  reader.pending.add(toBytes(input));
  return reader;
}

function codec<S extends Schema>(schema: S, options: ArrowOptions = {}): ArrowCodec<S> {
  unwrap(schema);
  const limits = limitsOf(options);
  const { maxDepth } = limits;
  const isFile = checkChoice('framing', options.framing ?? 'file', FRAMINGS) === 'file';
  const settings = { isFile, ticks: ticksOf(options), maxDepth };

  /** Turns what a reader finds into tables that may share its memory. */
  function tablesFrom(reader: IpcReader, wanted: Schema) {
    let read: ReturnType<typeof tableReader> | undefined;
    return function* (found: ReturnType<IpcReader['drain']>): Generator<Table> {
      for (const item of found) {
        read ??= tableReader(wanted, reader.schema!);
        if (item?.batch.length) yield read(item.batch, { budget: item.budget, maxDepth });
      }
    };
  }

  const decodeTable = (input: ByteInput, tableOptions: DecodeOptions & TableOptions = {}) =>
    guarded(() => {
      const empty = emptyTable(schema, { columns: tableOptions.columns });
      const reader = wholeReader(input, limits);
      return joined(empty, [...tablesFrom(reader, empty.schema)(reader.drain(true))], tableOptions);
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
    encode: (value) => encodeTable([guarded(() => normalize(schema, value, maxDepth))]),
    decode(input) {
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
      const size = batchRowsOf(streamOptions);
      const { columns, shared, allocate } = streamOptions ?? {};
      const empty = emptyTable(schema, { columns });
      const reader = new IpcReader(limits);
      const tablesIn = tablesFrom(reader, empty.schema);
      for await (const step of stepsOf(reader, chunks)) {
        const tables = tablesIn(step);
        for (let next; !(next = guarded(() => tables.next())).done;) {
          for (let at = 0; at < next.value.length; at += size) {
            yield joined(empty, [next.value.slice(at, at + size)], { shared, allocate }) as never;
          }
        }
      }
    },
  };
  return result as unknown as ArrowCodec<S>;
}

/** Apache Arrow IPC files (also called Feather) and streams. */
export const arrow: Omit<Format<ArrowOptions>, 'codec'> &
  Required<Pick<Format<ArrowOptions>, 'infer' | 'inferStream'>> & { codec: typeof codec } = {
  name: 'arrow',
  extensions: ['.arrow', '.arrows', '.feather', '.ipc'],
  options: {
    framing: { type: 'string', choices: FRAMINGS, description: 'write an IPC file (the default) or a stream' },
    ticks: { type: 'string', choices: TICKS, description: 'write times of 100 ns as nanoseconds or as plain integers' },
  },
  codec,

  infer: (input, options) =>
    guarded(() => {
      const reader = wholeReader(input, limitsOf(options));
      reader.drain(true).next();
      return rowSchema(reader.schema!);
    }),

  async inferStream(chunks, options) {
    const reader = new IpcReader(limitsOf(options));
    for await (const step of stepsOf(reader, chunks)) if (!guarded(() => step.next()).done) break;
    return guarded(() => rowSchema(reader.schema!));
  },
};
