import { ByteloomError, describe, joinDecimal, readUuid, splitDecimal, writeUuid } from '@byteloom/core/runtime';
import type { Leaf } from './leaf.js';

/** A Guid's 16 bytes, whose first three parts follow the byte order. */
export const guidLeaf = (little: boolean): Leaf => ({
  kind: 'leaf',
  name: 'Guid',
  size: 16,
  align: 4,
  c: 'uint8_t',
  units: 16,
  read: (_, bytes, at) => readUuid(bytes, at, little),
  write: (_, bytes, at, value) => writeUuid(bytes, at, value, little),
  form: { is: 'Guid', little },
});

/** A decimal as it lies in memory, or in the order of `decimal.GetBits`, which BinaryWriter uses. */
export function decimalLeaf(little: boolean, getBits: boolean): Leaf {
  const [low, middle, high, flagsAt] = getBits ? [0, 4, 8, 12] : little ? [8, 12, 4, 0] : [12, 8, 4, 0];
  return {
    kind: 'leaf',
    name: 'decimal',
    size: 16,
    align: 8,
    c: 'uint8_t',
    units: 16,
    partial: true,
    read(view, _, at) {
      const flags = view.getUint32(at + flagsAt, little);
      const scale = (flags >> 16) & 0xff;
      if (scale > 28 || (flags & 0x7f00ffff) !== 0) {
        throw new ByteloomError('malformed', `0x${flags.toString(16)} is not the sign and scale of a decimal`);
      }
      const word = (offset: number) => BigInt(view.getUint32(at + offset, little));
      const coefficient = (word(high) << 64n) | (word(middle) << 32n) | word(low);
      return joinDecimal({ negative: flags >= 2 ** 31, coefficient, scale });
    },
    write(view, _, at, value) {
      const { negative, coefficient, scale } = splitDecimal(value, { bits: 96, scale: 28 });
      view.setUint32(at + flagsAt, (negative ? 2 ** 31 : 0) + (scale << 16), little);
      [low, middle, high].forEach((offset, k) =>
        view.setUint32(at + offset, Number(BigInt.asUintN(32, coefficient >> BigInt(32 * k))), little),
      );
    },
  };
}

/** A decimal as a whole number of `10^-places`, which must fit `bits`. */
function scaled(value: unknown, places: number, name: string, bits: number, signed: boolean): bigint {
  const { negative, coefficient, scale } = splitDecimal(typeof value === 'bigint' ? String(value) : value);
  const [product, divisor] = [(negative ? -coefficient : coefficient) * 10n ** BigInt(places), 10n ** BigInt(scale)];
  const count = product / divisor;
  if (product % divisor === 0n && BigInt[signed ? 'asIntN' : 'asUintN'](bits, count) === count) return count;
  throw new ByteloomError('range', `${describe(value)} does not fit ${name}`);
}

/** Columns have no 128-bit integer, so the value is a decimal with no fraction. */
export function int128Leaf(name: 'Int128' | 'UInt128', little: boolean): Leaf {
  const [low, high] = little ? [0, 8] : [8, 0];
  const signed = name === 'Int128';
  return {
    kind: 'leaf',
    name,
    size: 16,
    align: 16,
    c: 'uint8_t',
    units: 16,
    read(view, _, at) {
      const top = signed ? view.getBigInt64(at + high, little) : view.getBigUint64(at + high, little);
      return String((top << 64n) | view.getBigUint64(at + low, little));
    },
    write(view, _, at, value) {
      const count = scaled(value, 0, name, 128, signed);
      view.setBigInt64(at + low, count, little);
      view.setBigInt64(at + high, count >> 64n, little);
    },
  };
}

/** UnmanagedType.Currency: a count of ten-thousandths. */
export const currencyLeaf = (little: boolean): Leaf => ({
  kind: 'leaf',
  name: 'Currency',
  size: 8,
  align: 8,
  c: 'int64_t',
  read(view, _, at) {
    const count = view.getBigInt64(at, little);
    return joinDecimal({ negative: count < 0n, coefficient: count < 0n ? -count : count, scale: 4 });
  },
  write: (view, _, at, value) => view.setBigInt64(at, scaled(value, 4, 'Currency', 64, true), little),
});
