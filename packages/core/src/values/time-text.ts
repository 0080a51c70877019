// Timestamps, durations, dates and times of day as ISO 8601.
import { ByteloomError, describe } from '../errors.js';
import type { DurationNode, TimestampNode } from '../schema/types.js';
import { dateText, DAY, notADate, timeText } from './calendar.js';
import { checkerOf, mismatch } from './scalars.js';
import type { TextForm } from './text.js';
import { dateOf, floorDivide, fromNanoseconds, MAX_DATE, toNanoseconds } from './time.js';

const TIMESTAMP =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:Z|UTC|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;
const DURATION =
  /^([+-]?)P(?=.)(?:(\d{1,20})D)?(?:T(?=.)(?:(\d{1,20})H)?(?:(\d{1,20})M)?(?:(\d{1,20})(?:[.,](\d+))?S)?)?$/i;
const TIME = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?$/;
const PLACES = { ms: 3, us: 6, '100ns': 7, ns: 9 } as const;
const SECOND = 1_000_000_000n;

/** The calendar repeats every 400 years, which lets a Date do the work for years beyond its own range. */
const ERA_SECONDS = 146_097 * 86_400;

function nanosecondsOf(fraction: string): bigint {
  if (!/[1-9]/.test(fraction.slice(9))) return BigInt(fraction.slice(0, 9).padEnd(9, '0'));
  throw new ByteloomError('range', `the fraction ${describe(fraction)} of a second is finer than a nanosecond`);
}

function parseTimestamp(type: TimestampNode, text: string): Date | bigint {
  const [, year, month = 0, day = 0, hour = 0, minute = 0, second = 0, fraction = '', sign, hours = 0, minutes = 0] =
    TIMESTAMP.exec(text) ?? [];
  const eras = Math.floor(Number(year) / 400) - 5;
  const near = Number(year) - 400 * eras;
  const midnight = Date.UTC(near, +month - 1, +day);
  const isDay = +month >= 1 && +month <= 12 && +day >= 1 && midnight < Date.UTC(near, +month, 1);
  if (!isDay || +hour > 23 || +minute > 59 || +second > 59) {
    throw mismatch(
      `an ISO 8601 ${type.date ? 'date, such as "2025-04-03"' : 'time, such as "2025-04-03T12:30:00Z"'}`,
      text,
    );
  }
  const zone = (sign === '-' ? -60 : 60) * (60 * +hours + +minutes);
  const seconds = midnight / 1000 + eras * ERA_SECONDS + 3600 * +hour + 60 * +minute + +second - zone;
  // With a zone, midnight UTC may fall on another day than the text names, so both clocks must show midnight.
  if (type.date && (zone !== 0 || (1000 * seconds) % DAY.ms !== 0 || /[1-9]/.test(fraction))) {
    throw notADate(describe(text));
  }
  if (type.unit !== 'ms') return fromNanoseconds(type, BigInt(seconds) * SECOND + nanosecondsOf(fraction));
  const time = 1000 * seconds + +fraction.slice(0, 3).padEnd(3, '0');
  return Math.abs(time) <= MAX_DATE ? new Date(time) : dateOf(BigInt(time));
}

const fractionText = (nanoseconds: bigint, { unit }: TimestampNode | DurationNode) =>
  String(nanoseconds).padStart(9, '0').slice(0, PLACES[unit]);

function formatTimestamp(type: TimestampNode, value: unknown): string {
  if (value instanceof Date && type.unit === 'ms' && !Number.isNaN(value.getTime())) return value.toISOString();
  const nanoseconds = toNanoseconds(type, value);
  const seconds = floorDivide(nanoseconds, SECOND);
  const eras = Math.floor(Number(seconds) / ERA_SECONDS);
  const near = new Date(1000 * (Number(seconds) - eras * ERA_SECONDS)).toISOString();
  const year = Number(near.slice(0, 4)) + 400 * eras;
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  const digits = String(Math.abs(year)).padStart(sign ? 6 : 4, '0');
  return `${sign}${digits}${near.slice(4, 20)}${fractionText(nanoseconds - seconds * SECOND, type)}Z`;
}

function parseDuration(type: DurationNode, text: string): Date | bigint {
  const [, sign, days = 0, hours = 0, minutes = 0, seconds = 0, fraction = ''] = DURATION.exec(text) ?? [];
  if (sign === undefined) throw mismatch('an ISO 8601 duration in days or less, such as "PT1.5S"', text);
  const whole = ((BigInt(days) * 24n + BigInt(hours)) * 60n + BigInt(minutes)) * 60n + BigInt(seconds);
  return fromNanoseconds(type, (sign === '-' ? -1n : 1n) * (whole * SECOND + nanosecondsOf(fraction)));
}

function formatDuration(type: DurationNode, value: unknown): string {
  const nanoseconds = toNanoseconds(type, value);
  const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
  const fraction = `.${fractionText(size % SECOND, type)}`.replace(/\.?0*$/, '');
  return `${nanoseconds < 0n ? '-' : ''}PT${size / SECOND}${fraction}S`;
}

/** A timestamp as ISO 8601 text. */
export function timestampForm(type: TimestampNode): TextForm {
  return { format: (value) => formatTimestamp(type, value), parse: (text) => parseTimestamp(type, text) };
}

/** A duration as text. */
export function durationForm(type: DurationNode): TextForm {
  return { format: (value) => formatDuration(type, value), parse: (text) => parseDuration(type, text) };
}

/** A date as ISO 8601 text, without a time. */
export function dateForm(type: TimestampNode): TextForm {
  const checked = checkerOf(type);
  return { format: (value) => dateText(checked(value) as Date), parse: (text) => parseTimestamp(type, text) };
}

/** A time of day as ISO 8601 text. */
export function timeForm(type: DurationNode): TextForm {
  const checked = checkerOf(type);
  return {
    format: (value) => timeText(checked(value) as bigint, type.unit),
    parse(text) {
      const [, hour, minute = 0, second = 0, fraction = ''] = TIME.exec(text) ?? [];
      if (hour === undefined) throw mismatch('a time of day without a zone, from "00:00:00" to "23:59:59"', text);
      return fromNanoseconds(type, BigInt(3600 * +hour + 60 * +minute + +second) * SECOND + nanosecondsOf(fraction));
    },
  };
}
