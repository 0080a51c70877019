import type { Case } from '../plan.js';
import type { Run } from '../results/format.js';
import { lossesOf, type Standing } from '../results/standings.js';
import { casesGrid, entryLabel, ratioText, targetText, verdictText, type Grid } from '../results/words.js';

/** Aligned text. The first `left` columns are names, and the others are figures. */
export function table(grid: Grid, left = 1): string {
  const widths = grid[0]!.map((_, at) => Math.max(...grid.map((row) => row[at]!.length)));
  const pad = (cell: string, at: number) => (at < left ? cell.padEnd(widths[at]!) : cell.padStart(widths[at]!));
  return grid.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}

/** `columns` picks from the headings of `casesGrid`. */
export function standingText(standing: Standing, columns?: string[]): string {
  const grid = casesGrid(standing);
  const shown = grid.map((row) => row.filter((_, at) => columns?.includes(grid[0]![at]!) ?? true));
  const verdicts = standing.verdicts.map((verdict) => {
    const found = verdict.rival ? ` against ${entryLabel(verdict.rival)}: ${ratioText(verdict.rival.ratio)}` : '';
    return `  Target ${targetText(verdict.target)}${found}, ${verdictText(verdict)}`;
  });
  const losses = lossesOf(standing).map(({ label, ratio }) => `  LOSS to ${label}: ${ratioText(ratio)}`);
  return [`${standing.comparison.title} [${standing.comparison.id}]`, table(shown), ...verdicts, ...losses, ''].join(
    '\n',
  );
}

export const failuresText = ({ failures }: Run): string =>
  failures.map(({ id, message }) => `FAILED ${id}: ${message}`).join('\n');

/** One line that rewrites itself on a terminal, and a line for each case elsewhere. No case clears it. */
export function showProgress(run: Run, total: number, next?: Case): void {
  showStatus(next ? `[${run.cases.length + run.failures.length + 1}/${total}] ${next.id}` : '');
}

export function showStatus(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text.slice(0, process.stderr.columns - 1)}`);
  else if (text) console.error(text);
}
