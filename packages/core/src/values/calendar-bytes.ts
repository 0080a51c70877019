// Dates and times in their usual spelling, straight from and to bytes, for generated code. The text forms read
// every spelling, and word the errors.
import type { BareNode } from '../schema/types.js';
import { DAY } from './calendar.js';

/** A date or a time as ASCII. A count is in the type's unit. */
export interface CalendarBytes {
  /** The count between two offsets, or NaN if the text is anything but the usual spelling of a valid value. */
  read(bytes: Uint8Array, start: number, end: number): number;
  /** Writes a checked count where 30 bytes must be free. Returns where it ends, or -1 if it is too far from 1970. */
  write(bytes: Uint8Array, at: number, count: number): number;
}

const [SPACE, DASH, POINT, ZERO, COLON, T, Z] = [32, 45, 46, 48, 58, 84, 90] as const;

function readDigits(bytes: Uint8Array, at: number, count: number): number {
  let value = 0;
  for (const end = at + count; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = 10 * value + digit;
  }
  return value;
}

function writeDigits(bytes: Uint8Array, at: number, count: number, value: number): void {
  for (let k = at + count - 1, rest = value | 0; k >= at; k--, rest = (rest / 10) | 0) bytes[k] = ZERO + (rest % 10);
}

/** The days of a common year that come before each month, and then all of them. */
const BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_528;

/** The day on which a month starts, from 1970. The year is from 0, the month from 1, and month 13 starts the next year. */
function firstDay(year: number, month: number): number {
  // The leap days so far: of the years before this one, and of this one once February is over.
  const years = month > 2 ? year + 1 : year;
  const leapDays = ((years + 3) >> 2) - (((years + 99) / 100) | 0) + (((years + 399) / 400) | 0);
  return 365 * year + leapDays + BEFORE_MONTH[month - 1]! - DAYS_BEFORE_1970;
}

const DATE: CalendarBytes = {
  read(bytes, start, end) {
    if (end - start !== 10 || bytes[start + 4] !== DASH || bytes[start + 7] !== DASH) return NaN;
    const year = readDigits(bytes, start, 4);
    const month = readDigits(bytes, start + 5, 2);
    const day = readDigits(bytes, start + 8, 2);
    if (!(year >= 0 && month >= 1 && month <= 12 && day >= 1)) return NaN;
    const days = firstDay(year, month) + day - 1;
    return day <= 28 || days < firstDay(year, month + 1) ? days * DAY.ms : NaN;
  },
  write(bytes, at, count) {
    const days = count / DAY.ms;
    if (days < -DAYS_BEFORE_1970 || days >= firstDay(10_000, 1)) return -1;
    // Both guesses are right or one too high.
    let year = ((days + DAYS_BEFORE_1970 + 2) / 365.2425) | 0;
    if (firstDay(year, 1) > days) year--;
    let month = ((days - firstDay(year, 1)) >> 5) + 2;
    if (firstDay(year, month) > days) month--;
    writeDigits(bytes, at, 4, year);
    writeDigits(bytes, at + 5, 2, month);
    writeDigits(bytes, at + 8, 2, days - firstDay(year, month) + 1);
    bytes[at + 4] = bytes[at + 7] = DASH;
    return at + 10;
  },
};

const PLACES = { ms: 3, us: 6, '100ns': 7, ns: 9 } as const;

function timeBytes(places: number): CalendarBytes {
  const perSecond = 10 ** places;
  const scales = Array.from({ length: places + 1 }, (_, given) => 10 ** (places - given));
  return {
    read(bytes, start, end) {
      if (end - start < 8 || bytes[start + 2] !== COLON || bytes[start + 5] !== COLON) return NaN;
      const hour = readDigits(bytes, start, 2);
      const minute = readDigits(bytes, start + 3, 2);
      const second = readDigits(bytes, start + 6, 2);
      if (!(hour < 24 && minute < 60 && second < 60)) return NaN;
      const whole = (3600 * hour + 60 * minute + second) * perSecond;
      if (end - start === 8) return whole;
      const given = end - start - 9;
      if (bytes[start + 8] !== POINT || given < 1 || given > places) return NaN;
      return whole + readDigits(bytes, start + 9, given) * scales[given]!;
    },
    write(bytes, at, count) {
      const seconds = Math.floor(count / perSecond) | 0;
      const fraction = count - seconds * perSecond;
      writeDigits(bytes, at, 2, seconds / 3600);
      writeDigits(bytes, at + 3, 2, (seconds % 3600) / 60);
      writeDigits(bytes, at + 6, 2, seconds % 60);
      bytes[at + 2] = bytes[at + 5] = COLON;
      if (fraction === 0) return at + 8;
      bytes[at + 8] = POINT;
      writeDigits(bytes, at + 9, places, fraction);
      let end = at + 9 + places;
      while (bytes[end - 1] === ZERO) end--;
      return end;
    },
  };
}

function timestampBytes(unit: 'ms' | 'us'): CalendarBytes {
  const [time, day, places] = [timeBytes(PLACES[unit]), DAY[unit], PLACES[unit]];
  return {
    read(bytes, start, end) {
      if (end - start < 19 || (bytes[start + 10] !== T && bytes[start + 10] !== SPACE)) return NaN;
      const midnight = DATE.read(bytes, start, start + 10) * (day / DAY.ms);
      const count = midnight + time.read(bytes, start + 11, bytes[end - 1] === Z ? end - 1 : end);
      return Math.abs(midnight) < Number.MAX_SAFE_INTEGER - day ? count : NaN;
    },
    write(bytes, at, count) {
      if (Math.abs(count) > Number.MAX_SAFE_INTEGER - day) return -1;
      // The quotient may round up to the next day.
      let days = Math.floor(count / day);
      if (days * day > count) days--;
      if (DATE.write(bytes, at, days * DAY.ms) < 0) return -1;
      const end = at + 20 + places;
      for (let k = time.write(bytes, at + 11, count - days * day); k < end; k++) bytes[k] = ZERO;
      bytes[at + 10] = T;
      bytes[at + 19] = POINT;
      bytes[end] = Z;
      return end + 1;
    },
  };
}

/** The quick reader and writer of a date's, a time's or a timestamp's text, unless its count outgrows a double. */
export function calendarBytesOf(type: BareNode): CalendarBytes | undefined {
  if (type.kind === 'duration') return type.time && timeBytes(PLACES[type.unit]);
  if (type.kind !== 'timestamp') return undefined;
  return type.date ? DATE : type.unit === 'ms' || type.unit === 'us' ? timestampBytes(type.unit) : undefined;
}
