import { ByteloomError, t, type Codec, type Schema, type StructNode, type TableOptions } from '@byteloom/core';
import {
  checkOptionNames,
  generatedCodeOf,
  limitsOf,
  once,
  unwrap,
  WireReader,
  type WireWriter,
} from '@byteloom/core/plugin';
import { toBytes } from '@byteloom/core/runtime';
import { AnyDecoder } from '../decode/any.js';
import { peek, unexpected } from '../decode/head.js';
import { skip } from '../decode/skip.js';
import { AnyEncoder } from '../encode/any.js';
import { msgpack } from '../format.js';
import { checkUsedUp, decompress, isCompressed } from '../lz4.js';
import { dialectOf, type Dialect, type MsgpackOptions } from '../options.js';
import { writeBinary } from '../encode/put.js';
import { ARRAY, FAMILIES, lengthAt, NIL } from '../tags.js';
import { unionReader } from './unions.js';

/** A MessagePack codec, from `msgpack.codec` or from a generated module. */
export interface ValueCodec {
  readonly schema: Schema;
  encode(value: never, options?: { pooled?: boolean }): Uint8Array;
  decode(input: Uint8Array): unknown;
}

/** A list of rows, read as a Table. */
export interface TableType extends TableOptions {
  /** The type of a row. */
  readonly table: Schema | ValueCodec;
}

/** The type of an argument, a result or a stream's item. */
export type ValueType = Schema | ValueCodec | TableType;

/** Reads and writes one argument, result or item. */
export interface ValueCoder {
  /** `stop` is where the value should end, or -1 if that is not known. */
  read(reader: WireReader, stop: number): unknown;
  write(writer: WireWriter, value: unknown): void;
}

const TABLE_OPTIONS = ['columns', 'shared', 'allocate'];
const FIXED_OPTIONS = ['framing', 'structures'] as const;
const POOLED = { pooled: true };

/**
 * Writes what hubs already get from the official protocol: nil for `undefined`, a `byte[]` for any TypedArray, and 0 for
 * -0, which as a float would not bind to an `int`.
 */
class HubEncoder extends AnyEncoder {
  override write(writer: WireWriter, value: unknown): void {
    super.write(writer, value === 0 ? 0 : (value ?? null));
  }

  protected override typedArray(writer: WireWriter, items: ArrayBufferView): void {
    writeBinary(writer, toBytes(items));
  }
}

/** Makes the coders of one protocol. */
export class ValueCoders {
  readonly settings;
  readonly untyped: ValueCoder;
  readonly #options: MsgpackOptions;
  readonly #dialect: Dialect;
  readonly #codecs = new Map<Schema, Codec>();

