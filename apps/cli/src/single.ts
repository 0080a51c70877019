import { ByteloomError, t, Table, type Codec, type Schema } from '@byteloom/core';
import { unwrap, zeroOf, type Row } from '@byteloom/core/plugin';
import type { Source } from './io/source.js';
import { fit, numberedFields, shapeOf } from './message-shape.js';
import { attempt, refuse } from './messages.js';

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
  /** For protobuf: the field that a table has its rows in. */
  readonly rowsField?: number | undefined;
}

/** The most bytes that are read whole just to see what they are. */
export const MAX_PROBE = 2 ** 24;

/** The bytes that are decoded both ways, of input that will then be streamed. */
const SAMPLE = 2 ** 18;

const SAY_WHICH = 'Pass --single or --no-single.';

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

/** Text and bytes take in anything, so a message that is one such field may be rows that were swallowed whole. */
function swallowed(codec: Codec, value: unknown, size: number): 'rows' | 'maybe' | undefined {
  const zero = zeroOf(codec.schema) as Row;
  for (const [name, field] of Object.entries(value ?? {})) {
    const items: unknown[] = [field].flat();
    const isBinary = items.some((item) => typeof item === 'string' && /^\n|[^\P{Cc}\t\n\r]/u.test(item));
    if (!isBinary && !items.some((item) => item instanceof Uint8Array)) continue;
    if (attempt(() => codec.encode({ ...zero, [name]: field }).length)?.value === size)
      return isBinary ? 'rows' : 'maybe';
  }
  return undefined;
}

/** Whether long input may be one wrapper of rows: its type can hold them, and as a table it does not start exactly. */
async function mayBeWrapper(codec: Codec, { head }: Source): Promise<boolean> {
  const { type } = unwrap(codec.schema);
  const holdsRows = (field: Schema) => {
    const { type } = unwrap(field);
    return type.kind === 'map' || (type.kind === 'list' && unwrap(type.item).type.kind === 'struct');
  };
  if (type.kind !== 'struct' || !type.fields.some((field) => holdsRows(field.type))) return false;
  try {
    for await (const batch of codec.decodeStream(head, { batchRows: 100 })) {
      const again = codec.encodeTable(batch);
      return !same(again, await head.bytes(0, again.length));
    }
  } catch {
    // Reading it in earnest reports this.
  }
  return false;
}

function faultOf(step: () => unknown): ByteloomError | undefined {
  try {
    step();
  } catch (error) {
    if (error instanceof ByteloomError) return error;
  }
  return undefined;
}

/** How the outermost fields of protobuf bytes suit the schema's own, if that can be told. */
function outerFit({ codec, rowsField }: Probe, bytes: Uint8Array) {
  const fields = rowsField === undefined ? [] : numberedFields(codec.schema);
  const { shape } = shapeOf(fields.length > 0 ? bytes : new Uint8Array());
  const hasOthers = [...shape.keys()].some((number) => number !== rowsField);
  return { fits: fields.length > 0 ? fit(fields, shape) : 'no', hasOthers };
}

/** Throws the fault of bytes that do not read as a message, if they were meant as one and not as a table. */
function reportFault(probe: Probe, bytes: Uint8Array): void {
  const { fits, hasOthers } = outerFit(probe, bytes);
  const fault = fits === 'no' ? undefined : faultOf(() => probe.codec.decode(bytes));
  if (!fault) return;
  let rows = 0;
  const asTable = faultOf(() => (rows = probe.codec.decodeTable(bytes).length));
  // The reading that gets further is the likelier. A value out of range was at least of the right type.
  const getsFurther = asTable && (fault.offset ?? bytes.length) > (asTable.offset ?? 0) && (hasOthers || fault.path);
  const isOutOfRange = fault.code === 'range' && hasOthers && (asTable || (fits === 'wholly' && rows <= 1));
  if (!getsFurther && !isOutOfRange) return;
  const advice = fault.message.includes('decodeTable') ? '' : ' If the input is a table, pass --no-single.';
  throw new ByteloomError(fault.code, fault.message + advice, { cause: fault });
}

/**
 * Bytes may read both ways without an error, as protobuf skips what it does not know. Writing a reading again shows
 * how many of the bytes it accounts for. Where that does not settle it, only the user knows.
 */
function judge(probe: Probe, bytes: Uint8Array): Message | undefined {
  const { codec } = probe;
  const { schema } = codec;
  const decoded = attempt(() => codec.decode(bytes));
  if (!decoded) return void reportFault(probe, bytes);
  const message = { ...decoded, schema };
  // Going through a table drops the unknown fields that a value keeps.
  const value = Table.fromRows(schema, [message.value]).get(0);
  const asMessage = codec.encode(value).length;
  const isExact = asMessage === bytes.length;
  // A writer may spell out zeros, leave lists unpacked or pad numbers, and a newer one adds fields further in.
  const unknown = isExact ? 0 : codec.encode(message.value).length - asMessage;
  const { fits, hasOthers } = outerFit(probe, bytes);
  const table = attempt(() => codec.decodeTable(bytes))?.value;
  if (!table) return isExact || (fits === 'wholly' && (hasOthers || unknown < asMessage)) ? message : undefined;

  const asTable = codec.encodeTable(table).length;
  const opaque = swallowed(codec, value, asMessage);
  if (opaque === 'rows') return undefined;
  const isAccounted = isExact || (fits === 'wholly' && hasOthers && unknown === 0);
  if (isAccounted && asTable !== bytes.length && !opaque) return message;
  if (!isExact) {
    const zero = zeroOf(schema);
    const hasData = () => asTable > codec.encodeTable(Array.from({ length: table.length }, () => zero)).length;
    if (asTable === bytes.length || asMessage === codec.encode(zero).length) return undefined;
    if (table.length > 1 && asTable > asMessage && hasData()) return undefined;
  }
  throw refuse('it reads both as one message and as a table', SAY_WHICH);
}

const tooLong = () => refuse('it is too long to tell whether it is one message or a table', SAY_WHICH);

async function undescribed(probe: Probe): Promise<Message | undefined> {
  const { codec, source, mustKnow } = probe;
  const bytes = await (await source.file(MAX_PROBE))?.bytes();
  if (!bytes && (mustKnow || (await mayBeWrapper(codec, source)))) throw tooLong();
  return bytes?.length ? judge(probe, bytes) : undefined;
}

/** Whether protobuf input of any length is one message that repeats the field `number`. Its start is enough to tell. */
export async function holdsOneMessage(probe: Probe, number: number): Promise<boolean> {
  const { codec, source, rowsField } = probe;
  const file = await source.file(MAX_PROBE);
  const head = await source.head.bytes(0, MAX_PROBE);
  const { shape, end } = shapeOf(head);
  if (number !== rowsField && shape.has(number) && fit(numberedFields(codec.schema), shape) !== 'no') return true;
  if (file && file.size <= SAMPLE) return head.length > 0 && !!judge(probe, head);
  const sample = head.subarray(0, shapeOf(head.subarray(0, SAMPLE)).end || end);
  if (sample.length > 0 && attempt(() => codec.decode(sample))) return !!judge(probe, sample);
  // A required field may come after the sample.
  if (!file) throw tooLong();
  return !!judge(probe, head);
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
