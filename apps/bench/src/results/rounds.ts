import type { Rounds, Time } from './format.js';

/** The value below which `share` of the values lie, between two of them if need be. */
export function quantile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(at)]!, sorted[Math.ceil(at)]!];
  return below + (above - below) * (at % 1);
}

/** Sums up the times of some samples or rounds. */
export const timeOf = (times: number[]): Time => ({
  median: quantile(times, 0.5),
  low: quantile(times, 0.25),
  high: quantile(times, 0.75),
  mean: times.reduce((sum, time) => sum + time, 0) / times.length,
  samples: times.length,
});

/** The rival's time over the subject's, in each round that both took part in. */
export const ratiosOf = (rival: Rounds, subject: Rounds): number[] =>
  rival.flatMap((time, round) => (time && subject[round] ? time / subject[round] : []));