  constructor(options: MsgpackOptions) {
    const fixed = FIXED_OPTIONS.find((name) => options[name] !== undefined);
    if (fixed) throw new ByteloomError('argument', `a hub protocol takes no ${fixed} option, as SignalR settles that`);
    // The server's default resolver reads an enum only from its name.
    this.#options = { ...options, framing: 'array', enumLayout: options.enumLayout ?? 'name' };
    // A codec refuses every wrong option, and compiles nothing until it is used.
    this.#codec(t.any);
    const dialect = (this.#dialect = dialectOf(this.#options));
    this.settings = { ...limitsOf(options), byteOrder: 'big' } as const;
    const [decoder, encoder] = [new AnyDecoder(dialect), new HubEncoder(dialect)];
    this.untyped = {
      read(reader, stop) {
        const source = isCompressed(reader.data, reader.position, reader.end, dialect) ? decompress(reader) : reader;
        source.state = dialect.records;
        const value = decoder.read(source);
        if (source !== reader) checkUsedUp(source);
        if (stop < 0 || reader.position === stop) return value;
        throw new ByteloomError('malformed', 'the value does not end where its message does');
      },
      write: (writer, value) => encoder.write(writer, value),
    };
  }

  of(type: ValueType | undefined): ValueCoder {
    if (type === undefined) return this.untyped;
    if (typeof type === 'object' && type !== null && 'table' in type) return this.#table(type);
    const codec = this.#codec(type);
    const { type: bare } = unwrap(codec.schema);
    if (bare.kind === 'any' && codec !== type) return this.untyped;
    const coder = this.#typed(codec);
    return bare.kind === 'struct' && bare.union ? { ...coder, read: this.#union(codec, bare) } : coder;
  }

  /** Works in the message's own memory where it can. All else, and every fault, is left to the codec's calls. */
  #typed(codec: Codec): ValueCoder {
    const generated = once(() => generatedCodeOf(codec));
    return {
      read: (reader, stop) => {
        const { position: start, end } = reader;
        const { read } = generated();
        if (read && !isCompressed(reader.data, start, end, this.#dialect)) {
          reader.state = undefined;
          try {
            const value = read(reader);
            if (stop < 0 || reader.position === stop) return value;
          } catch {
            reader.end = end;
          } finally {
            reader.depth = 0;
          }
          reader.position = start;
        }
        return codec.decode(this.#take(reader, stop));
      },
      write(writer, value) {
        const { position: start } = writer;
        const { write } = generated();
        try {
          if (write) return write(writer, value);
        } catch {
          writer.position = start;
        } finally {
          writer.depth = 0;
        }
        writer.bytes(codec.encode(value, POOLED));
      },
    };
  }

  /** Moves past the value at `start`, and returns where it ends. */
  skip(reader: WireReader, start: number): number {
    reader.state = this.#dialect.records;
    return skip(reader, start, 1, this.#dialect);
  }

  #codec(type: Schema | ValueCodec): Codec {
    if (typeof (type as ValueCodec | null)?.decode === 'function') return type as Codec;
    const schema = type as Schema;
    if (!this.#codecs.has(schema)) this.#codecs.set(schema, msgpack.codec(schema, this.#options));
    return this.#codecs.get(schema)!;
  }

  /** Moves past a value, and returns its bytes. */
  #take(reader: WireReader, stop: number): Uint8Array {
    const start = reader.position;
    reader.position = stop < 0 ? this.skip(reader, start) : stop;
    return reader.data.subarray(start, reader.position);
  }

  /** Moves past a value, and returns a reader of it alone, without any LZ4 wrapper. */
  #expand(reader: WireReader, stop: number): WireReader {
    const value = new WireReader(this.#take(reader, stop), this.settings);
    if (!isCompressed(value.data, 0, value.end, this.#dialect)) return value;
    const expanded = decompress(value);
    checkUsedUp(value);
    return expanded;
  }

  #union(codec: Codec, type: StructNode): ValueCoder['read'] {
    const read = unionReader(codec, type, this.#dialect);
    return (reader, stop) => read(this.#expand(reader, stop));
  }

  #table({ table, ...options }: TableType): ValueCoder {
    checkOptionNames(options, TABLE_OPTIONS);
    const codec = this.#codec(table);
    if (typeof codec.decodeTable !== 'function') {
      const problem = 'a table needs a schema or a whole codec, and this codec has no decodeTable';
      throw new ByteloomError('argument', problem, { advice: 'Generate the codec with --tables.' });
    }
    return {
      read: (reader, stop) => {
        const list = this.#expand(reader, stop);
        const tag = peek(list);
        const family = FAMILIES[tag];
        if (family === NIL && list.remaining === 1) return null;
        // Anything else would pass for a table of one row.
        if (family !== ARRAY) throw unexpected(list, 'an array of rows', 'Only a list can be read as a table.');
        const rows = codec.decodeTable(list.data, options);
        // A codec goes on into any array that follows.
        if (rows.length === lengthAt(list.view, 0, tag)) return rows;
        throw new ByteloomError('malformed', 'the list does not end where its message does');
      },
      write: (writer, rows) =>
        rows == null ? this.untyped.write(writer, null) : void writer.bytes(codec.encodeTable(rows as unknown[])),
    };
  }
}
