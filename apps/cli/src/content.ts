// The bytes that `convert` writes.
import type { Schema, Table } from '@byteloom/core';
import { DecimalSizes } from '@byteloom/core/plugin';
import type { FileFormat, Options } from './built-in.js';
import type { Input } from './input.js';
import type { Content } from './io/output.js';
import { refuse } from './messages.js';

const ACTIVITY = 'Converting:';

/** How many rows have been read. */
export interface Tally {
  rows: number;
}

async function* tallied(input: Input, tally: Tally): AsyncGenerator<Table> {
  tally.rows = 0;
  for await (const batch of input.batches(ACTIVITY)) {
    tally.rows += batch.length;
    yield batch;
  }
}

let closedPort: MessagePort | undefined;

/** Frees a buffer now, by sending it nowhere. The collector would let tens of megabytes of them pile up. */
function free({ buffer }: Uint8Array): void {
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(null, [buffer as ArrayBuffer]);
}

/** The table, from all threads where both formats allow it. */
async function* encoded(input: Input, format: FileFormat, schema: Schema, options: Options, tally: Tally) {
  const codec = format.codec(schema, options);
  let sent = 0;
  if (format.bareRows) {
    const job = { kind: 'encode', format: format.name, options: { ...options, ...format.bareRows } } as const;
    let header: Uint8Array[] | undefined;
    let isWhole = false;
    for await (const part of input.inParts(ACTIVITY, job)) {
      isWhole = !!part;
      if (!part) break;
      header = header ? [] : [codec.encodeTable([])];
      for (const bytes of [...header, part.result]) {
        sent += bytes.length;
        if (bytes.length > 0) yield bytes;
      }
      tally.rows += part.rows;
      free(part.result);
    }
    if (isWhole) return;
  }
  // A stream gives the same bytes, so it takes over where the parts stopped.
  for await (const chunk of codec.encodeStream(tallied(input, tally))) {
    if (chunk.length > sent) yield chunk.subarray(sent);
    sent = Math.max(0, sent - chunk.length);
  }
}

/** The schema, with room for every value of each decimal where the format needs to know that first. */
async function sized(input: Input, format: FileFormat, options: Options): Promise<Schema> {
  const sizes = format.sizesDecimals?.(options) ? new DecimalSizes(input.schema, format.name) : undefined;
  if (!sizes?.needed) return input.schema;
  await input.keep();
  for await (const batch of input.batches('Measuring decimals:')) sizes.add(batch);
  return sizes.schema;
}

export async function contentOf(
  input: Input,
  format: FileFormat,
  options: Options,
  single: boolean,
  tally: Tally,
): Promise<Content> {
  const schema = await sized(input, format, options);
  if (!single) {
    const counted = format.counted?.(options);
    const chunks = encoded(input, format, schema, counted?.options ?? options, tally);
    return { chunks, header: counted && (() => counted.header(tally.rows)) };
  }
  const codec = format.codec(schema, options);
  if (input.message) return { chunks: [codec.encode(input.message.value)] };
  let row: unknown;
  for await (const batch of tallied(input, tally)) {
    if (tally.rows > 1) break;
    if (batch.length > 0) row = batch.get(0);
  }
  if (tally.rows === 1) return { chunks: [codec.encode(row)] };
  throw refuse(`--out-single needs exactly one row, and the input has ${tally.rows ? 'more' : 'none'}`);
}
