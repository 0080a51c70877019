import { toBytes } from '../bytes/input.js';
import { isLittle } from '../bytes/reinterpret.js';
import { checkChoice } from '../errors.js';
import { asLimit, limited, limitsOf } from '../limits.js';
import type { Schema } from '../schema/types.js';
import { checkSchema } from '../schema/walk.js';
import { TableBuilder } from '../table/table-builder.js';
import { checkEnd, rowsReader, valueReader, type Plan, type RowsReader } from './decode.js';
import { rowsWriter, valueWriter } from './encode.js';
import type { Codec, CodecOptions } from './format.js';
import { once } from './once.js';
import { withOpener } from './parts.js';
import { itemsOf, readBatches } from './stream.js';
import { WireReader } from './wire-io.js';
import type { Wire } from './wire.js';

/** A codec for rows, tables and streams, on both paths, from how a schema sits on the wire. */
export function createCodec<S extends Schema>(schema: S, wire: Wire, options: CodecOptions = {}): Codec<S> {
  const settings = { ...limitsOf(options), byteOrder: isLittle(wire.byteOrder) ? 'little' : 'big' } as const;
  const generate = checkChoice('generate', options.generate ?? true, [true, false]);
  const plan: Plan = { schema: checkSchema(schema), wire, settings, generate };
  let decode: Codec['decode'] | undefined;
  let encode: Codec['encode'] | undefined;
  const writeRows = once(() => limited(() => rowsWriter(plan)));
  const readers = new Map<string | undefined, RowsReader>();

  function readerFor(columns: readonly string[] | undefined): RowsReader {
    const key = JSON.stringify(columns);
    if (!readers.has(key)) {
      // Projections may come from requests, so only so many are remembered.
      if (readers.size === 64) readers.clear();
      readers.set(
        key,
        limited(() => rowsReader(plan, columns)),
      );
    }
    return readers.get(key)!;
  }

  const codec: Codec = {
    schema,
    encode: (value, encodeOptions) => (encode ??= limited(() => valueWriter(plan)))(value, encodeOptions),
    decode: (input, decodeOptions) => (decode ??= limited(() => valueReader(plan)))(input, decodeOptions),
    encodeTable: (data) => writeRows()(data),

    decodeTable(input, tableOptions) {
      try {
        const table = new TableBuilder(schema, tableOptions);
        const readRows = readerFor(tableOptions?.columns);
        const bytes = toBytes(input);
        const reader = new WireReader(wire.prepare?.(bytes, 'table') ?? bytes, settings);
        for (const count of wire.sections(reader)) readRows(reader, table, count, 0);
        checkEnd(reader);
        return table.finish() as never;
      } catch (error) {
        throw asLimit(error);
      }
    },

    async *encodeStream(tables) {
      const progress = { batches: 0, rows: 0 };
      for await (const data of itemsOf(tables)) {
        const bytes = writeRows()(data, progress);
        if (bytes.length > 0) yield bytes;
      }
      // An empty table may still need its header.
      const header = progress.batches === 0 && writeRows()([], progress);
      if (header && header.length > 0) yield header;
    },

    async *decodeStream(chunks, streamOptions) {
      yield* readBatches(plan, readerFor(streamOptions?.columns), chunks, streamOptions) as AsyncGenerator<never>;
    },
  };
  return withOpener(codec, () => ({ plan, readerFor })) as unknown as Codec<S>;
}
