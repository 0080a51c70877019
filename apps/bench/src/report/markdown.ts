import type { Run } from '../results/format.js';
import { headlinesOf, lossesOf, standingsOf, type Standing } from '../results/standings.js';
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

function targetsOf({ verdicts }: Standing, shown?: string): string {
  const texts = verdicts.map((verdict) => {
    const other = verdict.rival && verdict.rival.id !== shown;
    const found = other ? ` (${words.entryLabel(verdict.rival!)}: ${words.foundText(verdict)})` : '';
    return `${words.targetText(verdict.target)}${found}, ${words.verdictText(verdict)}`;
  });
  return texts.join('; ');
}

function timedRow(standing: Standing): string[] {
  const { subject, rivals, mainRival } = standing;
  const timed = (entry: Standing['subject']) => `${words.entryLabel(entry)} ${words.timeText(entry.time.median)}`;
  const others = rivals.filter((rival) => rival !== mainRival);
  return [
    titleOf(standing),
    words.timeText(subject.time.median),
    mainRival ? timed(mainRival) : '',
    mainRival ? words.rangedRatioText(mainRival) : '',
    targetsOf(standing, mainRival?.id),
    others.map(timed).join('; '),
  ];
}

function memoryRow(standing: Standing): string[] {
  const { subject, rivals, verdicts } = standing;
  return [
    titleOf(standing),
    words.mebibyteText(subject.peakProcessMemory),
    verdicts.map(words.foundText).join('; '),
    targetsOf(standing),
    rivals.map((rival) => `${rival.label} ${words.mebibyteText(rival.peakProcessMemory)}`).join('; '),
  ];
}

function suiteTables(standings: Standing[]): string[] {
  const timed = standings.filter(({ comparison }) => !comparison.once).map(timedRow);
  const once = standings.filter(({ comparison }) => comparison.once).map(memoryRow);
  const grids = [
    [['Job', 'Byteloom', 'Against', 'Byteloom is', 'Target', 'Other cases'], ...timed],
    [['Job', 'Peak of the process', 'Measured', 'Target', 'Other cases'], ...once],
  ];
  return grids.filter((grid) => grid.length > 1).map(table);
}

function growthTable(standings: Standing[]): string {
  const names = new Set(standings.flatMap(({ comparison }) => comparison.growth?.series ?? []));
  const stepsOf = (name: string) =>
    standings
      .filter(({ comparison }) => comparison.growth?.series === name)
      .map(({ comparison, subject }) => ({
        scale: comparison.growth!.scale,
        each: subject.time.median / subject.items,
      }))
      .sort((a, b) => a.scale - b.scale)
      .map(({ scale, each }) => `${words.timeText(each)} at ${words.factorText(scale)}`);
  return table([['Job', 'Time an item'], ...[...names].map((name) => [name, stepsOf(name).join(', ')])]);
}

/** The text of docs/performance.md. */
export function performancePage(run: Run): string {
  const standings = standingsOf(run);
  const losses = standings.flatMap((standing) =>
    lossesOf(standing).map((peer) => [standing.comparison.id, peer.label, words.rangedRatioText(peer)]),
  );
  const missed = words.missedGrid(standings);
  const peers = Object.entries(run.peers).map((entry) => entry.join(' '));

  const blocks = [
    '# Performance',
    '<!-- Generated from apps/bench/results/baseline.json by `npm run bench:docs`. Do not edit. -->',
    `Measured with \`npm run bench:baseline\` on ${escape(words.runText(run))}. ` +
      '[Benchmarks](benchmarks.md) gives the method. The [dashboard](dashboard.md) adds the throughput, size, memory ' +
      'and first call of every case.',
    `Versions: ${escape(peers.join(', '))}.`,
    '![Time to decode 200,000 flights, by format and library](speed.svg)',
    `Each job is set against the fastest peer, if it has one. ${words.ratioNote(run)}`,
    escape(words.UNLIKE_NOTE),
    '## Losses',
    losses.length > 0
      ? `A peer is faster at the same job in these cases.\n\n${table([['Comparison', 'Peer', 'Byteloom is'], ...losses])}`
      : 'No peer was faster at the same job.',
    ...run.failures.map(({ id, message }) => escape(`Case ${id} failed: ${message}`)),
    '## Targets',
    `${words.tallyText(standings)}.`,
    ...(missed.length > 1 ? [table(missed)] : []),
    ...(run.bundles ? ['## Bundle sizes', words.BUNDLES_NOTE, table(words.bundlesGrid(run))] : []),
    '## Growth',
    growthTable(standings),
    ...headlinesOf(standings).flatMap(({ comparison: { suite } }) => [
      `## Suite: ${escape(suite)}`,
      ...suiteTables(standings.filter(({ comparison }) => comparison.suite === suite)),
    ]),
  ];
  return `${blocks.join('\n\n')}\n`;
}
