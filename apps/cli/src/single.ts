import { t, Table, type Codec, type Schema } from '@byteloom/core';
import { zeroOf } from '@byteloom/core/plugin';
import type { Source } from './io/source.js';
import { refuse } from './messages.js';

export interface Message {
  readonly schema: Schema;
  readonly value: unknown;
}

interface Probe {
  readonly codec: Codec;
  readonly source: Source;
  readonly selfDescribing: boolean;
  readonly maxBytes: number;
  /** Whether one message is as likely as a table, so that a table cannot be assumed. */
  readonly mustKnow: boolean;
}

/** The most bytes that are read whole just to see what they are. */
export const MAX_PROBE = 2 ** 24;

const SAY_WHICH = 'Pass --single or --no-single.';

function attempt<T>(step: () => T): { value: T } | undefined {
  try {
    return { value: step() };
  } catch {
    return undefined;
  }
}

const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;

/** Whether one message looks different from a table of one row. In CSV or an array of structs it does not. */
export function distinguishes(codec: Codec): boolean {
  const zero = attempt(() => zeroOf(codec.schema))?.value;
  return attempt(() => !same(codec.encode(zero), codec.encodeTable([zero])))?.value ?? false;
}

async function hasOneRow(codec: Codec, chunks: AsyncIterable<Uint8Array>): Promise<boolean> {
  let rows = 0;
  for await (const { length } of codec.decodeStream(chunks, { batchRows: 2 })) if ((rows += length) > 1) break;
  return rows === 1;
}

/** Input that describes itself is one message if it reads as one, and as a table is the same value or nothing. */
async function described({ codec, source, maxBytes }: Probe): Promise<Message | undefined> {
  const file = await source.file(source.isWhole ? maxBytes : MAX_PROBE);
  if (!file || !(await hasOneRow(codec, file).catch(() => file.size <= MAX_PROBE))) return undefined;
  const bytes = await file.bytes();
  const message = attempt(() => codec.decode(bytes));
  if (!message) return undefined;
  const alike = attempt(() => same(codec.encode(codec.decodeTable(bytes).get(0)), codec.encode(message.value)));
  return alike?.value === false ? undefined : { ...message, schema: codec.schema };
}

/**
 * Other input may read both ways without an error, as protobuf skips what it does not know. The right reading
 * is the one that accounts for all the bytes, which shows in the size of writing it again.
 */
async function undescribed({ codec, source, mustKnow }: Probe): Promise<Message | undefined> {
  const { schema } = codec;
  const bytes = await (await source.file(MAX_PROBE))?.bytes();
  if (!bytes && mustKnow) throw refuse('it is too long to tell whether it is one message or a table', SAY_WHICH);
  const message = bytes?.length ? attempt(() => codec.decode(bytes)) : undefined;
  if (!bytes || !message) return undefined;
  const lost = (write: () => Uint8Array) => attempt(() => Math.abs(bytes.length - write().length))?.value ?? Infinity;
  // Going through a table drops the unknown fields that a value keeps.
  const asMessage = lost(() => codec.encode(Table.fromRows(schema, [message.value]).get(0)));
  const asTable = lost(() => codec.encodeTable(codec.decodeTable(bytes)));
  if (asTable <= asMessage) return undefined;
  if (asMessage === 0) return { ...message, schema };
  if (asTable === Infinity) return undefined;
  throw refuse('it reads both as one message and as a table, and neither exactly', SAY_WHICH);
}

/** The input's value, if it holds one message and not a table. */
export async function findMessage(probe: Probe): Promise<Message | undefined> {
  if (!distinguishes(probe.codec)) return undefined;
  return probe.selfDescribing ? described(probe) : undescribed(probe);
}

/** The input as one message. Inference describes the items of an outer array, so it gives `codecOf` to try a list. */
export async function readMessage(probe: Probe, codecOf?: (schema: Schema) => Codec): Promise<Message> {
  const { source, maxBytes } = probe;
  const file = await source.file(maxBytes);
  if (!file) throw refuse(`one message is read whole, and this one is over ${maxBytes} bytes`, 'Raise maxValueBytes.');
  const mayBeList = codecOf && distinguishes(probe.codec);
  const codec = mayBeList ? codecOf(t.list(probe.codec.schema)) : probe.codec;
  return (mayBeList && (await described(probe))) || { schema: codec.schema, value: codec.decode(await file.bytes()) };
}
