import type { Run } from './format.js';

type Setting = Pick<Run, 'version' | 'runtime' | 'machine' | 'peers'>;

/** Throws unless figures taken in `now` can stand beside those of `baseline`, under its description. */
export function assertAmendable(baseline: Setting, now: Setting): void {
  // The memory that a system reports changes a little from one boot to the next.
  const described = (run: Setting) => ({ ...run, machine: { ...run.machine, memory: 0 } });
  const [before, after] = [described(baseline), described(now)];
  const keys = ['version', 'runtime', 'machine', 'peers'] as const;
  const changed = keys.find((key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]));
  if (changed) throw new Error(`The baseline differs in its ${changed}. Record all of it, without --filter.`);
}

/**
 * The baseline with the comparisons of `part` in place of its own, each marked with the commit and date of `part`.
 * `order` has the id of every comparison that there is now, and the others are dropped.
 */
export function amend(baseline: Run, part: Run, order: string[]): Run {
  assertAmendable(baseline, part);
  const recorded = { date: part.date, commit: part.commit, mode: part.mode };
  const pieces = order.flatMap((id) => {
    const find = ({ comparisons }: Run) => comparisons.find((comparison) => comparison.id === id);
    const fresh = find(part);
    const comparison = fresh ? { ...fresh, recorded } : find(baseline);
    const cases = (fresh ? part : baseline).cases.filter((result) => result.comparison === id);
    return comparison ? { comparison, cases } : [];
  });
  return {
    ...baseline,
    ...(part.bundles && { bundles: part.bundles }),
    comparisons: pieces.map(({ comparison }) => comparison),
    cases: pieces.flatMap(({ cases }) => cases),
  };
}
