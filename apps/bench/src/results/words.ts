import { spreadOf } from './compare.js';
import type { CaseResult, Run, Target } from './format.js';
import type { Entry, Standing, Verdict } from './standings.js';

const DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

const scaled = (steps: Record<string, number>) => (value: number | undefined) => {
  if (value === undefined) return '';
  const units = Object.entries(steps);
  const [unit, size] = units.findLast(([, step]) => value >= step) ?? units[0]!;
  return `${DIGITS.format(value / size)}${unit}`;
};

export const timeText = scaled({ ' ns': 1e-6, ' µs': 1e-3, ' ms': 1, ' s': 1e3 });
export const sizeText = scaled({ ' B': 1, ' kB': 1e3, ' MB': 1e6, ' GB': 1e9 });
export const rateText = scaled({ '/s': 1, ' k/s': 1e3, ' M/s': 1e6, ' G/s': 1e9 });
export const factorText = (factor: number): string => `${DIGITS.format(factor)}×`;

/** How the subject did, from the rival's time over the subject's. */
export const ratioText = (ratio: number): string =>
  ratio >= 1 ? `${factorText(ratio)} faster` : `${factorText(1 / ratio)} slower`;

export function targetText({ bound, factor }: Target): string {
  if (bound === 'time') return `at most ${factor}× the time`;
  return factor === 1 ? 'no slower' : `${factor}× faster`;
}

export const verdictText = ({ holds }: Verdict): string =>
  holds === undefined ? 'not measured' : holds ? 'holds' : 'MISSED';

export const entryLabel = ({ label, likeForLike }: Entry): string => (likeForLike ? label : `${label} *`);
export const UNLIKE_NOTE = '* Not like for like: the input or the kind of result differs.';

export const itemsPerSecond = ({ items, time }: CaseResult): number => (items / time.median) * 1000;

export const runText = ({ machine, runtime, commit, mode, date }: Run): string =>
  `${machine.cpu}, ${machine.cores} cores, ${machine.platform}, ${runtime}; ` +
  `commit ${commit}, ${mode} run of ${new Date(date).toISOString().slice(0, 10)}`;

/** Rows of text, the first of them the headings. The terminal, the docs and the dashboard show the same ones. */
export type Grid = string[][];

export const casesGrid = ({ subject, rivals }: Standing): Grid => [
  ['Case', 'Time', 'Spread', 'Byteloom is', 'Items', 'Size', 'Bytes', 'Memory', 'First call'],
  ...[subject, ...rivals].map((entry) => [
    entryLabel(entry),
    timeText(entry.time.median),
    entry.time.samples < 3 ? '' : `±${Math.round(spreadOf(entry) * 100)}%`,
    entry === subject ? '' : ratioText(entry.ratio),
    rateText(itemsPerSecond(entry)),
    sizeText(entry.bytes),
    entry.bytes ? `${sizeText((entry.bytes / entry.time.median) * 1000)}/s` : '',
    sizeText(entry.peakMemory),
    timeText(entry.firstCall),
  ]),
];

export const targetsGrid = (standings: Standing[]): Grid => [
  ['Comparison', 'Against', 'Target', 'Byteloom is', 'Verdict'],
  ...standings.flatMap(({ comparison, verdicts }) =>
    verdicts.map((verdict) => [
      comparison.id,
      verdict.rival ? entryLabel(verdict.rival) : '',
      targetText(verdict.target),
      verdict.rival ? ratioText(verdict.rival.ratio) : '',
      verdictText(verdict),
    ]),
  ),
];

export function tallyText(standings: Standing[]): string {
  const judged = standings.flatMap(({ verdicts }) => verdicts).filter(({ rival }) => rival);
  return `${judged.filter(({ holds }) => holds).length} of ${judged.length} measured targets hold`;
}
