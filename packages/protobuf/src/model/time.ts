import type { DurationNode, TimestampNode } from '@byteloom/core';
import { ByteloomError, floorDivide, fromNanoseconds, t, toNanoseconds } from '@byteloom/core/runtime';
import { wrongType } from './refuse.js';
import type { Conversion } from './types.js';

export type TimeNode = TimestampNode | DurationNode;

const SECOND = 1_000_000_000n;

/**
 * A time in its declared unit. Core's advice is a coarser unit, but the usual values beyond nanoseconds' reach are
 * the limits of protobuf's range, which end in 999,999,999 ns, and a .proto has no place to declare a unit.
 */
function timeOf(type: TimeNode, seconds: bigint, nanos: bigint): Date | bigint {
  const total = seconds * SECOND + nanos;
  if (type.unit !== 'ns' || BigInt.asIntN(64, total) === total) return fromNanoseconds(type, total);
  const [problem, unit, imported] =
    type.kind === 'timestamp'
      ? ['from 1970 is outside the years 1677 to 2262', 'ms', 'without exact times']
      : ['is longer than the 292 years', 'us', 'with wellKnown: false'];
  throw new ByteloomError('range', `${seconds} s ${problem} that 64 bits of nanoseconds hold`, {
    advice: `Save the schema as JSON and change this field's unit to "${unit}", or in code import the .proto ${imported}.`,
  });
}

/** A Timestamp's nanos count forward from its second, and a Duration's share its sign. */
export function googleTime(type: TimeNode, hinted: string | undefined): Conversion {
  const signed = type.kind === 'duration';
  const name = signed ? 'google.protobuf.Duration' : 'google.protobuf.Timestamp';
  if (hinted !== undefined && hinted !== name) throw wrongType(type, hinted);
  return {
    role: 'time',
    name,
    parts: { seconds: t.i64, nanos: t.i32 },
    join(values) {
      const [seconds, nanos] = [values[0] as bigint, BigInt(values[1] as number)];
      if (nanos >= SECOND || (signed ? nanos <= -SECOND || seconds * nanos < 0n : nanos < 0n)) {
        throw new ByteloomError('malformed', `${seconds} seconds and ${nanos} nanos are not a valid ${name}`, {
          advice: 'Import the .proto with wellKnown: false to read the two fields as they are.',
        });
      }
      return timeOf(type, seconds, nanos);
    },
    split(value) {
      const total = toNanoseconds(type, value);
      const seconds = signed ? total / SECOND : floorDivide(total, SECOND);
      return [seconds, Number(total - seconds * SECOND)];
    },
  };
}
