import { membersOf, type CaseInfo, type Comparison, type Run } from '../results/format.js';
import { race, type RaceOptions } from './race.js';

export interface PlanOptions extends RaceOptions {
  /** Called with each comparison's results, as soon as they are known. */
  onResults?(results: Pick<Run, 'comparisons' | 'cases'>): void;
}

/** Races each comparison in order. A case that is in none of them is then timed on its own. */
export async function racePlan(
  { comparisons, cases }: { comparisons: Comparison[]; cases: CaseInfo[] },
  options: PlanOptions,
): Promise<Pick<Run, 'comparisons' | 'cases' | 'failures'>> {
  const compared = new Set(comparisons.flatMap(membersOf));
  const races = [
    ...comparisons.map((comparison) => ({ comparison, ids: membersOf(comparison) })),
    ...cases.filter(({ id }) => !compared.has(id)).map(({ id }) => ({ comparison: undefined, ids: [id] })),
  ];
  const results: Run['cases'] = [];
  const failures = new Map<string, Run['failures'][number]>();
  for (const [index, { comparison, ids }] of races.entries()) {
    const members = ids.flatMap((id) => cases.find((candidate) => candidate.id === id) ?? []);
    const place = `[${index + 1}/${races.length}] ${comparison?.id ?? ids[0]}`;
    const outcome = await race(members, comparison, {
      ...options,
      onStatus: (text) => options.onStatus?.(`${place}: ${text}`),
    });
    results.push(...outcome.cases);
    for (const failure of outcome.failures) failures.set(failure.id, failure);
    if (comparison) options.onResults?.({ comparisons: [comparison], cases: outcome.cases });
  }
  return { comparisons, cases: results, failures: [...failures.values()] };
}
