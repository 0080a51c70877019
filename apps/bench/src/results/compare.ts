import type { Run } from './format.js';
import { standingsOf } from './standings.js';

/** Two processes that run the same code differ by more than the rounds of one suggest. */
export const NOISE_FLOOR = 0.15;

export interface Change {
  comparison: string;
  rival: string;
  before: number;
  after: number;
  /** The relative change that noise could explain. */
  noise: number;
  verdict: 'better' | 'worse' | 'same';
}

/** Compares ratios rather than times, as ratios carry over better between machines and days. */
export function compareRuns(before: Run, after: Run, floor = NOISE_FLOOR): Change[] {
  const earlier = new Map(standingsOf(before).map((standing) => [standing.comparison.id, standing]));
  return standingsOf(after).flatMap(({ comparison, rivals }) => {
    if (comparison.once) return [];
    const old = earlier.get(comparison.id);
    return rivals.flatMap((rival): Change[] => {
      const oldRival = old?.rivals.find(({ id }) => id === rival.id);
      // A variant is Byteloom too, so its getting faster would read as a loss.
      const judged = rival.role !== 'variant' || comparison.targets.some(({ against }) => against.includes(rival.id));
      if (!old || !oldRival || !judged) return [];
      const noise = Math.max(floor, Math.hypot(rival.spread, oldRival.spread));
      const moved = rival.ratio / oldRival.ratio;
      const verdict = moved > 1 + noise ? 'better' : moved < 1 / (1 + noise) ? 'worse' : 'same';
      return [
        { comparison: comparison.id, rival: rival.label, before: oldRival.ratio, after: rival.ratio, noise, verdict },
      ];
    });
  });
}
