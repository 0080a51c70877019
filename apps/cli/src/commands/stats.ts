import type { InputFlags } from '../input-schema.js';
import { withInput, type Context } from '../input.js';
import { print } from '../io/output.js';
import { leavesOf, summarizer } from '../stats/leaves.js';
import { statsJson, statsText } from '../stats/report.js';
import { emptySummary, merge, type Summary } from '../stats/summary.js';

export function stats(path: string, flags: InputFlags & { json?: boolean }, context: Context): Promise<void> {
  return withInput(path, { ...flags, repeatable: true }, context, async ({ schema, batches, inParts }) => {
    const leaves = leavesOf(schema);
    let totals = leaves.map(emptySummary);
    let rows = 0;
    // Merged in order, so that a sum of floats does not depend on which thread was first.
    function add(count: number, summaries: Summary[]): void {
      totals = summaries.map((summary, k) => merge(totals[k]!, summary));
      rows += count;
    }

    for await (const part of inParts('Reading:', { kind: 'stats' })) {
      if (part) add(part.rows, part.result);
      else {
        [totals, rows] = [leaves.map(emptySummary), 0];
        const summarize = summarizer(schema);
        for await (const batch of batches('Reading:')) add(batch.length, summarize(batch));
      }
    }
    const columns = leaves.map((leaf, k) => ({ name: leaf.path.join('.'), schema: leaf.schema, summary: totals[k]! }));
    await print((flags.json ? statsJson : statsText)(columns, rows));
  });
}
