import { ByteloomError, concatBytes, type Codec, type MemoryOptions, type Table } from '@byteloom/core';
import type { NumberedField } from './message-shape.js';
import { count, note } from './messages.js';
import { eachField, END_GROUP, fieldAt, type RawField } from './protobuf-fields.js';

/** Items of about this many bytes are decoded together. */
const PART_BYTES = 2 ** 18;
/** The other fields are repeated for each item, so a part has only so many items as keep that below this. */
const REPEATED_BYTES = 2 ** 21;

/** The outermost fields of a message, some at a time, with the bytes that they lie in until the next are asked for. */
async function* fieldsOf(chunks: AsyncIterable<Uint8Array>, maxBytes: number) {
  let waiting: Uint8Array[] = [];
  let [size, needed, offset] = [0, 0, 0];
  function take(ended: boolean) {
    const bytes = concatBytes(waiting);
    const fields: RawField[] = [];
    const end = eachField(bytes, (field) => fields.push(field));
    offset += end;
    size -= end;
    waiting = [bytes.subarray(end)];
    const next = fieldAt(bytes, end, bytes.length);
    if (size > 0 && (!next || (next.wireType === END_GROUP && next.end <= bytes.length))) {
      throw new ByteloomError('malformed', 'no field can start here', { offset });
    }
    if (size > 0 && ended)
      throw new ByteloomError('truncated', `the input ends inside field ${next!.number}`, { offset });
    if (next!.end - end > maxBytes) {
      const advice = 'Raise maxValueBytes if it is meant to be this large.';
      throw new ByteloomError('limit', `field ${next!.number} is over ${maxBytes} bytes`, { offset, advice });
    }
    // A group does not say its length, so doubling keeps it from being scanned again for each chunk.
    needed = Math.max(next!.end - end, 2 * size);
    return { bytes, fields };
  }
  for await (const chunk of chunks) {
    waiting.push(new Uint8Array(chunk));
    if ((size += chunk.length) >= needed) yield take(false);
  }
  yield take(true);
}

/** The bytes of the outermost fields that have these numbers. */
export async function gatherFields(
  chunks: AsyncIterable<Uint8Array>,
  numbers: ReadonlySet<number>,
  maxBytes: number,
): Promise<Uint8Array> {
  const gathered: Uint8Array[] = [];
  let size = 0;
  for await (const { bytes, fields } of fieldsOf(chunks, maxBytes)) {
    const wanted = fields.filter(({ number }) => numbers.has(number));
    gathered.push(concatBytes(wanted.map(({ start, end }) => bytes.subarray(start, end))));
    if ((size += gathered.at(-1)!.length) > maxBytes) {
      const advice = 'Leave them out with --columns or --rows.';
      throw new ByteloomError('limit', `the fields that each row would repeat are over ${maxBytes} bytes`, { advice });
    }
  }
  if (size > 2 ** 16)
    note(`Each row repeats ${count(size, 'byte')} of other fields. --columns or --rows leaves them out.`);
  return concatBytes(gathered);
}

/** A table's one row: the tag of field 1, and a length of five bytes. */
const rowHead = (length: number) =>
  Uint8Array.of(0x0a, ...[0, 7, 14, 21].map((shift) => (length >>> shift) | 128), length >>> 28);

/** The place that an error gives within a part, as a place in the whole message. */
function inWhole(error: unknown, list: string, before: number): unknown {
  if (!(error instanceof ByteloomError)) return error;
  const text = error.message.replace(/^rows\[0\](?:\.|: )?/, '').replace(/ \(byte \d+\)/, '');
  const moved = text.replace(/^([^[:]*)\[(\d+)\]/, (all, name: string, index: string) =>
    name === list ? `${name}[${before + Number(index)}]` : all,
  );
  return new ByteloomError(error.code, moved, { cause: error });
}

/**
 * One message of any size as tables of one row. Each has some items of `list`, and all of `others`: the bytes of the
 * other fields in `columns`. The codec must have its rows in field 1.
 */
export async function* messageParts(
  chunks: AsyncIterable<Uint8Array>,
  list: NumberedField,
  others: Uint8Array,
  settings: { codec: Codec; columns: string[] | undefined; maxBytes: number; memory: MemoryOptions | undefined },
): AsyncGenerator<Table> {
  const { codec, columns, maxBytes, memory } = settings;
  const maxItems = Math.ceil(REPEATED_BYTES / (others.length + 1));
  let done = 0;
  function decode(bytes: Uint8Array, items: readonly RawField[]): Table {
    const runs: [number, number][] = [];
    for (const { start, end } of items) {
      if (runs.at(-1)?.[1] === start) runs.at(-1)![1] = end;
      else runs.push([start, end]);
    }
    const parts = [others, ...runs.map(([start, end]) => bytes.subarray(start, end))];
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    try {
      return codec.decodeTable(concatBytes([rowHead(length), ...parts]), { ...memory, columns });
    } catch (error) {
      throw inWhole(error, list.name, done);
    }
  }
  for await (const { bytes, fields } of fieldsOf(chunks, maxBytes)) {
    const items = fields.filter(({ number }) => number === list.number);
    for (let from = 0, to = 1; to <= items.length; to++) {
      if (to < items.length && to - from < maxItems && items[to]!.start - items[from]!.start < PART_BYTES) continue;
      yield decode(bytes, items.slice(from, to));
      done += to - from;
      from = to;
    }
  }
  // With no item, the other fields have yet to be checked.
  if (done === 0) yield decode(others, []);
}
