import { toBytes } from '../bytes/input.js';
import { atLine } from '../errors.js';
import { asLimit, limited } from '../limits.js';
import { checkOptionNames } from '../near-miss.js';
import { TableBuilder } from '../table/table-builder.js';
import { refinements } from '../values/refinements.js';
import { byColumns } from './by-columns.js';
import { rowsReader } from './decode-rows.js';
import { checkEnd } from './decode.js';
import { rowsWriter } from './encode-rows.js';
import type { Codec } from './format.js';
import { once } from './once.js';
import { withOpener } from './parts.js';
import type { Plan } from './plan.js';
import { itemsOf, readBatches, TABLE_OPTIONS } from './stream.js';
import { valueCodec } from './value-codec.js';
import { WireReader } from './wire-io.js';

/** All six calls. */
export function tableCodec(plan: Plan): Codec {
  const { schema, wire, settings } = plan;
  const writeRows = once(() => limited(() => rowsWriter(plan)));
  const readerFor = byColumns((columns) => rowsReader(plan, columns));

  const codec: Codec = {
    ...valueCodec({ ...plan, refinements }),
    encodeTable: (data) => writeRows()(data),

    decodeTable(input, tableOptions) {
      checkOptionNames(tableOptions ?? undefined, TABLE_OPTIONS);
      try {
        const table = new TableBuilder(schema, tableOptions);
        const readRows = readerFor(tableOptions?.columns);
        const bytes = toBytes(input);
        const reader = new WireReader(wire.prepare?.(bytes, 'table') ?? bytes, settings);
        for (const count of wire.sections(reader)) readRows(reader, table, count, 0);
        checkEnd(reader);
        return table.finishLast() as never;
      } catch (error) {
        throw asLimit(wire.lineBreaks ? atLine(error, (at) => wire.lineBreaks!(toBytes(input), at)) : error);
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
  return withOpener(codec, () => ({ plan, readerFor }));
}
