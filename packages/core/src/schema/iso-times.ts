// Which date or time type holds ISO 8601 texts without loss.
import { t } from './t.js';
import type { Schema } from './types.js';

// What texts have shown, as bits.
const DATE = 1;
const TIME = 2;
/** A timestamp without a zone. */
export const LOCAL = 4;
const ZONED = 8;
const MICROSECONDS = 16;
const NANOSECONDS = 32;
/** A year that 64 bits of nanoseconds may not reach. */
const FAR = 64;

const TIMESTAMP =
  /^(\d{4})-(\d\d)-(\d\d)(?:([T ])(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.(\d{1,9}))?)?(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/;
// Without seconds, 12:30 is as likely a span, a score or a verse.
const CLOCK = /^(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.(\d{1,9}))?$/;

function precisionOf(fraction = ''): number {
  const places = fraction.replace(/0+$/, '').length;
  return places > 6 ? NANOSECONDS : places > 3 ? MICROSECONDS : 0;
}

/** What a text shows, or 0 if it is no date, time or timestamp. */
export function timeBitsOf(text: string): number {
  const [, year, month = 0, day = 0, separator, fraction, zone] = TIMESTAMP.exec(text) ?? [];
  if (year === undefined) {
    const clock = CLOCK.exec(text);
    return clock ? TIME | precisionOf(clock[1]) : 0;
  }
  // The calendar repeats every 400 years, and Date.UTC misreads years below 100.
  const near = 2000 + (+year % 400);
  if (+month < 1 || +month > 12 || +day < 1 || Date.UTC(near, +month - 1, +day) >= Date.UTC(near, +month)) return 0;
  const far = +year < 1678 || +year > 2261 ? FAR : 0;
  return far | (!separator ? DATE : (zone ? ZONED : LOCAL) | precisionOf(fraction));
}

/** The one type for texts that have shown these bits. Those with a zone and those without share none. */
export function timeTypeOf(bits: number): Schema | undefined {
  if (bits & TIME) return bits & (DATE | LOCAL | ZONED) ? undefined : t.time(bits & NANOSECONDS ? 'ns' : 'us');
  if (!(bits & (LOCAL | ZONED))) return t.date;
  if (bits & ZONED && bits & (DATE | LOCAL)) return undefined;
  if (bits & NANOSECONDS) return bits & FAR ? undefined : t.timestamp('ns');
  return bits & MICROSECONDS ? t.timestamp('us') : t.timestamp();
}

/** Whether a text leaves an inferred date or time type as it is. `local` says that its timestamps have no zone. */
export function keepsTimeType(type: Schema, local: boolean, text: string): boolean {
  if (type.kind !== 'timestamp' && type.kind !== 'duration') return false;
  const units = type.unit === 'ns' ? MICROSECONDS | NANOSECONDS : FAR | (type.unit === 'us' ? MICROSECONDS : 0);
  const forms = type.kind === 'duration' ? TIME : type.date ? DATE : local ? DATE | LOCAL : ZONED;
  const bits = timeBitsOf(text);
  return bits !== 0 && (bits & ~(units | forms)) === 0;
}
