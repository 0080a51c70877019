import { factorText, timeText, type Standing } from '@byteloom/bench';
import { legend, lineChart } from '../charts.js';
import { card, cards, note } from '../dom.js';
import type { View } from './view.js';

function curve(title: string, steps: Standing[], width: number) {
  // A rival needs a point at every scale to make a line.
  const everywhere = (label: string) => steps.every(({ rivals }) => rivals.some((rival) => rival.label === label));
  const points = steps
    .flatMap(({ comparison, subject, rivals }) =>
      [
        { ...subject, label: 'Byteloom' },
        ...rivals.filter(({ label, likeForLike }) => likeForLike && everywhere(label)),
      ].map(({ label, role, time, items }) => ({
        series: label,
        role,
        x: comparison.growth!.scale,
        y: time.median / items,
        time: time.median,
      })),
    )
    .sort((a, b) => a.x - b.x);
  const rows = points.map(({ series, x, y, time }) => [series, factorText(x), timeText(time), timeText(y)]);
  const series = new Map(points.map(({ series: label, role }) => [label, { label, role }]));
  const powers = points.map(({ y }) => Math.log10(y));
  const [least, most] = [Math.floor(Math.min(...powers)), Math.floor(Math.max(...powers)) + 1];
  const decades = Array.from({ length: most - least + 1 }, (_, step) => Number(`1e${least + step}`));
  return card(
    title,
    [['Case', 'Scale', 'Time', 'Time an item'], ...rows],
    lineChart(title, points, width, {
      x: { type: 'log', label: 'Input size', ticks: [...new Set(points.map(({ x }) => x))], tickFormat: factorText },
      y: {
        type: 'log',
        domain: [decades[0], decades.at(-1)],
        label: 'Time an item',
        ticks: decades,
        tickFormat: timeText,
      },
    }),
    legend([...series.values()]),
  );
}

export const growth: View = {
  title: 'Growth',
  controls: ['run', 'suite'],
  render({ standings, width }) {
    const names = new Set(standings.flatMap(({ comparison }) => comparison.growth?.series ?? []));
    const stepsOf = (name: string) => standings.filter(({ comparison }) => comparison.growth?.series === name);
    return [
      note(
        'Time for each record or task as the input grows, on logarithmic scales. A level line means that time grows in step with the input.',
      ),
      cards(
        [...names].map((name) => curve(name, stepsOf(name), width)),
        'This run has no growth curve for these filters.',
      ),
    ];
  },
};
