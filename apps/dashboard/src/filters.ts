import type { Standing } from '@byteloom/bench';

const NAMES = ['view', 'run', 'before', 'suite', 'metric', 'search', 'like', 'theme'] as const;

/** Everything that decides what the page shows. Empty text stands for the default. */
export type Filters = Record<(typeof NAMES)[number], string>;

export function readFilters(query: string): Filters {
  const parameters = new URLSearchParams(query);
  return Object.fromEntries(NAMES.map((name) => [name, parameters.get(name) ?? ''])) as Filters;
}

export const queryOf = (filters: Filters): string =>
  `?${new URLSearchParams(NAMES.filter((name) => filters[name]).map((name) => [name, filters[name]]))}`;

/** The comparisons in the suite whose id or title has every word of the search. */
export function applyFilters(standings: Standing[], { suite, search, like }: Filters): Standing[] {
  const words = search.toLowerCase().split(/\s+/);
  return standings
    .filter(({ comparison }) => !suite || comparison.suite === suite)
    .filter(({ comparison: { id, title } }) => words.every((word) => `${id} ${title}`.toLowerCase().includes(word)))
    .map((standing) =>
      like ? { ...standing, rivals: standing.rivals.filter((rival) => rival.likeForLike) } : standing,
    );
}
