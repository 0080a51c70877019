import { ByteloomError, joinDecimal, splitDecimal } from '@byteloom/core/runtime';

// The arithmetic of the forms that MessagePack-CSharp takes straight from .NET's own values.

export const MS_PER_DAY = 86_400_000;
/** .NET counts days from 0001-01-01. These are 1970-01-01 and 9999-12-31. */
export const EPOCH_DAY = 719_162;
export const LAST_DAY = 3_652_058;

const TICKS_PER_DAY = 864_000_000_000n;
const TICK_BITS = 62;
const UTC = 1n << 62n;

/** A native Guid or decimal is a bin of this size, which starts with these two bytes. */
export const NATIVE_SIZE = 16;
export const NATIVE_HEAD = 0xc410;

const DECIMAL = { bits: 96, scale: 28 };

const outsideYears = (what: string) => new ByteloomError('range', `${what} is outside .NET's years 1 to 9999`);

export function dateOfDayNumber(day: number): Date {
  if (day < 0 || day > LAST_DAY) throw outsideYears(`day ${day}`);
  return new Date((day - EPOCH_DAY) * MS_PER_DAY);
}

export function dayNumberOf(date: Date): number {
  const day = date.getTime() / MS_PER_DAY + EPOCH_DAY;
  if (day < 0 || day > LAST_DAY) throw outsideYears(date.toISOString());
  return day;
}

/** Nanoseconds since 1970 from `DateTime.ToBinary`, which has the kind in two bits and a local time as UTC. */
export function fromBinary(binary: bigint): bigint {
  // Only a local time, which sets the sign, can lie up to a day outside the years.
  const [ticks, slack] = [BigInt.asUintN(TICK_BITS, binary), binary < 0n ? TICKS_PER_DAY : 0n];
  const signed = ticks >= UTC - slack ? ticks - UTC : ticks;
  if (signed >= BigInt(LAST_DAY + 1) * TICKS_PER_DAY + slack) throw outsideYears(`the DateTime ${binary}`);
  return (signed - BigInt(EPOCH_DAY) * TICKS_PER_DAY) * 100n;
}

/** The `ToBinary` of a UTC time. */
export function toBinary(nanoseconds: bigint): bigint {
  if (nanoseconds % 100n !== 0n) {
    throw new ByteloomError('range', `${nanoseconds} ns is finer than the 100 ns that a DateTime holds`);
  }
  const ticks = nanoseconds / 100n + BigInt(EPOCH_DAY) * TICKS_PER_DAY;
  if (ticks < 0n || ticks >= BigInt(LAST_DAY + 1) * TICKS_PER_DAY) throw outsideYears(`${nanoseconds} ns from 1970`);
  return ticks | UTC;
}

/** Two zero bytes, the scale, the sign, the high 32 bits and the low 64. */
export function readDecimal(view: DataView, at: number): string {
  const [scale, sign] = [view.getUint8(at + 2), view.getUint8(at + 3)];
  if (view.getUint16(at) !== 0 || scale > DECIMAL.scale || (sign & 0x7f) !== 0) {
    throw new ByteloomError('malformed', 'these 16 bytes are no .NET decimal');
  }
  const coefficient = (BigInt(view.getUint32(at + 4, true)) << 64n) | view.getBigUint64(at + 8, true);
  return joinDecimal({ negative: sign !== 0, coefficient, scale });
}

export function putDecimal(view: DataView, at: number, value: unknown): void {
  const { negative, coefficient, scale } = splitDecimal(value, DECIMAL);
  view.setUint32(at, (scale << 8) | (negative ? 0x80 : 0));
  view.setUint32(at + 4, Number(coefficient >> 64n), true);
  view.setBigUint64(at + 8, coefficient, true);
}
