import { t } from '@byteloom/core';
import type { DataSet } from '../data.js';

const VALUES = 100_000;

const KINDS = [
  { type: t.i32, value: (n: number) => (n * 7919) % 100_003 },
  { type: t.f64, value: (n: number) => n / 8 + 0.0625 },
  { type: t.string, value: (n: number) => `v${n % 1009}` },
  { type: t.bool, value: (n: number) => n % 3 === 0 },
];

/** Every width has the same number of values in all, so that a cliff shows as a difference between two of them. */
export function wideRecords(width: number): DataSet {
  const fields = Array.from({ length: width }, (_, k) => ({ name: `field${k}`, ...KINDS[k % KINDS.length]! }));
  const row = (index: number) =>
    Object.fromEntries(fields.map(({ name, value }, k) => [name, value(index * width + k)]));
  return {
    about: `records of ${width.toLocaleString('en-US')} fields`,
    schema: t.struct(fields.map(({ name, type }) => [name, type] as const)),
    rows: async () => Array.from({ length: VALUES / width }, (_, index) => row(index)),
  };
}
