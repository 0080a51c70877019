export type { Channel, Reply, Request } from './turns/protocol.js';
export { racePlan } from './turns/race-plan.js';
export { compareRuns, type Change } from './results/compare.js';
export { RESULTS_VERSION, type CaseResult, type Comparison, type Role, type Run } from './results/format.js';
export { chosenJobs } from './results/jobs.js';
export { parseRun } from './results/parse.js';
export { headlinesOf, lossesOf, standingsOf, type Entry, type Standing } from './results/standings.js';
export {
  BUNDLES_NOTE,
  bundlesGrid,
  casesGrid,
  entryLabel,
  factorText,
  foundText,
  itemsPerSecond,
  lossesGrid,
  mebibyteText,
  plainLossesGrid,
  rangedRatioText,
  rangeText,
  ratioNote,
  ratioText,
  runText,
  sizeText,
  tallyText,
  targetsGrid,
  targetText,
  timeText,
  UNLIKE_NOTE,
  verdictText,
  type Grid,
} from './results/words.js';
