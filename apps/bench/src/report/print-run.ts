import { runPlan, type RunOptions } from '../node/runner.js';
import type { Plan } from '../plan.js';
import type { Run } from '../results/format.js';
import { standingsOf } from '../results/standings.js';
import { showStatus, standingText } from './terminal.js';

/** Runs a plan, and prints each comparison as soon as it is done. */
export function printRun(plan: Plan, options: RunOptions): Promise<Run> {
  return runPlan(plan, {
    ...options,
    // A log has the results as they come, and needs no line for each round.
    onStatus: process.stderr.isTTY ? showStatus : undefined,
    onResults(results) {
      showStatus('');
      for (const standing of standingsOf(results)) console.log(standingText(standing));
    },
  }).finally(() => showStatus(''));
}
