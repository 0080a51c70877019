import type { DurationNode, TimestampNode } from '@byteloom/core';
import { ByteloomError, describe, fromNanoseconds, NANOSECONDS, toNanoseconds } from '@byteloom/core/runtime';
import type { Leaf } from './leaf.js';
import { numberLeaf } from './numbers.js';

/** Milliseconds from year 1 to 1970. */
export const EPOCH_MS = 62_135_596_800_000;
/** Milliseconds from year 1 to year 10000. */
export const END_MS = 315_537_897_600_000;
/** Milliseconds in a day. */
export const DAY = 86_400_000;
const EPOCH_TICKS = 621_355_968_000_000_000n;
const END_TICKS = 3_155_378_976_000_000_000n;
/** OLE dates count days from 1899-12-30, and start in year 100. */
const OLE_ZERO_MS = -2_209_161_600_000;
const OLE_FIRST_MS = -59_011_459_200_000;

function countOf(type: TimestampNode | DurationNode, value: unknown, unit: '100ns' | 'ms', name: string): bigint {
  const nanoseconds = toNanoseconds(type, value);
  if (nanoseconds % NANOSECONDS[unit] === 0n) return nanoseconds / NANOSECONDS[unit];
  const step = unit === 'ms' ? 'milliseconds' : 'ticks of 100 ns';
  throw new ByteloomError('range', `${name} holds whole ${step}, found ${nanoseconds} ns`, {
    advice: 'Round it first.',
  });
}

const outside = (value: unknown, years: string) =>
  new ByteloomError('range', `${value instanceof Date ? value.toISOString() : describe(value)} is outside ${years}`);

/** A TimeSpan, or for a time of day a TimeOnly. Both are a count of ticks. */
export function timeSpanLeaf(type: DurationNode, little: boolean): Leaf {
  const ticks = { ...numberLeaf('i64', little), name: type.time ? 'TimeOnly' : 'TimeSpan' };
  const { unit } = type;
  if (unit === '100ns' && !type.time) return ticks;
  return {
    ...ticks,
    partial: true,
    read: (view, _, at) => fromNanoseconds(type, view.getBigInt64(at, little) * 100n),
    write(view, _, at, value) {
      const count = countOf(type, value, '100ns', `a ${ticks.name}`);
      if (BigInt.asIntN(64, count) !== count) throw outside(value, 'the range of a TimeSpan');
      view.setBigInt64(at, count, little);
    },
    form: unit === '100ns' ? ticks.form : type.time && { is: 'TimeOnly', unit, little },
  };
}

/** A DateOnly: the days from year 1. */
export function dateOnlyLeaf(type: TimestampNode, little: boolean): Leaf {
  const [epoch, end] = [EPOCH_MS / DAY, END_MS / DAY];
  return {
    kind: 'leaf',
    name: 'DateOnly',
    size: 4,
    align: 4,
    c: 'int32_t',
    partial: true,
    read(view, _, at) {
      const days = view.getUint32(at, little);
      if (days < end) return new Date((days - epoch) * DAY);
      throw new ByteloomError('malformed', `${days} days are beyond the last DateOnly`);
    },
    write(view, _, at, value) {
      const days = Number(countOf(type, value, 'ms', 'a DateOnly')) / DAY + epoch;
      if (days < 0 || days >= end) throw outside(value, 'years 1 to 9999, which a DateOnly holds');
      view.setInt32(at, days, little);
    },
    form: { is: 'DateOnly', little },
  };
}

/** Ticks from year 1 under two bits of kind, which is ignored on reading and UTC on writing. */
export function dateTimeLeaf(type: TimestampNode, little: boolean): Leaf {
  const { unit } = type;
  return {
    kind: 'leaf',
    name: 'DateTime',
    size: 8,
    align: 8,
    c: 'uint64_t',
    partial: true,
    isLoose: () => true,
    read(view, _, at) {
      const ticks = BigInt.asUintN(62, view.getBigUint64(at, little));
      if (ticks >= END_TICKS) throw new ByteloomError('malformed', `${ticks} ticks are beyond the last DateTime`);
      return fromNanoseconds(type, (ticks - EPOCH_TICKS) * 100n);
    },
    write(view, _, at, value) {
      const ticks = countOf(type, value, '100ns', 'a DateTime') + EPOCH_TICKS;
      if (ticks < 0n || ticks >= END_TICKS) throw outside(value, 'years 1 to 9999, which a DateTime holds');
      view.setBigUint64(at, ticks | (1n << 62n), little);
    },
    form: unit === 'ms' || unit === '100ns' ? { is: 'DateTime', unit, little } : undefined,
  };
}

/** Before day zero the fraction still runs forwards: -1.25 is a day back, then six hours on. */
export function fromOle(days: number): number {
  const signed = Math.trunc(days * DAY + (days >= 0 ? 0.5 : -0.5));
  const time = OLE_ZERO_MS + (signed < 0 ? signed - 2 * (signed % DAY) : signed);
  if (days > -657435 && time < END_MS - EPOCH_MS) return time;
  throw new ByteloomError('malformed', `${days} is not an OLE date`);
}

/** The OLE date for milliseconds since 1970. */
export function toOle(time: number): number {
  // An unset DateTime is marshalled as zero.
  if (time === -EPOCH_MS) return 0;
  if (time < OLE_FIRST_MS || time >= END_MS - EPOCH_MS) {
    throw outside(Math.abs(time) <= 8.64e15 ? new Date(time) : time, 'years 100 to 9999, which an OLE date holds');
  }
  const since = time - OLE_ZERO_MS;
  return (since % DAY < 0 ? since - 2 * (DAY + (since % DAY)) : since) / DAY;
}

/** A marshalled DateTime. */
export function oleDateLeaf(type: TimestampNode, little: boolean): Leaf {
  return {
    kind: 'leaf',
    name: 'OLE date',
    size: 8,
    align: 8,
    c: 'double',
    partial: true,
    isLoose: () => true,
    read: (view, _, at) => fromNanoseconds(type, BigInt(fromOle(view.getFloat64(at, little))) * NANOSECONDS.ms),
    write: (view, _, at, value) =>
      view.setFloat64(at, toOle(Number(countOf(type, value, 'ms', 'a marshalled DateTime'))), little),
    form: type.unit === 'ms' ? { is: 'OLE date', little } : undefined,
  };
}
