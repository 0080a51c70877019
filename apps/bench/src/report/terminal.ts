import type { Run } from '../results/format.js';
import { lossesOf, type Standing } from '../results/standings.js';
import {
  casesGrid,
  entryLabel,
  foundText,
  rangedRatioText,
  targetText,
  verdictText,
  type Grid,
} from '../results/words.js';

/** Aligned text. The first `left` columns are names, and the others are figures. */
export function table(grid: Grid, left = 1): string {
  const widths = grid[0]!.map((_, at) => Math.max(...grid.map((row) => row[at]!.length)));
  const pad = (cell: string, at: number) => (at < left ? cell.padEnd(widths[at]!) : cell.padStart(widths[at]!));
  return grid.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}

/** A comparison's cases, its verdicts and its losses. */
export function standingText(standing: Standing): string {
  const { title, id } = standing.comparison;
  const verdicts = standing.verdicts.map((verdict) => {
    const against = verdict.rival ? ` against ${entryLabel(verdict.rival)}` : '';
    const outcome = [foundText(verdict), verdictText(verdict)].filter(Boolean).join(', ');
    return `  Target ${targetText(verdict.target)}${against}: ${outcome}`;
  });
  const losses = lossesOf(standing).map((peer) => `  LOSS to ${peer.label}: ${rangedRatioText(peer)}`);
  return [`${title} [${id}]`, table(casesGrid(standing)), ...verdicts, ...losses, ''].join('\n');
}

export const failuresText = ({ failures }: Run): string =>
  failures.map(({ id, message }) => `FAILED ${id}: ${message}`).join('\n');

/** One line that rewrites itself on a terminal, and a new line elsewhere. Empty text clears it. */
export function showStatus(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text.slice(0, process.stderr.columns - 1)}`);
  else if (text) console.error(text);
}
