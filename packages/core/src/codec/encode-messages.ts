import { withinRow } from '../errors.js';
import { asLimit, DEFAULT_LIMITS, limited } from '../limits.js';
import { checkOptionNames } from '../near-miss.js';
import type { Schema } from '../schema/types.js';
import { rowsOf } from '../table/assemble.js';
import { checkAttached } from '../table/column.js';
import { rootSchema } from '../table/layout.js';
import { isTableOf } from '../table/table-builder.js';
import { viewColumn } from './column-views.js';
import { finish, takeWriter } from './encode.js';
import { envelopeBytes, type Envelope } from './envelope.js';
import type { Codec, EncodeOptions, TableOrRows } from './format.js';
import type { Functions, Plan } from './plan.js';
import { checkCodec, planBehind } from './value-codec.js';
import type { WireWriter } from './wire-io.js';

/** The options of `encodeMessages`. */
export interface EncodeMessagesOptions extends EncodeOptions {
  /** Puts each message in Confluent's envelope. */
  envelope?: Envelope | undefined;
}

type Encoding = Pick<Codec, 'schema' | 'encode'>;

const OPTION_NAMES = ['pooled', 'envelope'];
const POOLED = { pooled: true };

const loops = /* @__PURE__ */ new WeakMap<Plan, Functions['writeMessages'] | undefined>();

function loopOf(plan: Plan): Functions['writeMessages'] | undefined {
  if (!loops.has(plan)) {
    loops.set(plan, plan.generated('writeMessages', plan.wire.valueEncoder(), rootSchema(plan.schema)));
  }
  return loops.get(plan);
}

/** A message is written at the start of its writer, as by `encode`, and so the envelope comes afterwards. */
function prepend(writer: WireWriter, header: Uint8Array): void {
  const length = writer.claim(header.length);
  writer.data.copyWithin(header.length, 0, length).set(header);
}

/** Returns the number of rows, and what writes each. */
function open(codec: Encoding, data: unknown, { pooled, envelope }: EncodeMessagesOptions) {
  const header = envelope === undefined ? undefined : envelopeBytes(envelope, true);
  const options = pooled === undefined ? undefined : { pooled };
  const encodeRow = (row: unknown): Uint8Array => {
    if (!header) return codec.encode(row, options);
    const payload = codec.encode(row, POOLED);
    return finish(takeWriter(DEFAULT_LIMITS).bytes(header).bytes(payload), options);
  };
  if (!isTableOf(codec.schema, data)) {
    const rows = rowsOf(data);
    return { length: rows.length, encodeAt: (index: number) => encodeRow(rows[index]) };
  }
  const root = checkAttached(data.root);
  const plan = planBehind(codec.encode, codec.schema);
  const loop = plan && loopOf(plan);
  const view = loop && viewColumn(root);
  function encodeAt(index: number): Uint8Array {
    const writer = loop && takeWriter(plan.settings);
    if (!writer || loop(writer, view!, index, index + 1) === index) return encodeRow(root.read(index));
    if (header) prepend(writer, header);
    return finish(writer, options);
  }
  return { length: root.length, encodeAt };
}

/**
 * Writes each row as a message of its own, with the bytes that `codec.encode` gives. Each owns exactly its memory,
 * unless `pooled` is set. A row that does not fit throws, with `rows[index]` in the error's path.
 *
 * @example
 * await producer.send({ topic, messages: encodeMessages(codec, table).map((bytes) => ({ value: Buffer.from(bytes) })) });
 */
export function encodeMessages<S extends Schema, Bytes extends Uint8Array = Uint8Array>(
  codec: Pick<Codec<S, Bytes>, 'schema' | 'encode'>,
  data: TableOrRows<S>,
  options?: EncodeMessagesOptions,
): Bytes[] {
  checkCodec(codec, 'encode');
  checkOptionNames(options ?? undefined, OPTION_NAMES);
  const { length, encodeAt } = limited(() => open(codec as Encoding, data, options ?? {}));
  const messages: Uint8Array[] = [];
  try {
    while (messages.length < length) messages.push(encodeAt(messages.length));
  } catch (error) {
    throw withinRow(asLimit(error), messages.length);
  }
  return messages as Bytes[];
}
