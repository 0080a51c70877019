import { ByteloomError, type WireReader } from '@byteloom/core/runtime';
import type { Dialect } from '../options.js';
import { ARRAY, FAMILIES, HEADS, lengthAt, MAP, SIZES, UNUSED } from '../tags.js';
import { unusedTag } from './head.js';
import { readRecordKeys, startsRecord, type Records } from './records.js';

/**
 * Moves past `count` values as far as the input goes, and returns how many are still owed, nested ones included.
 * The position may end up beyond the input, after content that has not all come. Calling again resumes.
 */
export function scan(reader: WireReader, count: number, dialect: Dialect): number {
  const { data, view, end } = reader;
  let at = reader.position;
  let recorded = reader.state !== undefined && (reader.state as Records).size > 0;
  for (; count > 0 && at < end; count--) {
    const tag = data[at]!;
    const size = SIZES[tag]!;
    if (size > 0 && !recorded) {
      at += size;
      continue;
    }
    if (recorded || tag === 0xd4 || tag === 0xd5) {
      reader.position = at;
      if (tag >> 1 === 0xd4 >> 1 && at + 2 >= end) break;
      if (startsRecord(reader, tag, dialect)) {
        const fields = countFields(reader, dialect);
        if (fields < 0) break;
        count += fields;
        at = reader.position;
        recorded = true;
        continue;
      }
    }
    const family = FAMILIES[tag];
    const head = HEADS[tag]!;
    if (family === UNUSED) throw unusedTag(at);
    if (size > 0) at += size;
    else if (at + head > end) break;
    else {
      const length = lengthAt(view, at, tag);
      at += head;
      if (family === ARRAY) count += length;
      else if (family === MAP) count += 2 * length;
      else at += length;
    }
  }
  reader.position = at;
  return count;
}

/** The size of the record that comes next, or -1 if its keys have not all come. */
function countFields(reader: WireReader, dialect: Dialect): number {
  try {
    return readRecordKeys(reader, dialect).length;
  } catch (error) {
    if (error instanceof ByteloomError && error.code === 'truncated') return -1;
    throw error;
  }
}

/** Moves from `offset` past `count` whole values, and returns where they end. */
export function skip(reader: WireReader, offset: number, count: number, dialect: Dialect): number {
  reader.position = offset;
  if (scan(reader, count, dialect) === 0 && reader.position <= reader.end) return reader.position;
  throw new ByteloomError('truncated', 'the input ends inside a value that the schema skips', { offset });
}
