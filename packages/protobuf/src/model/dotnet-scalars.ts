// .NET's types that protobuf-net writes as a plain scalar, which needs converting.
import type { LeafNode } from '@byteloom/core/plugin';
import {
  ByteloomError,
  check,
  checkerOf,
  describe,
  fromNanoseconds,
  readUuid,
  t,
  writeUuid,
} from '@byteloom/core/runtime';
import { toTicks } from './bcl.js';
import type { ScalarConversion } from './types.js';

const DAY = 86_400_000;
/** A DateOnly counts days from 0001-01-01 to 9999-12-31. */
const DAYS_TO_1970 = 719_162;
const LAST_DAY = 3_652_058;

const EMPTY_GUID = '00000000-0000-0000-0000-000000000000';

function checkDay(day: number): number {
  if (day >= 0 && day <= LAST_DAY) return day;
  throw new ByteloomError('range', `day ${day} from 0001-01-01 is outside the years 1 to 9999 of a DateOnly`);
}

function dateOnly(type: LeafNode): ScalarConversion {
  const checkDate = checkerOf(type);
  return {
    sent: t.i32,
    name: 'int32',
    read: (day) => new Date((checkDay(day as number) - DAYS_TO_1970) * DAY),
    write: (date) => checkDay((checkDate(date) as Date).getTime() / DAY + DAYS_TO_1970),
  };
}

/** The Guid of zeros is no text, and the hyphens may be left out. */
const GUID_STRING: ScalarConversion = {
  sent: t.string,
  name: 'string',
  read(sent) {
    const text = (sent as string) || EMPTY_GUID;
    return check.uuid(text.length === 32 ? text.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-') : text);
  },
  write(value) {
    const text = check.uuid(value);
    return text === EMPTY_GUID ? '' : text;
  },
};

/** The Guid of zeros is no bytes. */
const GUID_BYTES: ScalarConversion = {
  sent: t.bytes,
  name: 'bytes',
  read(sent) {
    const bytes = sent as Uint8Array;
    if (bytes.length === 0) return EMPTY_GUID;
    if (bytes.length === 16) return readUuid(bytes, 0);
    throw new ByteloomError('mismatch', `expected the 16 bytes of a Guid, found ${describe(bytes.length)}`);
  },
  write(value) {
    const bytes = new Uint8Array(16);
    writeUuid(bytes, 0, value);
    return bytes.some(Boolean) ? bytes : new Uint8Array();
  },
};

/** The conversion that a `type` hint names, if it is one for this type. */
export function scalarConversion(type: LeafNode, name: string): ScalarConversion | undefined {
  if (type.kind === 'uuid') return name === 'GuidString' ? GUID_STRING : name === 'GuidBytes' ? GUID_BYTES : undefined;
  if (type.kind !== 'timestamp') return undefined;
  if (name === 'DateOnly' && type.date) return dateOnly(type);
  if (name !== 'FixedTicks') return undefined;
  return {
    sent: t.i64,
    name: 'sfixed64',
    read: (ticks) => fromNanoseconds(type, 100n * (ticks as bigint)),
    write: (value) => toTicks(type, value, 'a DateTime'),
  };
}
