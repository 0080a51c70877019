// The formats that come with the command. This imports nothing until one is loaded, as `--help` lists them too.
import type { Format, Schema } from '@byteloom/core';

export type Options = Record<string, string | number | boolean>;

/** A format, with what only files call for. */
export interface FileFormat extends Format {
  /** The schema that the first bytes suggest, and the options with which its codec throws at a row that changes it. */
  guess?(head: Uint8Array, options: object): { schema: Schema; options: object } | undefined;
  /** Options for writing that an extension implies. */
  readonly implied?: Readonly<Record<string, Options>>;
  /** Where a table starts with its length: the options that write bare rows, and the bytes to put before them. */
  counted?(options: Options): { options: Options; header(rows: number): Uint8Array } | undefined;
  /** Set if rows stand alone in the bytes, so that any thread can take some: the options that write no header. */
  readonly bareRows?: Options;
  /** Whether it takes CSV's callbacks for what it assumes. */
  readonly takesNotes?: boolean;
  /** Whether reading needs a file, as it starts at the end. */
  readonly seeks?: boolean;
  /** Whether its schema is found by reading from the start, so that unpacking it again saves a temporary file. */
  readonly sequential?: boolean;
  /** Whether it goes to data engines, so that the input is read with its truest types. */
  readonly wantsTypes?: boolean;
  /** Whether, with these options, it stores a decimal's scale once for the column. */
  sizesDecimals?(options: Options): boolean;
  /** The options that have an effect only in reading, and only in writing. */
  readonly oneWay?: { readonly in?: readonly string[]; readonly out?: readonly string[] };
}

/** A built-in format before it is loaded. */
export interface BuiltIn {
  readonly name: string;
  readonly extensions: readonly string[];
  /** Its schema languages, which are also their files' extensions. */
  readonly languages?: readonly string[];
  /** The text that its files start with. */
  readonly magic?: string;
  load(): Promise<FileFormat>;
}

const JSON_TRAITS = { oneWay: { in: ['bigint', 'inexact', 'inferTimes', 'sparseMaps'], out: ['nonFinite'] } };

const CSV_TRAITS = {
  bareRows: { header: false, bom: false },
  sequential: true,
  takesNotes: true,
  oneWay: {
    in: ['dateOrder', 'encoding', 'skipLines', 'blankRows', 'shortRows', 'trim', 'inferTimes'],
    out: ['bom', 'newline'],
  },
};

export const BUILT_IN: readonly BuiltIn[] = [
  {
    name: 'msgpack',
    extensions: ['.msgpack', '.mpk'],
    load: async () => ({
      ...(await import('@byteloom/msgpack')).msgpack,
      bareRows: {},
      oneWay: { out: ['recordLayout', 'vectorLayout', 'enumLayout'] },
      // One array is what other programs expect of a file, and a stream alone cannot know its length.
      counted: ({ framing = 'array', ...rest }) =>
        framing !== 'array'
          ? undefined
          : {
              options: { ...rest, framing: 'concatenated' },
              header(rows) {
                const header = Buffer.alloc(5, 0xdd);
                header.writeUInt32BE(rows, 1);
                return header;
              },
            },
    }),
  },
  {
    name: 'protobuf',
    extensions: ['.pb', '.binpb', '.protobuf'],
    languages: ['proto'],
    load: async () => ({ ...(await import('@byteloom/protobuf')).protobuf, bareRows: {} }),
  },
  {
    name: 'csharp',
    extensions: ['.bin', '.dat'],
    languages: ['cs', 'c', 'h'],
    async load() {
      const { csharp, printCSharp, printCHeader } = await import('@byteloom/csharp');
      return { ...csharp, bareRows: {}, exporters: { cs: printCSharp, c: printCHeader } };
    },
  },
  {
    name: 'json',
    extensions: ['.json', '.geojson'],
    load: async () => ({ ...(await import('@byteloom/json')).json, ...JSON_TRAITS }),
  },
  {
    name: 'ndjson',
    extensions: ['.ndjson', '.jsonl'],
    load: async () => ({ ...(await import('@byteloom/json')).ndjson, ...JSON_TRAITS, bareRows: {}, sequential: true }),
  },
  { name: 'csv', extensions: ['.csv'], load: async () => ({ ...(await import('@byteloom/csv')).csv, ...CSV_TRAITS }) },
  {
    name: 'tsv',
    extensions: ['.tsv', '.tab'],
    load: async () => ({ ...(await import('@byteloom/csv')).tsv, ...CSV_TRAITS }),
  },
  {
    name: 'arrow',
    extensions: ['.arrow', '.arrows', '.feather', '.ipc'],
    magic: 'ARROW1',
    load: async () => ({
      ...(await import('@byteloom/arrow')).arrow,
      implied: { '.arrows': { framing: 'stream' } },
      oneWay: { in: ['dates'], out: ['framing', 'ticks', 'decimalType', 'enums'] },
      sizesDecimals: ({ decimalType }) => decimalType === 'decimal',
    }),
  },
  {
    name: 'parquet',
    extensions: ['.parquet', '.pq'],
    magic: 'PAR1',
    load: async () => ({
      ...(await import('@byteloom/parquet')).parquet,
      seeks: true,
      wantsTypes: true,
      sizesDecimals: () => true,
      oneWay: { out: ['compression', 'rowGroupRows', 'ticks'] },
    }),
  },
];

export const builtIn = (name: string): BuiltIn => BUILT_IN.find((format) => format.name === name)!;
