import { MEBIBYTE, type CaseResult, type Run, type Target } from './format.js';
import { lossesOf, plainLossesOf, type Entry, type Standing, type Verdict } from './standings.js';

const DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });
// A third digit of a ratio would not survive the next run.
const RATIO_DIGITS = new Intl.NumberFormat('en-US', { minimumSignificantDigits: 2, maximumSignificantDigits: 2 });

const scaled = (steps: Record<string, number>) => (value: number | undefined) => {
  if (value === undefined) return '';
  const units = Object.entries(steps);
  const [unit, size] = units.findLast(([, step]) => value >= step) ?? units[0]!;
  return `${DIGITS.format(value / size)}${unit}`;
};

export const timeText = scaled({ ' ns': 1e-6, ' µs': 1e-3, ' ms': 1, ' s': 1e3 });
export const sizeText = scaled({ ' B': 1, ' kB': 1e3, ' MB': 1e6, ' GB': 1e9 });
export const rateText = scaled({ '/s': 1, ' k/s': 1e3, ' M/s': 1e6, ' G/s': 1e9 });
export const mebibyteText = scaled({ ' MiB': MEBIBYTE });
export const dayText = (date: string): string => new Date(date).toISOString().slice(0, 10);
export const factorText = (factor: number): string => `${Number(factor.toPrecision(2))}×`;

/** How the subject did, from the rival's time over the subject's. */
export const ratioText = (ratio: number): string =>
  ratio >= 1 ? `${RATIO_DIGITS.format(ratio)}× faster` : `${RATIO_DIGITS.format(1 / ratio)}× slower`;

/** The range of the rounds, read the same way round as `ratioText`. */
export function rangeText({ ratio, range }: Entry): string {
  const ends = ratio >= 1 ? range : range?.map((end) => 1 / end).reverse();
  return ends?.map(RATIO_DIGITS.format).join('–') ?? '';
}

/** As in "1.2× slower (0.90–1.4)". */
export const rangedRatioText = (entry: Entry): string =>
  ratioText(entry.ratio) + (entry.range ? ` (${rangeText(entry)})` : '');

/** What the ratios of a run are. */
export const ratioNote = ({ version }: Run): string =>
  version === 1
    ? 'A ratio is that of two median times, which were taken one after the other.'
    : 'The contenders are timed in turns. A ratio is the median of the rounds, with their range in brackets.';

/** What was measured for a target. */
export function foundText({ target, rival, found }: Verdict): string {
  if (found === undefined) return rival ? rangedRatioText(rival) : '';
  return target.bound === 'peak' ? mebibyteText(found * MEBIBYTE) : `${factorText(found)} its size`;
}

export function targetText({ bound, factor }: Target): string {
  if (bound === 'peak') return `under ${factor} MiB`;
  if (bound === 'growth') return `at most ${factor}× its size`;
  if (bound === 'time') return `at most ${factor}× the time`;
  return factor === 1 ? 'no slower' : `${factor}× faster`;
}

export const verdictText = ({ holds }: Verdict): string =>
  holds === undefined ? 'not measured' : holds ? 'holds' : 'MISSED';

export const entryLabel = ({ label, likeForLike }: Entry): string => (likeForLike ? label : `${label} *`);
export const UNLIKE_NOTE = '* Not like for like: the input or the kind of result differs.';

export const itemsPerSecond = ({ items, time }: CaseResult): number => (items / time.median) * 1000;

/** Where and when a run was made, with each part of it that was measured later. */
export function runText(run: Run): string {
  const { machine, runtime, comparisons } = run;
  const when = ({ commit, mode, date }: Pick<Run, 'commit' | 'mode' | 'date'>) =>
    `commit ${commit}, ${mode} run of ${dayText(date)}`;
  const later = comparisons.flatMap(({ recorded }) => (recorded ? when(recorded) : []));
  const parts = [...new Set(later)].map(
    (text) => `${later.filter((other) => other === text).length} of ${comparisons.length} comparisons from ${text}`,
  );
  return [`${machine.cpu}, ${machine.cores} cores, ${machine.platform}, ${runtime}`, when(run), ...parts].join('; ');
}

