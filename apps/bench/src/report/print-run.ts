import { runPlan, type RunOptions } from '../node/runner.js';
import type { Plan } from '../plan.js';
import type { Run } from '../results/format.js';
import { standingsOf } from '../results/standings.js';
import { showProgress, showStatus, standingText } from './terminal.js';

/** Runs a plan, and prints each comparison as soon as its cases are done. */
export function printRun(plan: Plan, options: RunOptions, columns?: string[]): Promise<Run> {
  const printed = new Set<string>();
  return runPlan(plan, {
    ...options,
    onRehearsal: (round, next) => showStatus(`[round ${round} of ${options.rounds}] ${next.id}`),
    onProgress(run, next) {
      const waiting = new Set(plan.cases.slice(run.cases.length + run.failures.length).map(({ id }) => id));
      for (const standing of standingsOf(run)) {
        const { id, rivals } = standing.comparison;
        if (printed.has(id) || rivals.some((rival) => waiting.has(rival.id))) continue;
        printed.add(id);
        showProgress(run, plan.cases.length);
        console.log(standingText(standing, columns));
      }
      showProgress(run, plan.cases.length, next);
    },
  });
}
