interface FloatSum {
  sum: number;
  /** What rounding has dropped from `sum` (Neumaier's method). */
  lost: number;
  /** The sum again at a smaller scale, for when finite values overflow it. */
  small: number;
}

/** What is known of a column's values so far. Integers, times and decimals are bigints at `scale`, and exact. */
export interface Summary {
  count: number;
  nans: number;
  min?: number | bigint | string | undefined;
  max?: number | bigint | string | undefined;
  sum: bigint;
  scale: number;
  floats: FloatSum;
}

const SMALL = 2 ** -64;

export const emptySummary = (): Summary => ({
  count: 0,
  nans: 0,
  sum: 0n,
  scale: 0,
  floats: { sum: 0, lost: 0, small: 0 },
});

export function addFloat(total: FloatSum, value: number, small = value * SMALL): void {
  const sum = total.sum + value;
  total.lost += Math.abs(total.sum) >= Math.abs(value) ? total.sum - sum + value : value - sum + total.sum;
  total.sum = sum;
  total.small += small;
}

export function floatMean({ floats: { sum, lost, small }, count, nans }: Summary): number {
  return Number.isFinite(sum + lost) ? (sum + lost) / (count - nans) : small / (count - nans) / SMALL;
}

function atScale(summary: Summary, scale: number): Summary {
  const factor = 10n ** BigInt(scale - summary.scale);
  const [min, max] = [summary.min, summary.max].map((value) => (typeof value === 'bigint' ? value * factor : value));
  return { ...summary, min, max, sum: summary.sum * factor };
}

const isBefore = (a: Summary['min'], b: Summary['min']) =>
  typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b as string)) < 0 : a! < (b as number);

export function merge(first: Summary, second: Summary): Summary {
  const scale = Math.max(first.scale, second.scale);
  const [a, b] = [atScale(first, scale), atScale(second, scale)];
  const floats = { ...a.floats, lost: a.floats.lost + b.floats.lost };
  addFloat(floats, b.floats.sum, b.floats.small);
  const both = a.min !== undefined && b.min !== undefined;
  return {
    count: a.count + b.count,
    nans: a.nans + b.nans,
    min: both && isBefore(b.min, a.min) ? b.min : (a.min ?? b.min),
    max: both && isBefore(a.max, b.max) ? b.max : (a.max ?? b.max),
    sum: a.sum + b.sum,
    scale,
    floats,
  };
}
