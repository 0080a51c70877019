// Confluent's envelope, which says which schema of a registry a Kafka message was written with.
import { toBytes, type ByteInput } from '../bytes/input.js';
import { ByteReader } from '../bytes/reader.js';
import { ByteWriter } from '../bytes/writer.js';
import { ByteloomError, checkChoice, checkCount, describe } from '../errors.js';
import { checkOptionNames } from '../near-miss.js';

/** What Confluent's serializers put before a message. */
export interface Envelope {
  /** The schema's id in the registry. */
  schemaId: number;
  /**
   * Where the message's type lies in a schema that declares several: `[0]` is the first type, and `[1, 0]` the first
   * one inside the second. Only such schemas, like .proto files, have these.
   */
  indexes?: readonly number[] | undefined;
}

/** The id lies between these offsets, after the zero byte. */
export const ID_START = 1;
export const ID_END = 5;

const MAX_INDEX = 2 ** 31 - 1;

function readIndex(reader: ByteReader): number {
  const offset = reader.position;
  for (let zigzag = 0, scale = 1; scale <= 2 ** 28; scale *= 128) {
    const byte = reader.u8();
    zigzag += (byte & 127) * scale;
    if (byte < 128 && zigzag % 2 === 0 && zigzag / 2 <= MAX_INDEX) return zigzag / 2;
    if (byte < 128) break;
  }
  const advice = 'If the schema declares only one type, as in JSON Schema, its envelope has no indexes.';
  throw new ByteloomError('malformed', 'a message index is negative or too large', { offset, advice });
}

function readIndexes(reader: ByteReader): number[] {
  const indexes = [];
  for (let left = readIndex(reader); left > 0; left--) indexes.push(readIndex(reader));
  // No indexes is short for the usual ones.
  return indexes.length > 0 ? indexes : [0];
}

/**
 * Opens Confluent's envelope, so that a codec can be chosen by the schema's id. `payload` is a view of the rest.
 * Nothing in the bytes says whether `indexes` follow the id, so the caller does.
 */
export function readEnvelope(message: ByteInput, options?: { indexes?: boolean }): Envelope & { payload: Uint8Array } {
  checkOptionNames(options, ['indexes']);
  const hasIndexes = checkChoice('indexes', options?.indexes ?? false, [true, false]);
  const bytes = toBytes(message);
  const reader = new ByteReader(bytes, { byteOrder: 'big' });
  try {
    if (reader.u8() !== 0) {
      const advice = 'Check that the producer uses the schema registry for this topic.';
      const problem = `expected the zero byte that starts an envelope, found ${bytes[0]}`;
      throw new ByteloomError('malformed', problem, { offset: 0, advice });
    }
    const schemaId = reader.u32();
    return { schemaId, ...(hasIndexes && { indexes: readIndexes(reader) }), payload: bytes.subarray(reader.position) };
  } catch (error) {
    if ((error as ByteloomError).code !== 'truncated') throw error;
    throw new ByteloomError('truncated', 'the message ends inside its envelope', { offset: bytes.length });
  }
}

/** The bytes of an envelope that was given as an option. A reader may leave its id out, which gives zeros here. */
export function envelopeBytes(envelope: Partial<Envelope>, needsId: boolean): Uint8Array {
  if (typeof envelope !== 'object' || envelope === null) {
    throw new ByteloomError('argument', `envelope must be { schemaId, indexes }, found ${describe(envelope)}`);
  }
  checkOptionNames(envelope, ['schemaId', 'indexes']);
  const { schemaId = needsId ? undefined : 0, indexes } = envelope;
  const writer = new ByteWriter({ byteOrder: 'big', capacity: 16 });
  writer.u8(0).u32(checkCount('schemaId', schemaId!, 0, 2 ** 32 - 1));
  if (indexes === undefined) return writer.toBytes();
  if (!Array.isArray(indexes) || indexes.length === 0) {
    throw new ByteloomError('argument', `indexes must be one or more numbers, such as [0], found ${describe(indexes)}`);
  }
  for (const index of indexes.length === 1 && indexes[0] === 0 ? [0] : [indexes.length, ...indexes]) {
    let zigzag = 2 * checkCount('an index', index, 0, MAX_INDEX);
    for (; zigzag > 127; zigzag >>>= 7) writer.u8((zigzag & 127) | 128);
    writer.u8(zigzag);
  }
  return writer.toBytes();
}

/** The rest of a message whose envelope is as expected. */
export function payloadOf(message: Uint8Array, { schemaId, indexes }: Partial<Envelope>): Uint8Array {
  const found = readEnvelope(message, { indexes: !!indexes });
  const advice = 'Sort the messages with readEnvelope, and give each kind its own codec.';
  if (schemaId !== undefined && found.schemaId !== schemaId) {
    const problem = `expected schema id ${schemaId}, found ${found.schemaId}`;
    throw new ByteloomError('mismatch', problem, { offset: ID_START, advice });
  }
  if (`${found.indexes}` === `${indexes}`) return found.payload;
  const problem = `expected the message indexes [${indexes}], found [${found.indexes!.slice(0, 16)}]`;
  throw new ByteloomError('mismatch', problem, { offset: ID_END, advice });
}
