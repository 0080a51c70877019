import { ByteloomError, type WireReader } from '@byteloom/core/runtime';
import type { Dialect } from '../options.js';
import { ARRAY, RECORD } from '../tags.js';
import { HAND_OVER, isRecordTag, readLength, readString } from './head.js';

// msgpackr's record extension gives a list of keys an id from 0x40 to 0x7f, which from then on stands for an
// object and not for an integer. Only the plain path reads it: `reader.state` holds the definitions there, and
// is undefined under generated code.

/** Keys by id. A two-byte id is `first << 8 | second`, and its first byte alone maps to null. */
export type Records = Map<number, readonly string[] | null>;

function define(records: Records, keys: readonly string[], first: number, second?: number): void {
  records.set(first, second === undefined ? keys : null);
  if (second !== undefined) records.set((first << 8) | second, keys);
}

export function sharedRecords(structures: readonly (readonly string[])[]): Records {
  const records: Records = new Map();
  structures.forEach((keys, index) => {
    if (index < 32) define(records, [...keys], 0x40 + index);
    else define(records, [...keys], 0x60 + (index & 31), (index - 32) >> 5);
  });
  return records;
}

/** Whether a record, or a definition and its first record, comes next. `tag` is from `peek`. */
export function startsRecord(reader: WireReader, tag: number, dialect: Dialect): boolean {
  if (tag !== 0xd4 && tag !== 0xd5) return isRecordTag(reader, tag);
  const { data, position } = reader;
  if (data[position + 1] !== RECORD || position + 2 >= reader.end) return false;
  return data[position + 2]! >> 6 === 1 && !dialect.handlers.has(RECORD);
}

/** Moves to the first value of the record that comes next, and returns its keys. */
export function readRecordKeys(reader: WireReader, dialect: Dialect): readonly string[] {
  const records = reader.state as Records | undefined;
  if (!records) throw HAND_OVER;
  const offset = reader.position;
  const tag = reader.u8();
  if (tag < 0x80) {
    const keys = records.get(tag) ?? records.get((tag << 8) | reader.u8());
    if (keys) return keys;
    const advice = 'Pass the structures that the producer shares.';
    throw new ByteloomError('malformed', 'the msgpackr record is not defined', { offset, advice });
  }
  reader.skip(1);
  const first = reader.u8();
  const second = tag === 0xd5 ? reader.u8() : undefined;
  const keys: string[] = [];
  for (let left = readLength(reader, ARRAY, "a msgpackr record's keys"); left > 0; left--) {
    keys.push(readString(reader, "a msgpackr record's key"));
  }
  const own = records === dialect.records ? new Map(records) : records;
  define(own, keys, first, second);
  reader.state = own;
  return keys;
}
