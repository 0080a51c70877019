import { ByteloomError, describe } from '../errors.js';

export function checkIndex(index: number, length: number): number {
  if (Number.isInteger(index) && index >= 0 && index < length) return index;
  throw new ByteloomError('range', `index ${describe(index)} is outside a length of ${length}`);
}

/** The bounds that Array's `slice` would use: negative ones count from the end, and both are clamped. */
export function sliceBounds(length: number, start = 0, end = length): [number, number] {
  const clamp = (bound: number) => {
    const whole = Math.trunc(bound) || 0;
    return Math.min(Math.max(whole < 0 ? length + whole : whole, 0), length);
  };
  return [clamp(start), Math.max(clamp(start), clamp(end))];
}
