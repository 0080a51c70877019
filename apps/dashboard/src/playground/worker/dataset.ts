import { Table, type Codec, type Format, type Schema, type StructNode } from '@byteloom/core';
import { sniffEncoding, unwrap } from '@byteloom/core/plugin';
import { layoutOf, type Layout } from '@byteloom/csharp';
import { ByteMap, structWalker } from './byte-map.js';
import { cellOf } from './cells.js';
import type { Options } from './formats.js';
import { msgpackWalker } from './msgpack-walker.js';
import { protobufWalker } from './protobuf-walker.js';

const CHUNK_BYTES = 2 ** 20;
const TEXT_FORMATS = ['csv', 'json', 'ndjson'];
const WALKERS = new Map(Object.entries({ msgpack: msgpackWalker, protobuf: protobufWalker }));

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer());

/** A file, and the rows that have been read from it so far. */
export class Dataset {
  readonly codec: Codec;
  readonly fields: StructNode['fields'];
  readonly layout: Layout | undefined;
  rowCount = 0;
  bytesRead = 0;
  readonly #batches: { first: number; table: Table }[] = [];
  readonly #unread: AsyncGenerator<Table, void>;
  readonly #source: { file: Blob; format: string; options: Options; isOneMessage: boolean };
  #map: Promise<ByteMap> | undefined;

  constructor(schema: Schema, format: Format, options: Options, file: Blob, isOneMessage = false) {
    this.codec = format.codec(schema, options);
    this.fields = (unwrap(this.codec.schema).type as StructNode).fields;
    if (format.name === 'csharp' && options.layout !== 'binary-writer') this.layout = layoutOf(schema, options);
    this.#unread = isOneMessage ? this.#message(file) : this.codec.decodeStream(this.#chunks(file));
    this.#source = { file, format: format.name, options, isOneMessage };
  }

  async *#chunks(file: Blob): AsyncGenerator<Uint8Array> {
    while (this.bytesRead < file.size) {
      const chunk = await bytesOf(file.slice(this.bytesRead, this.bytesRead + CHUNK_BYTES));
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }

  async *#message(file: Blob): AsyncGenerator<Table, void> {
    yield Table.fromRows(this.codec.schema, [this.codec.decode(await bytesOf(file))]);
  }

  /** Reads one more batch, or returns false at the end. A fault is thrown after the rows before it. */
  async readBatch(): Promise<boolean> {
    const { done, value: table } = await this.#unread.next();
    if (done) return false;
    this.#batches.push({ first: this.rowCount, table });
    this.rowCount += table.length;
    return true;
  }

  cells(row: number): (string | null)[] {
    const { first, table } = this.#batches.findLast(({ first }) => first <= row)!;
    const record = table.get(row - first) as Record<string, unknown>;
    return this.fields.map(({ name, type }) => cellOf(record[name], type));
  }

  /** Nothing, for a format whose bytes are not mapped. */
  byteMap(): Promise<ByteMap> | undefined {
    const { file, format, options, isOneMessage } = this.#source;
    const walker = this.layout ? structWalker(this.layout) : WALKERS.get(format);
    if (walker) this.#map ??= bytesOf(file).then((all) => new ByteMap(all, walker, this.codec, options, isOneMessage));
    return this.#map;
  }

  /** Whether a fault's offset counts the file's own bytes. It counts those after transcoding or decompression. */
  async hasFileOffsets(): Promise<boolean> {
    const { file, format, options } = this.#source;
    if (format === 'msgpack') return !(await this.byteMap())!.isOpaqueBy(this.rowCount);
    if (!TEXT_FORMATS.includes(format)) return true;
    return (options.encoding ?? 'utf-8') === 'utf-8' && sniffEncoding(await bytesOf(file.slice(0, 2))) === 'utf-8';
  }

  /** The rows as a file in another format. */
  async write(format: Format): Promise<Blob> {
    const parts: Blob[] = [];
    for await (const chunk of format.codec(this.codec.schema).encodeStream(this.#batches.map(({ table }) => table))) {
      parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
      // Lets the page's requests for rows through.
      await new Promise((resolve) => setTimeout(resolve));
    }
    return new Blob(parts);
  }
}
