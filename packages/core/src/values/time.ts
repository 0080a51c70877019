import { ByteloomError } from '../errors.js';
import { refinedKind } from '../schema/scalars.js';
import type { DurationNode, TimestampNode } from '../schema/types.js';
import { checkMidnight, checkTimeOfDay, notADate } from './calendar.js';
import { checkerOf } from './scalars.js';

type TimeNode = TimestampNode | DurationNode;

/** How many nanoseconds each unit of time has. */
export const NANOSECONDS = { ms: 1_000_000n, us: 1000n, '100ns': 100n, ns: 1n } as const;

/** A Date reaches this many milliseconds either side of 1970. */
export const MAX_DATE = 8.64e15;

/** Division that rounds down, so that the remainder of a time before 1970 is not negative. */
export const floorDivide = (value: bigint, by: bigint): bigint => (value < 0n ? value - by + 1n : value) / by;

/** Checks a timestamp or duration and returns it in nanoseconds. */
export function toNanoseconds(type: TimeNode, value: unknown): bigint {
  const time = checkerOf(type)(value) as Date | bigint;
  return (typeof time === 'bigint' ? time : BigInt(time.getTime())) * NANOSECONDS[type.unit];
}

/** The row value for a count of nanoseconds. `t.timestamp()` drops what is finer than a Date; other types refuse to. */
export function fromNanoseconds(type: TimeNode, nanoseconds: bigint): Date | bigint {
  const { unit } = type;
  const count = floorDivide(nanoseconds, NANOSECONDS[unit]);
  if (type.kind === 'timestamp' && type.date) {
    const [date, rest] = [checkMidnight(dateOf(count)), nanoseconds - count * NANOSECONDS.ms];
    if (rest === 0n) return date;
    throw notADate(`${rest} ns after ${date.toISOString()}`);
  }
  if (unit === 'ms') return dateOf(count);
  if (count * NANOSECONDS[unit] !== nanoseconds) {
    const advice = `Declare the field as t.${refinedKind(type)}('ns').`;
    throw new ByteloomError('range', `${nanoseconds} ns is not a whole number of ${unit}`, { advice });
  }
  if (type.kind === 'duration' && type.time) return checkTimeOfDay(count, unit);
  if (BigInt.asIntN(64, count) === count) return count;
  const problem = `the ${type.kind} is ${count} units of ${unit}, which does not fit 64 bits`;
  throw new ByteloomError('range', problem, { advice: 'Declare the field with a coarser unit.' });
}

export function dateOf(milliseconds: bigint): Date {
  if (milliseconds >= -MAX_DATE && milliseconds <= MAX_DATE) return new Date(Number(milliseconds));
  throw new ByteloomError('range', `${milliseconds} ms from 1970 is beyond what a Date holds`);
}
