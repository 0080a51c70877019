import type { ByteInput } from '../bytes/input.js';
import type { Limits } from '../limits.js';
import type { Infer, Input, Schema } from '../schema/types.js';
import type { TableOptions } from '../table/table-builder.js';
import type { ColumnName, Projection, Table } from '../table/table.js';
import type { ModuleSupport } from './modules.js';

/** A web ReadableStream, by the part that every browser has. */
interface ReadableStreamLike<T> {
  getReader(): {
    read(): Promise<{ done: boolean; value?: T }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** An array, a generator, a Node stream or a web stream. */
export type StreamInput<T> = AsyncIterable<T> | Iterable<T> | ReadableStreamLike<T>;

/** What a codec writes as a table: a Table, or any iterable of rows. */
export type TableOrRows<S extends Schema> = Table<S> | Table | Iterable<Input<S>>;

/**
 * A `Uint8Array<ArrayBuffer>`, which Blob, Response and fetch accept as it is not in shared memory. Spelt so, it is
 * also valid before TypeScript 5.7.
 */
export type UnsharedBytes = ReturnType<Uint8Array['slice']>;

/** The options that every codec takes. */
export interface CodecOptions extends Partial<Limits> {
  /** `false` keeps to the plain path, which never compiles code. The results are the same. */
  generate?: boolean;
  /** Compiles all code now and not on first use, for hosts that allow it only at start-up, such as Cloudflare Workers. */
  eager?: boolean;
}

/** The options of `codec.encode`. */
export interface EncodeOptions {
  /** Lets a small result be a part of a larger buffer, which is quicker. Never send or transfer its `buffer`. */
  pooled?: boolean;
}

/** The options of `codec.decode`. */
export interface DecodeOptions {
  /** `false` lets `t.bytes` values be views into the input, which change when it does. */
  copy?: boolean;
}

/** The options of `codec.decodeStream`. */
export interface StreamOptions<Name extends string = string> extends TableOptions<Name> {
  /** The most rows in one batch. Default 65,536, or fewer if rows have over 64 fields. A batch is yielded as soon as the input pauses. */
  batchRows?: number;
}

/**
 * Reads and writes one schema in one format. For tables and streams, the schema is that of a row. `Bytes` is what
 * it writes: `UnsharedBytes` in the built-in formats, while a plug-in may return any Uint8Array.
 */
export interface Codec<S extends Schema = Schema, Bytes extends Uint8Array = Uint8Array> {
  readonly schema: S;
  encode(value: Input<S>, options?: EncodeOptions): Bytes;
  decode(input: ByteInput, options?: DecodeOptions): Infer<S>;
  encodeTable(data: TableOrRows<S>): Bytes;
  decodeTable<const Name extends string = string>(
    input: ByteInput,
    options?: TableOptions<Name & ColumnName<S>> & { columns?: readonly Name[] },
  ): Table<Projection<S, Name>>;
  /** The chunks together are one table, which `decodeTable` and `decodeStream` read. */
  encodeStream(tables: StreamInput<TableOrRows<S>>): AsyncGenerator<Bytes, void>;
  decodeStream<const Name extends string = string>(
    chunks: StreamInput<ByteInput>,
    options?: StreamOptions<Name & ColumnName<S>> & { columns?: readonly Name[] },
  ): AsyncGenerator<Table<Projection<S, Name>>, void>;
}

/** Describes one of a format's options, so that a tool can offer it as a flag. */
export interface OptionInfo {
  readonly type: 'string' | 'number' | 'boolean';
  readonly description: string;
  readonly choices?: readonly (string | number)[];
}

/** A plug-in. It is a plain object, and adding one changes nothing else. */
export interface Format<Options extends CodecOptions = CodecOptions, Bytes extends Uint8Array = Uint8Array> {
  readonly name: string;
  /** File extensions with their dot, the usual one first. */
  readonly extensions: readonly string[];
  readonly options?: Readonly<Record<string, OptionInfo>>;
  codec<S extends Schema>(schema: S, options?: Options): Codec<S, Bytes>;
  /** The schema of a row, from all rows of a table. Only a format that describes itself has this. */
  infer?(input: ByteInput, options?: Options): Schema;
  /** As `infer`, for input that need not fit in memory. */
  inferStream?(chunks: StreamInput<ByteInput>, options?: Options): Promise<Schema>;
  /** Readers of schema files, by file extension with its dot. Each returns the file's types by name. */
  readonly importers?: Readonly<
    Record<string, (source: string, options?: { exactTime?: boolean }) => Record<string, Schema>>
  >;
  /** Printers of a schema as source text, by the name of the language. */
  readonly exporters?: Readonly<Record<string, (schema: Schema, options?: { name?: string }) => string>>;
  /** What `byteloom generate` needs to write this format's codecs ahead of time. */
  readonly modules?: ModuleSupport;
}

/** A format whose bytes say what they hold, so that it can be read without a schema. */
export interface SelfDescribingFormat<
  Options extends CodecOptions = CodecOptions,
  Bytes extends Uint8Array = Uint8Array,
> extends Format<Options, Bytes> {
  infer(input: ByteInput, options?: Options): Schema;
  inferStream(chunks: StreamInput<ByteInput>, options?: Options): Promise<Schema>;
}
