// What makes a timestamp a date, and a duration a time of day.
import { ByteloomError } from '../errors.js';
import type { TimeUnit } from '../schema/types.js';

/** The length of a day in each unit. All are exact as numbers. */
export const DAY = { ms: 864e5, us: 864e8, '100ns': 864e9, ns: 864e11 } as const;

export function notADate(found: string): ByteloomError {
  const advice = 'A date is a Date at midnight UTC; declare the field as t.timestamp() to keep the time of day.';
  return new ByteloomError('range', `expected a date, found ${found}`, { advice });
}

export function checkMidnight(date: Date): Date {
  if (date.getTime() % DAY.ms === 0) return date;
  throw notADate(date.toISOString());
}

export function checkTimeOfDay(count: bigint, unit: TimeUnit): bigint {
  if (count >= 0n && count < DAY[unit]) return count;
  const problem = `expected a time of day, from 0 to just under 24 hours, found ${count} units of ${unit}`;
  throw new ByteloomError('range', problem, { advice: `Declare the field as t.duration('${unit}') for any span.` });
}

/** A checked date as 2024-03-04. */
export const dateText = (date: Date): string => date.toISOString().slice(0, -'T00:00:00.000Z'.length);

/** A checked time as 09:30:00, with as many places of a second as it needs. */
export function timeText(count: bigint, unit: TimeUnit): string {
  const nanoseconds = Number(count) * (DAY.ns / DAY[unit]);
  const clock = new Date(1000 * Math.floor(nanoseconds / 1e9)).toISOString().slice(11, 19);
  return clock + `.${String(nanoseconds % 1e9).padStart(9, '0')}`.replace(/\.?0*$/, '');
}
