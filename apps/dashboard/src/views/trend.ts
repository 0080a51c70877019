import { entryLabel, factorText, headlinesOf, ratioText, standingsOf, timeText } from '@byteloom/bench';
import { lineChart } from '../charts.js';
import { card, cards, note } from '../dom.js';
import { quotedRivals } from './headlines.js';
import type { View } from './view.js';

export const trend: View = {
  title: 'Trend',
  controls: ['run', 'suite', 'search'],
  acrossRuns: true,
  render({ runs, standings, filters, width }) {
    const history = runs.map(({ name, run }) => ({ name, run, standings: standingsOf(run) }));
    const shown = filters.suite || filters.search ? standings : headlinesOf(standings);
    const charts = shown.flatMap((standing) => {
      const { id, title, once } = standing.comparison;
      const [rival] = quotedRivals(standing);
      // The same rival in every run, so that the line moves only when speed does.
      if (!rival || once) return [];
      const points = history
        .flatMap(({ name, run, standings: all }) => {
          const then = all.find(({ comparison }) => comparison.id === id);
          const y = then?.rivals.find((entry) => entry.id === rival.id)?.ratio;
          return y === undefined
            ? []
            : { name, commit: (then!.comparison.recorded ?? run).commit, y, time: then!.subject.time.median };
        })
        .map((point, at) => ({ ...point, x: at + 1, series: id, role: 'byteloom' as const }));
      const rows = points.map(({ x, name, commit, y, time }) => [`${x}`, name, commit, timeText(time), ratioText(y)]);
      const step = Math.ceil(points.length / 8);
      const ticks = points.filter((_, at) => at % step === 0).map(({ x }) => x);
      return card(
        title,
        [['Run', 'Name', 'Commit', 'Time', 'Byteloom is'], ...rows],
        lineChart(title, points, width, {
          x: { label: 'Run, oldest first', domain: [0.7, points.length + 0.3], ticks, tickFormat: 'd' },
          y: { zero: true, nice: true, label: `Speed against ${entryLabel(rival)}`, ticks: 5, tickFormat: factorText },
        }),
      );
    });
    return [note('Speed relative to the same rival in each run; higher is better.'), cards(charts)];
  },
};
