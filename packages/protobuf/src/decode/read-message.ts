import {
  atOffset,
  ByteloomError,
  checkLength,
  checkVector,
  scalarOf,
  within,
  type WireReader,
} from '@byteloom/core/runtime';
import { extentOf, GROUP, isNamed, isPackable, SIZED, type Extent, type Field, type Message } from '../model/types.js';
import { UnknownFields } from '../unknown.js';
import { readScalar } from './read-scalar.js';
import { nextTag, readExtent, skipValue, wrongWireType } from './wire.js';

/** A message so far. It stays open until its parent ends, because a later occurrence merges into it. */
export interface Draft {
  readonly values: unknown[];
  unknown?: UnknownFields;
}

const inField = (error: unknown, message: Message, field: Field) =>
  isNamed(message, field) ? within(error, field.name) : error;

export function readMessage(reader: WireReader, stop: number, message: Message, extent: Extent): unknown {
  const start = reader.position;
  const draft = readInto({ values: [] }, reader, stop, message, extent);
  try {
    return finish(message, draft);
  } catch (error) {
    throw atOffset(error, start);
  }
}

function readInto(draft: Draft, reader: WireReader, outer: number, message: Message, extent: Extent): Draft {
  const stop = extent === 'sized' ? readExtent(reader, outer) : outer;
  const group = typeof extent === 'number' ? extent : 0;
  reader.enter();
  for (let start = reader.position, tag; (tag = nextTag(reader, stop, group)) !== 0; start = reader.position) {
    const field = message.byNumber[tag >>> 3];
    if (field) readField(draft, reader, stop, message, field, tag, start);
    else if (message.union) {
      const numbers = message.fields.map(({ number }) => number);
      throw atOffset(message.union.unknownMember(tag >>> 3, numbers), start);
    } else {
      if (!message.messageSet || tag !== 8 + GROUP) skipValue(reader, stop, tag);
      else if (message.messageSet.read(draft, reader, stop, message)) continue;
      if (message.unknownKey)
        draft.unknown = new UnknownFields(message, draft.unknown, reader.data, start, reader.position);
    }
  }
  reader.leave();
  return draft;
}

/** Reads one field after its tag, which starts at `start`. */
export function readField(
  { values }: Draft,
  reader: WireReader,
  stop: number,
  message: Message,
  field: Field,
  tag: number,
  start: number,
): void {
  const { index, value, oneof } = field;
  try {
    const packed = (tag & 7) === SIZED && isPackable(field);
    if (!packed && (tag & 7) !== field.wireType) {
      throw wrongWireType(tag, field.wireType, start, 'Check that the schema is the one that wrote these bytes.');
    }
    if (oneof !== undefined) {
      for (const other of message.fields) if (other !== field && other.oneof === oneof) values[other.index] = undefined;
    }
    if (field.skipped) {
      skipValue(reader, stop, tag);
      // A union counts its members, asked for or not.
      values[index] = true;
    } else if (field.list || field.label === 'map') {
      const items = (values[index] ??= []) as unknown[];
      if (!packed) readItem(items, reader, stop, field);
      else for (const end = readExtent(reader, stop); reader.position < end;) readItem(items, reader, end, field);
    } else if (value.kind === 'scalar') values[index] = readScalar(reader, stop, value);
    else readInto((values[index] ??= { values: [] }) as Draft, reader, stop, value, extentOf(field));
  } catch (error) {
    throw inField(atOffset(error, start), message, field);
  }
}

function readItem(items: unknown[], reader: WireReader, stop: number, field: Field): void {
  const { value } = field;
  try {
    items.push(
      value.kind === 'scalar' ? readScalar(reader, stop, value) : readMessage(reader, stop, value, extentOf(field)),
    );
  } catch (error) {
    throw within(error, items.length);
  }
}

function finish(message: Message, { values, unknown }: Draft): unknown {
  for (const field of message.fields) {
    try {
      if (!field.skipped) values[field.index] = finishField(field, values[field.index]);
    } catch (error) {
      throw inField(error, message, field);
    }
  }
  const value = message.join(values);
  if (unknown) (value as Record<symbol, unknown>)[message.unknownKey!] = unknown;
  return value;
}

/** Rows must not share a value that can be changed. */
const copyOf = (value: unknown) =>
  value instanceof Uint8Array ? value.slice() : value instanceof Date ? new Date(value) : value;

/** A field's value from what was read of it, which is nothing if it was absent. */
export function finishField(field: Field, found?: unknown): unknown {
  const { label, list, value } = field;
  if (label === 'map') return new Map(found as [unknown, unknown][] | undefined);
  if (list) {
    const items = (found ?? []) as unknown[];
    checkLength(list, items.length);
    return list.kind === 'vector' ? checkVector(list, items) : items;
  }
  if (found === undefined && label === 'optional') return null;
  if (found === undefined && field.isPart) {
    const advice = 'Read the bytes with the schema of its base class, which holds any subtype.';
    throw new ByteloomError('mismatch', `expected a ${field.name} in field ${field.number}, found none`, { advice });
  }
  if (found === undefined && label === 'required') {
    const advice = 'Declare it as optional to read messages that lack it.';
    throw new ByteloomError('mismatch', `the required field ${field.number} is missing`, { advice });
  }
  if (found === undefined && field.default !== undefined) return copyOf(field.default);
  if (value.kind === 'message') return finish(value, (found ?? { values: [] }) as Draft);
  if (found !== undefined) return found;
  const zero = scalarOf(value.type).zero();
  return value.conversion ? value.conversion.read(zero) : zero;
}
