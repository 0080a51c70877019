import { compareRuns, ratioText, runText, standingsOf, timeText, type Change, type Standing } from '@byteloom/bench';
import { barChart } from '../charts.js';
import { card, cards, h, note, table } from '../dom.js';
import { barsOf } from './bars.js';
import type { View } from './view.js';

function sideBySide(old: Standing, now: Standing, width: number) {
  const earlier = [old.subject, ...old.rivals];
  const pairs = [now.subject, ...now.rivals].flatMap((entry) => {
    const before = earlier.find(({ id }) => id === entry.id);
    return before ? [[before, entry]] : [];
  });
  const bars = pairs.flatMap((pair) => {
    const [before, after] = barsOf(pair);
    return [{ ...before!, label: `Earlier: ${before!.label}`, faint: true }, after!];
  });
  const rows = pairs.map((pair) => [pair[1]!.label, ...pair.map(({ time }) => timeText(time.median))]);
  return card(
    now.comparison.title,
    [['Case', 'Earlier', 'This run'], ...rows],
    barChart(now.comparison.title, bars, width),
  );
}

const changeRow = ({ comparison, rival, before, after, noise, verdict }: Change) => [
  comparison,
  rival,
  ratioText(before),
  ratioText(after),
  `±${Math.round(noise * 100)}%`,
  verdict,
];

export const compare: View = {
  title: 'Compare',
  controls: ['before', 'run', 'suite', 'search'],
  acrossRuns: true,
  render({ before, current, standings, width }) {
    if (before === current) return [h('p', {}, 'Choose two different runs.')];
    const earlier = new Map(standingsOf(before.run).map((standing) => [standing.comparison.id, standing]));
    const common = standings.filter(({ comparison }) => earlier.has(comparison.id) && !comparison.once);
    const changes = compareRuns(before.run, current.run).filter((change) =>
      common.some(({ comparison }) => comparison.id === change.comparison),
    );
    const moved = changes.filter(({ verdict }) => verdict !== 'same').map(changeRow);
    return [
      note(`Earlier: ${runText(before.run)}.`),
      h('h2', {}, `${moved.length} of ${changes.length} ratios moved beyond the noise`),
      moved.length > 0 &&
        table([['Comparison', 'Against', 'Earlier', 'This run', 'Noise', 'Change'], ...moved], 'Changes'),
      h('h2', {}, 'Side by side'),
      note('Median time of a call, with error bars at the quartiles. Pale bars are the earlier run.'),
      cards(
        common.map((standing) => sideBySide(earlier.get(standing.comparison.id)!, standing, width)),
        'These runs have no comparison in common for these filters.',
      ),
    ];
  },
};
