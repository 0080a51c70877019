// protobuf-net's messages for the .NET types that protobuf lacks.
import type { LeafNode } from '@byteloom/core/plugin';
import {
  ByteloomError,
  fromNanoseconds,
  joinDecimal,
  readUuid,
  splitDecimal,
  t,
  toNanoseconds,
  writeUuid,
} from '@byteloom/core/runtime';
import type { TimeNode } from './time.js';
import type { Conversion } from './types.js';

/** Ticks of 100 ns in each scale: days, hours, minutes, seconds, milliseconds and ticks. */
const TICKS = [864_000_000_000n, 36_000_000_000n, 600_000_000n, 10_000_000n, 10_000n, 1n];

/** The scale at which -1 and 1 stand for MinValue and MaxValue. */
const EXTREME = 15;

const LIMITS = {
  timestamp: { min: -621_355_968_000_000_000n, max: 2_534_023_007_999_999_999n },
  duration: { min: -0x8000000000000000n, max: 0x7fffffffffffffffn },
};

/** A time as .NET's ticks, from 1970 for a timestamp. `name` is that of the type which must hold it. */
export function toTicks(type: TimeNode, value: unknown, name: string): bigint {
  const { min, max } = LIMITS[type.kind];
  const nanoseconds = toNanoseconds(type, value);
  const ticks = nanoseconds / 100n;
  if (ticks * 100n === nanoseconds && ticks >= min && ticks <= max) return ticks;
  const problem = `${nanoseconds} ns does not fit ${name}, which counts whole ticks of 100 ns in .NET's range`;
  throw new ByteloomError('range', problem);
}

function time(type: TimeNode, name: string): Conversion {
  const { min, max } = LIMITS[type.kind];
  return {
    role: 'bcl',
    name,
    parts: { value: t.hint(t.i64, { protobuf: { type: 'sint64' } }), scale: t.i32 },
    join(values) {
      const [value, scale] = values as [bigint, number];
      if (scale === EXTREME && value * value === 1n) return fromNanoseconds(type, 100n * (value < 0n ? min : max));
      if (TICKS[scale]) return fromNanoseconds(type, 100n * value * TICKS[scale]);
      throw new ByteloomError('malformed', `${value} at scale ${scale} is not a valid ${name}`);
    },
    split(value) {
      const ticks = toTicks(type, value, name);
      if (ticks === min || ticks === max) return [ticks === min ? -1n : 1n, EXTREME];
      const scale = TICKS.findIndex((unit) => ticks % unit === 0n);
      return [ticks / TICKS[scale]!, scale];
    },
  };
}

const decimal = (name: string): Conversion => ({
  role: 'bcl',
  name,
  parts: { lo: t.u64, hi: t.u32, signScale: t.u32 },
  join(values) {
    const [low, high, signScale] = values as [bigint, number, number];
    const scale = signScale >>> 1;
    if (scale > 28) throw new ByteloomError('malformed', `a ${name} has at most 28 places, found ${scale}`);
    return joinDecimal({ negative: (signScale & 1) === 1, coefficient: (BigInt(high) << 64n) | low, scale });
  },
  split(value) {
    const { negative, coefficient, scale } = splitDecimal(value, { bits: 96, scale: 28 });
    return [BigInt.asUintN(64, coefficient), Number(coefficient >> 64n), 2 * scale + Number(negative)];
  },
});

function guid(name: string): Conversion {
  const half = t.hint(t.u64, { protobuf: { type: 'fixed64' } });
  const bytes = new Uint8Array(16);
  const view = new DataView(bytes.buffer);
  return {
    role: 'bcl',
    name,
    parts: { lo: half, hi: half },
    join(values) {
      view.setBigUint64(0, values[0] as bigint, true);
      view.setBigUint64(8, values[1] as bigint, true);
      return readUuid(bytes, 0, true);
    },
    split(value) {
      writeUuid(bytes, 0, value, true);
      return [view.getBigUint64(0, true), view.getBigUint64(8, true)];
    },
  };
}

/** The conversion that a `type` hint names, if it is one for this type. */
export function bclConversion(type: LeafNode, name: string): Conversion | undefined {
  if (type.kind === 'timestamp' && name === 'bcl.DateTime') return time(type, name);
  if (type.kind === 'duration' && name === 'bcl.TimeSpan') return time(type, name);
  if (type.kind === 'decimal' && name === 'bcl.Decimal') return decimal(name);
  return type.kind === 'uuid' && name === 'bcl.Guid' ? guid(name) : undefined;
}
