import { chosenJobs, headlinesOf, type Entry, type Standing } from '@byteloom/bench';

/** The comparisons of each headline job. A run that has none shows the first comparison of each suite. */
export function sectionsOf(standings: Standing[]): [job: string, standings: Standing[]][] {
  const chosen = chosenJobs(standings);
  if (chosen.length === 0) return standings.length > 0 ? [['The first job of each suite', headlinesOf(standings)]] : [];
  return [...new Set(chosen.map(({ job }) => job))].map((name) => [
    name,
    chosen.filter(({ job }) => job === name).map(({ standing }) => standing),
  ]);
}

/** The rivals to quote, the main one first. A target can make a memory copy the main rival, but a copy does no job. */
export function quotedRivals({ mainRival, bestPeer, bestNative }: Standing): Entry[] {
  const main = mainRival?.role === 'native' ? undefined : mainRival;
  return [...new Set([main, bestPeer, bestNative])].filter((rival) => !!rival);
}
