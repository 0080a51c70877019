import { t, type Codec, type Schema, type SelfDescribingFormat, type UnsharedBytes } from '@byteloom/core';
import { atLine, createCodec, limitsOf, once, textInput, WireReader } from '@byteloom/core/plugin';
import type { Decoder, Wire } from '@byteloom/core/plugin';
import { columnsOf } from './columns.js';
import { rowDecoder } from './decoder.js';
import { detectDialect, type Dialect } from './dialect.js';
import { tableWriter } from './encoder.js';
import { guess, type CsvGuess } from './guess.js';
import { Inferrer } from './infer.js';
import { checkOptions, OPTIONS, type CsvOptions } from './options.js';
import { afterNextLine, lineBreaks, punctuationOf, skipBlankRows, splitter } from './records.js';

type Reading = Pick<Wire, 'valueDecoder' | 'rowDecoder' | 'sections' | 'splitter' | 'cuts' | 'lineBreaks'>;

/** CSV with one delimiter as the usual one. */
export interface CsvFormat extends SelfDescribingFormat<CsvOptions, UnsharedBytes> {
  /**
   * The schema of the rows in the first bytes of an input, or nothing if they are too few to tell. A codec with these
   * options throws at any cell that would change it, so input that decodes has the schema that `infer` gives.
   */
  guess(head: Uint8Array, options?: CsvOptions): CsvGuess | undefined;
}

/** Core names the line of a fault in a table's rows. This does so for a header or a single row. */
function withLine<T>(bytes: Uint8Array, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw atLine(error, (offset) => lineBreaks(bytes, offset));
  }
}

/** The half of a wire that reads files of one dialect. */
function reading(dialect: Dialect, decoderOf: Wire['rowDecoder']): Reading {
  const { start, blankRows } = dialect;
  const punctuation = punctuationOf(dialect);
  const skipBlanks = (reader: WireReader) => skipBlankRows(reader.data, reader.position, reader.end, punctuation);
  return {
    rowDecoder: decoderOf,
    lineBreaks,
    splitter: () => splitter(start, punctuation, blankRows),
    // Whether an 'inner' blank row is a row depends on all that follows it.
    cuts: () =>
      blankRows === 'inner'
        ? undefined
        : {
            start,
            guess: (bytes, from) => afterNextLine(bytes, from, punctuation),
            splitter: () => splitter(0, punctuation, blankRows),
          },
    valueDecoder(): Decoder {
      const row = decoderOf(undefined);
      return {
        read(reader) {
          reader.position = start;
          const value = withLine(reader.data, () => row.read(reader));
          reader.position = skipBlanks(reader);
          return value;
        },
      };
    },
    // Counting first gives each column its final size, and makes a whole read agree with a stream.
    *sections(reader) {
      const body = new WireReader(reader.data.subarray(start), reader.settings);
      reader.position = start;
      yield splitter(0, punctuation, blankRows)(body, Infinity, true)?.count ?? 0;
      reader.position = skipBlanks(reader);
    },
  };
}

/** `createCodec` asks only for the parts of a wire that a call needs, and reading and writing share none. */
const halfCodec = (schema: Schema, half: Partial<Wire>, options: CsvOptions) =>
  createCodec(schema, half as Wire, options);

/** Files may come from requests, so only so many dialects are remembered. */
const MAX_DIALECTS = 16;

function codecOf(schema: Schema, options: CsvOptions, usual: string): Codec {
  const columns = columnsOf(schema, limitsOf(options).maxDepth);
  const table = once(() => tableWriter(schema, columns, options, usual));
  const writing: Partial<Wire> = {
    rowEncoder: () => table().row,
    valueEncoder: () => ({ write: (writer, value) => table().row.write(writer.string(table().header), value) }),
    writeHeader: (writer, _count, batch) => void (batch || writer.string(table().header)),
  };

  const readers = new Map<string, Codec>();
  function choose(head: Uint8Array, ended: boolean): Codec | undefined {
    const dialect = withLine(head, () => detectDialect(head, ended, options, usual, columns));
    if (!dialect) return undefined;
    const key = JSON.stringify(dialect);
    if (!readers.has(key)) {
      if (readers.size === MAX_DIALECTS) readers.clear();
      const half = reading(dialect, (wanted) => rowDecoder(schema, columns, dialect, options, wanted));
      readers.set(key, halfCodec(schema, half, options));
    }
    return readers.get(key);
  }
  return { ...halfCodec(schema, writing, options), ...textInput(choose, options) };
}

/** Reads rows into an Inferrer and no columns, so that inference sees exactly what decoding will. */
function observer(options: CsvOptions, usual: string) {
  let inferrer: Inferrer;
  const nothing = {};
  const input = textInput((head, ended) => {
    const dialect = withLine(head, () => detectDialect(head, ended, options, usual));
    if (!dialect) return undefined;
    inferrer = new Inferrer(dialect, options);
    const half = reading(dialect, () => ({ read: (reader) => (inferrer.addRow(reader), nothing) }));
    return halfCodec(t.struct({}), half, options);
  }, options);
  return { ...input, schema: () => inferrer.schema() };
}

function formatOf(name: string, extensions: string[], usual: string): CsvFormat {
  return {
    name,
    extensions,
    options: OPTIONS,
    codec: <S extends Schema>(schema: S, options?: CsvOptions) =>
      codecOf(schema, checkOptions(options), usual) as Codec<S, UnsharedBytes>,
    infer(input, options) {
      const { decodeTable, schema } = observer(checkOptions(options), usual);
      decodeTable(input);
      return schema();
    },
    guess: (head, options) => guess(head, checkOptions(options), usual),
    async inferStream(chunks, options) {
      const { decodeStream, schema } = observer(checkOptions(options), usual);
      const batches = decodeStream(chunks);
      while (!(await batches.next()).done);
      return schema();
    },
  };
}

/** Comma-separated values. Reading also detects semicolons, tabs and `|`. */
export const csv: CsvFormat = /* @__PURE__ */ formatOf('csv', ['.csv'], ',');

/** As `csv`, but written with tabs. */
export const tsv: CsvFormat = /* @__PURE__ */ formatOf('tsv', ['.tsv', '.tab'], '\t');
