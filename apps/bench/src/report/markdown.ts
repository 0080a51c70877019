import type { Run } from '../results/format.js';
import { headlinesOf, lossesOf, standingsOf, type Entry } from '../results/standings.js';
import * as words from '../results/words.js';

const escape = (text: string) => text.replace(/[\\`*_[\]<>|&]/g, '\\$&').replace(/[\r\n]+/g, ' ');

function table([headings, ...rows]: words.Grid, left = 1): string {
  const line = (cells: string[]) => `| ${cells.join(' | ')} |`;
  const rule = headings!.map((_, at) => (at < left ? '---' : '--:'));
  return [line(headings!), line(rule), ...rows.map((row) => line(row.map(escape)))].join('\n');
}

const against = (entry?: Entry) => (entry ? [words.entryLabel(entry), words.ratioText(entry.ratio)] : ['', '']);

/** The text of docs/performance.md. */
export function performancePage(run: Run): string {
  const standings = standingsOf(run);
  const losses = standings.flatMap((standing) =>
    lossesOf(standing).map((peer) => [standing.comparison.id, ...against(peer)]),
  );
  const growth = standings
    .filter(({ comparison }) => comparison.growth)
    .map(({ comparison, subject }) => ({ ...comparison.growth!, subject }))
    .sort((a, b) => a.series.localeCompare(b.series) || a.scale - b.scale);
  const peers = Object.entries(run.peers).map((entry) => entry.join(' '));
  const suites = headlinesOf(standings).flatMap(({ comparison: { suite } }) => [
    `## Suite: ${escape(suite)}`,
    ...standings
      .filter(({ comparison }) => comparison.suite === suite)
      .flatMap((standing) => [`### ${escape(standing.comparison.title)}`, table(words.casesGrid(standing))]),
  ]);

  const blocks = [
    '# Performance',
    '<!-- Generated from apps/bench/results/baseline.json by `npm run bench:docs`. Do not edit. -->',
    `Measured with \`npm run bench:baseline\` on ${escape(words.runText(run))}. ` +
      '[Benchmarks](benchmarks.md) gives the method, and the [dashboard](dashboard.md) draws these figures.',
    `Versions: ${escape(peers.join(', '))}.`,
    '![Time to decode 200,000 flights, by format and library](speed.svg)',
    escape(words.UNLIKE_NOTE),
    '## Summary',
    table(
      [
        ['Job', 'Time', 'Best peer', 'Byteloom is', 'Native code', 'Byteloom is'],
        ...headlinesOf(standings).map(({ comparison, subject, bestPeer, bestNative }) => [
          comparison.title,
          words.timeText(subject.time.median),
          ...against(bestPeer),
          ...against(bestNative),
        ]),
      ],
      6,
    ),
    '## Losses',
    losses.length > 0
      ? `A peer is faster at the same job in these cases.\n\n${table([['Comparison', 'Peer', 'Byteloom is'], ...losses], 2)}`
      : 'No peer was faster at the same job.',
    ...run.failures.map(({ id, message }) => escape(`Case ${id} failed: ${message}`)),
    '## Targets',
    `${words.tallyText(standings)}.`,
    table(words.targetsGrid(standings), 3),
    '## Growth',
    table([
      ['Job', 'Scale', 'Time', 'Time an item'],
      ...growth.map(({ series, scale, subject: { time, items } }) => [
        series,
        words.factorText(scale),
        words.timeText(time.median),
        words.timeText(time.median / items),
      ]),
    ]),
    ...suites,
  ];
  return `${blocks.join('\n\n')}\n`;
}
