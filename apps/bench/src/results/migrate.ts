import { membersOf, type CaseResult, type Rounds, type Run } from './format.js';

/**
 * A run's cases as version 2 has them. Version 1 timed each case once, on its own, for all the comparisons that name
 * it. That becomes a single round in each of them, so its ratios are still those of its medians.
 */
export function migrateCases({ cases, comparisons }: Pick<Run, 'cases' | 'comparisons'>) {
  return cases.flatMap((result): (CaseResult & { rounds: Rounds })[] => {
    if (result.rounds) return [{ ...result, rounds: result.rounds }];
    const migrated = { ...result, rounds: [result.time.median] };
    const users = comparisons.filter((comparison) => membersOf(comparison).includes(result.id));
    return users.length > 0 ? users.map(({ id }) => ({ ...migrated, comparison: id })) : [migrated];
  });
}
