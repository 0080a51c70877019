import type { Run } from '../results/format.js';
import { chosenJobs } from '../results/jobs.js';
import { standingsOf, type Standing } from '../results/standings.js';
import * as words from '../results/words.js';

/** Text from a results file, made safe in a paragraph or a cell. */
export const escape = (text: string): string => text.replace(/[\\`*_[\]<>|&]/g, '\\$&').replace(/[\r\n]+/g, ' ');

/** A Markdown table. */
export function table([headings, ...rows]: words.Grid): string {
  const line = (cells: string[]) => `| ${cells.join(' | ')} |`;
  return [line(headings!), line(headings!.map(() => '---')), ...rows.map((row) => line(row.map(escape)))].join('\n');
}

const titleOf = ({ comparison: { title, recorded } }: Standing) =>
  recorded ? `${title} (commit ${recorded.commit}, ${words.dayText(recorded.date)})` : title;

/** The most rows of each table that grows with the suites. With the rest of the page they make under 200 lines. */
const MOST_ROWS = { headlines: 30, bundles: 16, losses: 26, plainLosses: 28, missed: 38 };

/** A table of at most `most` rows, then any others in one paragraph, so that none is left out. */
function boundedTable([headings, ...rows]: words.Grid, most: number): string[] {
  if (rows.length === 0) return ['There are none.'];
  const others = rows.slice(most).map(([name, ...cells]) => `${name} (${cells.filter(Boolean).join(', ')})`);
  const shown = table([headings!, ...rows.slice(0, most)]);
  return others.length > 0 ? [shown, escape(`Also: ${others.join('; ')}.`)] : [shown];
}

function headlineTable(standings: Standing[]): string[] {
  const chosen = chosenJobs(standings);
  // A run of a few comparisons may hold no headline job, and then shows what it has.
  const shown =
    chosen.length > 0 ? chosen : standings.map((standing) => ({ job: standing.comparison.suite, standing }));
  const rows = shown.map(({ job, standing }, at, all) => {
    const { subject, mainRival } = standing;
    return [
      job === all[at - 1]?.job ? '' : job,
      titleOf(standing),
      words.timeText(subject.time.median),
      mainRival ? `${words.entryLabel(mainRival)} ${words.timeText(mainRival.time.median)}` : '',
      mainRival ? words.rangedRatioText(mainRival) : '',
    ];
  });
  return boundedTable([['Job', 'Case', 'Byteloom', 'Against', 'Byteloom is'], ...rows], MOST_ROWS.headlines);
}

/** The text of docs/performance.md. */
export function performancePage(run: Run): string {
  const standings = standingsOf(run);
  const peers = Object.entries(run.peers).map((entry) => entry.join(' '));
  const failures = run.failures.map(({ id, message }) => `Case ${id} failed: ${message}.`);

  const blocks = [
    '# Performance',
    '<!-- Generated from apps/bench/results/baseline.json by `npm run bench:docs`. Do not edit. -->',
    'This page has the headline jobs, every loss and the missed targets. The [dashboard](dashboard.md) has every ' +
      'case, with its throughput, memory and first call.',
    '![Time to decode 200,000 flights, by format and library](speed.svg)',
    '## Headline jobs',
    'Each is set against the fastest peer, if it has one. A time for one message a call is that of 1,000 small ' +
      `messages, or of ten map tiles. ${escape(words.UNLIKE_NOTE)}`,
    ...headlineTable(standings),
    ...(run.bundles
      ? ['## Bundle sizes', words.BUNDLES_NOTE, ...boundedTable(words.bundlesGrid(run), MOST_ROWS.bundles)]
      : []),
    '## Losses',
    'A loss is a case in which a peer is faster at the same job.',
    ...boundedTable(words.lossesGrid(standings), MOST_ROWS.losses),
    '### On the plain path',
    'Where eval is forbidden, a codec that is made at run time cannot compile its code, and takes the slower plain ' +
      'path. A [generated module](generate.md) avoids that. Its losses are to peers that may use eval.',
    ...boundedTable(words.plainLossesGrid(standings), MOST_ROWS.plainLosses),
    '## Missed targets',
    [`A target is a bound that the project sets itself. ${words.tallyText(standings)}.`, ...failures.map(escape)].join(
      ' ',
    ),
    ...boundedTable(
      words.missedGrid(standings).map((row) => row.slice(0, -1)),
      MOST_ROWS.missed,
    ),
    '## Method',
    `Measured with \`npm run bench:baseline\` on ${escape(words.runText(run))}. Versions: ${escape(peers.join(', '))}.`,
    'Each case runs in a process of its own, and its result is checked before it is timed. ' +
      `${words.ratioNote(run)} [Benchmarks](benchmarks.md#method) has the data, each peer's settings and the rest ` +
      'of the method.',
  ];
  return `${blocks.join('\n\n')}\n`;
}
