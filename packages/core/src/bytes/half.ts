/** The number that IEEE 754 binary16 bits stand for. */
export function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return (sign * (exponent ? (fraction + 1024) * (1 << (exponent - 1)) : fraction)) / 2 ** 24;
}

/** The nearest binary16, ties to even. It rounds once, straight from the double. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const steps = Math.abs(value) * 2 ** 24;
  if (steps >= 65520 * 2 ** 24) return sign | 0x7c00;
  const shift = 32 - Math.clz32(steps / 2048);
  // Adding 2^52 leaves no bits for a fraction, so the engine rounds, to even.
  return sign | ((shift << 10) + (steps / (1 << shift) + 2 ** 52 - 2 ** 52));
}
