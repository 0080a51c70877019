import { ByteloomError, t, type DurationNode, type TimestampNode } from '@byteloom/core';
import { floorDivide, fromNanoseconds, toNanoseconds } from '@byteloom/core/plugin';
import type { Conversion } from './types.js';

export type TimeNode = TimestampNode | DurationNode;

const SECOND = 1_000_000_000n;

/** A Timestamp's nanos count forward from its second, and a Duration's share its sign. */
export function googleTime(type: TimeNode): Conversion {
  const signed = type.kind === 'duration';
  const name = signed ? 'google.protobuf.Duration' : 'google.protobuf.Timestamp';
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
      return fromNanoseconds(type, seconds * SECOND + nanos);
    },
    split(value) {
      const total = toNanoseconds(type, value);
      const seconds = signed ? total / SECOND : floorDivide(total, SECOND);
      return [seconds, Number(total - seconds * SECOND)];
    },
  };
}
