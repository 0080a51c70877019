import {
  casesGrid,
  entryLabel,
  foundText,
  headlinesOf,
  targetText,
  UNLIKE_NOTE,
  verdictText,
  type Standing,
} from '@byteloom/bench';
import { barChart, roleLegend } from '../charts.js';
import { card, cards, h, note } from '../dom.js';
import { barsOf, metricFor, metricOf } from './bars.js';
import type { View } from './view.js';

const verdictsOf = ({ verdicts }: Standing) =>
  verdicts.map((verdict) =>
    h(
      'p',
      { class: verdict.holds === undefined ? 'note' : verdict.holds ? 'good' : 'bad' },
      `Target “${targetText(verdict.target)}” ${verdictText(verdict)}`,
      verdict.holds !== undefined && `: ${foundText(verdict)}`,
      verdict.rival && ` than ${entryLabel(verdict.rival)}`,
    ),
  );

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
        ...(metric === metricOf('') ? verdictsOf(standing) : []),
      );
    const shown = standings.filter((standing) => barsFor(standing).length > 0);
    return [
      note(`${metric.about} ${UNLIKE_NOTE}`),
      roleLegend(),
      shown.length === 0 && cards([]),
      ...headlinesOf(shown).flatMap(({ comparison: { suite } }) => [
        h('h2', {}, suite),
        cards(shown.filter(({ comparison }) => comparison.suite === suite).map(chart)),
      ]),
    ];
  },
};
