import { atOffset, ByteloomError, within, type Decoder, type WireReader } from '@byteloom/core/runtime';
import { ARRAY, EXTENSION, FAMILIES, FLOAT, HEADS, lengthAt, MAP, NIL, numberAt, TEXT, UNUSED } from '../tags.js';

/** Thrown under generated code, it hands the whole value or row to the plain path. */
export const HAND_OVER = /* @__PURE__ */ new RangeError('this value needs the plain path');

const FAMILY_NAMES = ['the integer', 'the float', 'nil', 'a boolean', 'text', 'bin', 'extension', 'an array', 'a map'];

/** The next value's tag, once its head is known to be all there. It does not move on. */
export function peek(reader: WireReader): number {
  const { position, end } = reader;
  if (position >= end) reader.skip(1);
  const tag = reader.data[position]!;
  if (position + HEADS[tag]! > end) reader.skip(HEADS[tag]!);
  return tag;
}

/** Whether msgpackr's record extension has taken this tag from the integers. */
export const isRecordTag = (reader: WireReader, tag: number): boolean =>
  tag >= 0x40 && tag < 0x80 && (reader.state as Map<number, unknown> | undefined)?.has(tag) === true;

export const unusedTag = (offset: number): ByteloomError =>
  new ByteloomError('malformed', 'MessagePack never uses the byte c1', {
    offset,
    advice: 'Check that the input is MessagePack, and that it starts at the start of a value.',
  });

/** The error for a next value that is not what the schema says. */
export function unexpected(reader: WireReader, expected: string, advice?: string): ByteloomError {
  const { view, position: offset } = reader;
  const tag = peek(reader);
  const family = FAMILIES[tag]!;
  if (family === UNUSED) return unusedTag(offset);
  let found = FAMILY_NAMES[family]!;
  if (isRecordTag(reader, tag)) found = 'a record';
  else if (family <= FLOAT) found += ` ${numberAt(view, offset, tag)}`;
  else if (family === EXTENSION) found += ` ${view.getInt8(offset + HEADS[tag]! - 1)}`;
  advice ??= family === NIL ? 'Declare it as nullable.' : 'Change the schema; msgpack.infer finds one that fits.';
  return new ByteloomError('mismatch', `expected ${expected}, found ${found}`, { offset, advice });
}

/** Moves past the head that `peek` saw, and returns its length once the input is known to have room for that much. */
export function takeLength(reader: WireReader, tag: number): number {
  const { position } = reader;
  const length = lengthAt(reader.view, position, tag);
  const start = position + HEADS[tag]!;
  const family = FAMILIES[tag];
  if (start + (family === MAP ? 2 * length : length) > reader.end) {
    const unit = family === MAP ? 'entries' : family === ARRAY ? 'items' : 'bytes';
    const problem = `expected ${length} ${unit}, found only ${reader.end - start} more bytes`;
    throw new ByteloomError('truncated', problem, { offset: position });
  }
  reader.position = start;
  return length;
}

export function readLength(reader: WireReader, family: number, expected: string): number {
  const tag = peek(reader);
  if (FAMILIES[tag] !== family) throw unexpected(reader, expected);
  return takeLength(reader, tag);
}

export const readString = (reader: WireReader, expected: string): string =>
  reader.string(readLength(reader, TEXT, expected));

export function readNumber(reader: WireReader, expected: string): number | bigint {
  const tag = peek(reader);
  if (FAMILIES[tag]! > FLOAT || isRecordTag(reader, tag)) throw unexpected(reader, expected);
  return numberAt(reader.view, reader.skip(HEADS[tag]!), tag);
}

/** Reads a field or an item, and adds its place to any error. */
export function readWithin(reader: WireReader, decoder: Decoder, step: string | number): unknown {
  const start = reader.position;
  try {
    return decoder.read(reader);
  } catch (error) {
    throw within(atOffset(error, start), step);
  }
}

/** For generated code: moves past the head at `at`, and returns its length. A `family` of -1 is any. */
export function longLength(reader: WireReader, at: number, family: number): number {
  const { view } = reader;
  const tag = view.getUint8(at);
  if (family >= 0 && FAMILIES[tag] !== family) throw HAND_OVER;
  const length = lengthAt(view, at, tag);
  if ((reader.position = at + HEADS[tag]!) + length > reader.end) throw HAND_OVER;
  return length;
}