/** Rows of text, the first of them the headings. The terminal, the docs and the dashboard show the same ones. */
export type Grid = string[][];

const memoryGrid = ({ subject, rivals }: Standing): Grid => [
  ['Case', 'Peak of the process', 'Added by the call', 'Size', 'One call'],
  ...[subject, ...rivals].map((entry) => [
    entryLabel(entry),
    mebibyteText(entry.peakProcessMemory),
    mebibyteText(entry.addedProcessMemory),
    sizeText(entry.bytes),
    timeText(entry.firstCall),
  ]),
];

const timesGrid = ({ subject, rivals }: Standing): Grid => [
  ['Case', 'Time', 'Byteloom is', 'Items', 'Size', 'Bytes', 'Memory', 'First call'],
  ...[subject, ...rivals].map((entry) => [
    entryLabel(entry),
    timeText(entry.time.median),
    entry === subject ? '' : rangedRatioText(entry),
    rateText(itemsPerSecond(entry)),
    sizeText(entry.bytes),
    entry.bytes ? `${sizeText((entry.bytes / entry.time.median) * 1000)}/s` : '',
    sizeText(entry.peakMemory),
    timeText(entry.firstCall),
  ]),
];

export const casesGrid = (standing: Standing): Grid => (standing.comparison.once ? memoryGrid : timesGrid)(standing);

/** Each peer that is faster at the same job. */
export const lossesGrid = (standings: Standing[]): Grid => [
  ['Comparison', 'Peer', 'Byteloom is'],
  ...standings.flatMap((standing) =>
    lossesOf(standing).map((peer) => [standing.comparison.id, peer.label, rangedRatioText(peer)]),
  ),
];

/** Each comparison in which a peer is faster than the plain path. */
export const plainLossesGrid = (standings: Standing[]): Grid => [
  ['Comparison', 'Fastest peer', 'The plain path is', 'It also loses to'],
  ...standings.flatMap((standing) => {
    const [peer, ...others] = plainLossesOf(standing);
    if (!peer) return [];
    return [[standing.comparison.id, peer.label, rangedRatioText(peer), others.map(({ label }) => label).join('; ')]];
  }),
];

export const targetsGrid = (standings: Standing[]): Grid => [
  ['Comparison', 'Against', 'Target', 'Byteloom is', 'Verdict'],
  ...standings.flatMap(({ comparison, verdicts }) =>
    verdicts.map((verdict) => [
      comparison.id,
      verdict.rival ? entryLabel(verdict.rival) : '',
      targetText(verdict.target),
      foundText(verdict),
      verdictText(verdict),
    ]),
  ),
];

/** The headings of `targetsGrid`, and its rows that were missed. */
export const missedGrid = (standings: Standing[]): Grid =>
  targetsGrid(standings).filter((row, index) => index === 0 || row.at(-1) === 'MISSED');

export const BUNDLES_NOTE =
  'A program that encodes and decodes one record of five fields, as esbuild bundles it for browsers.';

/** The sizes of a run's bundles, under headings that stand alone if it has none. */
export const bundlesGrid = ({ bundles = [] }: Run): Grid => [
  ['Format', 'Library', 'Minified', 'Gzipped', 'Target', 'Verdict'],
  ...bundles.map(({ format, label, minified, gzipped, limit }) => [
    format,
    label,
    sizeText(minified),
    sizeText(gzipped),
    ...(limit === undefined ? ['', ''] : [`at most ${sizeText(limit)}`, gzipped <= limit ? 'holds' : 'MISSED']),
  ]),
];

export function tallyText(standings: Standing[]): string {
  const judged = standings.flatMap(({ verdicts }) => verdicts).filter(({ holds }) => holds !== undefined);
  return `${judged.filter(({ holds }) => holds).length} of ${judged.length} measured targets hold`;
}
