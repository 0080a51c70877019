import { casesGrid, headlinesOf, UNLIKE_NOTE, type Standing } from '@byteloom/bench';
import { barChart, roleLegend } from '../charts.js';
import { card, cards, h, note } from '../dom.js';
import { queryOf, type Filters } from '../filters.js';
import { barsOf, metricFor, metricOf } from './bars.js';
import type { View } from './view.js';

const inSuite = (standings: Standing[], suite: string) =>
  standings.filter(({ comparison }) => comparison.suite === suite);

function index(standings: Standing[], filters: Filters) {
  const entries = headlinesOf(standings).map(({ comparison: { suite, title } }) => {
    const others = inSuite(standings, suite).length - 1;
    return h(
      'div',
      { class: 'card' },
      h('h3', {}, h('a', { href: queryOf({ ...filters, suite }) }, suite)),
      note(others > 0 ? `${title}, and ${others} more` : title),
    );
  });
  return [note('Choose a suite, or search them all.'), cards(entries)];
}

/** One suite's comparisons, or those that a search finds. All of them would make too long a page. */
export const suites: View = {
  title: 'Suites',
  controls: ['run', 'suite', 'metric', 'search', 'like'],
  render({ standings, filters, width }) {
    const metric = metricOf(filters.metric);
    const barsFor = (standing: Standing) =>
      barsOf([standing.subject, ...standing.rivals], metricFor(standing, metric)).sort((a, b) => a.value - b.value);
    const chart = (standing: Standing) =>
      card(
        standing.comparison.title,
        casesGrid(standing),
        barChart(standing.comparison.title, barsFor(standing), width),
        metricFor(standing, metric) !== metric && note(metricFor(standing).about),
      );
    const shown = standings.filter((standing) => barsFor(standing).length > 0);
    if (!filters.search.trim() && headlinesOf(standings).length > 1) return index(shown, filters);
    return [
      note(`${metric.about} ${UNLIKE_NOTE}`),
      roleLegend(),
      shown.length === 0 && cards([]),
      ...headlinesOf(shown).flatMap(({ comparison: { suite } }) => [
        h('h2', {}, suite),
        cards(inSuite(shown, suite).map(chart)),
      ]),
    ];
  },
};
