import { isByteInput, toBytes, type ByteInput } from '../bytes/input.js';
import { ByteloomError, describe, shiftOffset, withAdvice, within } from '../errors.js';
import { asLimit, limited } from '../limits.js';
import { checkOptionNames } from '../near-miss.js';
import type { Schema } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { TableBuilder, type TableOptions } from '../table/table-builder.js';
import { Table, type ColumnName, type Projection } from '../table/table.js';
import { envelopeBytes, ID_END, ID_START, payloadOf, type Envelope } from './envelope.js';
import type { Codec } from './format.js';
import { messageReaderOf, type MessageReader } from './message-reader.js';
import { checkCodec } from './value-codec.js';

/** The options of `decodeMessages`. */
export interface DecodeMessagesOptions<Name extends string = string> extends TableOptions<Name> {
  /** Hears of each bad message, in order, which is then left out. Without it, the first one throws. */
  onError?: ((error: ByteloomError, index: number) => void) | undefined;
  /** Each message is in Confluent's envelope, with these indexes if any are given, and this id if one is. */
  envelope?: Partial<Envelope> | undefined;
}

type Decoding = Pick<Codec, 'schema' | 'decode'>;

const OPTION_NAMES = ['columns', 'shared', 'allocate', 'onError', 'envelope'];

function checkMessages(messages: unknown): void {
  const isBytes = isByteInput(messages);
  if (!isBytes && typeof messages === 'object' && messages !== null && Symbol.iterator in messages) return;
  const advice = isBytes
    ? 'Read one message with decode, and rows in one buffer with decodeTable.'
    : 'Gather the messages of a stream into arrays.';
  throw new ByteloomError('argument', `expected an iterable of messages, found ${describe(messages)}`, { advice });
}

/** Another party's `decode` may throw anything. */
function asFault(error: unknown): ByteloomError {
  const known = asLimit(error);
  if (known instanceof ByteloomError) return known;
  return new ByteloomError('malformed', error instanceof Error ? error.message : describe(error), { cause: error });
}

function suggestIndexes(error: ByteloomError, { indexes }: Partial<Envelope>, payload: Uint8Array): unknown {
  // Indexes start with their count, doubled.
  if (indexes || error.offset !== 0 || ![0, 2, 4, 6].includes(payload[0]!)) return error;
  return withAdvice(error, 'If the schema is a .proto file, its envelope has indexes: pass them, such as [0].');
}

function suggestEnvelope(error: ByteloomError, message: Uint8Array): unknown {
  if (message[0] !== 0 || message.length < ID_END || !(error.offset! <= ID_START)) return error;
  return withAdvice(error, "If the message is in Confluent's envelope, pass the envelope option.");
}

/** The row of a message that generated code has not read. */
function rowOf(codec: Decoding, reader: MessageReader | undefined, given: unknown, envelope?: Partial<Envelope>) {
  if (given == null) {
    if (unwrap(codec.schema).nullable) return null;
    const advice = 'A tombstone has no row. Filter tombstones out, or pass onError to hear of each.';
    throw new ByteloomError('mismatch', `expected a message, found ${given}`, { advice });
  }
  const message = toBytes(given as ByteInput);
  const payload = envelope ? payloadOf(message, envelope) : message;
  try {
    const plain = reader?.readPlain(payload);
    return plain ? plain.row : codec.decode(payload);
  } catch (error) {
    const fault = asFault(error);
    if (!envelope) throw suggestEnvelope(fault, message);
    throw shiftOffset(suggestIndexes(fault, envelope, payload), message.length - payload.length);
  }
}

function readMessages(codec: Decoding, messages: Iterable<unknown>, options: DecodeMessagesOptions): Table {
  const { columns, shared, allocate, onError, envelope } = options;
  if (onError !== undefined && typeof onError !== 'function') {
    throw new ByteloomError('argument', `onError must be a function, found ${describe(onError)}`);
  }
  const header = envelope === undefined ? new Uint8Array() : envelopeBytes(envelope, false);
  const result = limited(() => new TableBuilder(codec.schema, { columns, shared, allocate }));
  const reader = messageReaderOf(codec, columns);
  const table = columns && reader?.fillsAll ? new TableBuilder(codec.schema) : result;

  function readSlowly(message: unknown, index: number): void {
    try {
      table.push(rowOf(codec, reader, message, envelope));
    } catch (error) {
      const located = within(within(asFault(error), index), 'messages') as ByteloomError;
      if (!onError) throw located;
      onError(located, index);
    }
  }

  const readAll: Parameters<MessageReader['into']>[3] = (run) => {
    if (Array.isArray(messages)) {
      const { length } = messages;
      limited(() => table.expect(length));
      for (let index = 0; (index = run?.(messages, index, length) ?? index) < length; index++) {
        readSlowly(messages[index], index);
      }
      return;
    }
    // Each is read before the next is asked for, as an iterator may use one buffer for all.
    const one: unknown[] = [undefined];
    let index = 0;
    for (const message of messages) {
      one[0] = message;
      if (!run?.(one, 0, 1)) readSlowly(message, index);
      index++;
    }
  };
  if (reader) reader.into(table, header, envelope?.schemaId === undefined, readAll);
  else readAll();

  const finished = limited(() => table.finishLast());
  return table === result ? finished : Table.concat([finished.select(columns!)], { shared, allocate });
}

/**
 * Reads separate messages, each as `codec.decode` would, into one table with a row for each. A bad message throws, with
 * `messages[index]` in the error's path, unless there is an `onError`. A null, such as a Kafka tombstone, is a bad
 * message, or a null row if the schema is nullable.
 *
 * @example
 * const table = decodeMessages(codec, batch.messages.map(({ value }) => value), { onError: console.warn });
 */
export function decodeMessages<S extends Schema, const Name extends string = string>(
  codec: Pick<Codec<S>, 'schema' | 'decode'>,
  messages: Iterable<ByteInput | null | undefined>,
  options?: DecodeMessagesOptions<Name & ColumnName<S>> & { columns?: readonly Name[] },
): Table<Projection<S, Name>> {
  checkCodec(codec, 'decode');
  checkMessages(messages);
  checkOptionNames(options ?? undefined, OPTION_NAMES);
  return readMessages(codec, messages, options ?? {}) as never;
}
