import type { Run, Standing } from '@byteloom/bench';
import type { Child } from '../dom.js';
import type { Filters } from '../filters.js';

export interface NamedRun {
  name: string;
  run: Run;
}

export interface Scene {
  /** Oldest first. */
  runs: NamedRun[];
  current: NamedRun;
  before: NamedRun;
  /** The current run's comparisons that pass the filters. */
  standings: Standing[];
  filters: Filters;
  width: number;
}

export interface View {
  title: string;
  controls: (keyof Filters)[];
  /** It draws the change between runs, so it needs two. */
  acrossRuns?: boolean;
  render(scene: Scene): Child[];
}
