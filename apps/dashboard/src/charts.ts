import { type Role } from '@byteloom/bench';
import * as Plot from '@observablehq/plot';
import { h } from './dom.js';

export interface Bar {
  label: string;
  role: Role;
  value: number;
  text: string;
  range?: readonly [low: number, high: number];
  faint?: boolean;
}

export interface Point {
  series: string;
  role: Role;
  x: number;
  y: number;
}

const colourOf = ({ role }: { role: Role }) => `var(--${role})`;

export const legend = (entries: { label: string; role: Role }[]): HTMLElement =>
  h(
    'p',
    { class: 'legend note' },
    ...entries.map((entry) => h('span', { style: `--swatch: ${colourOf(entry)}` }, entry.label)),
  );

export const roleLegend = (): HTMLElement =>
  legend([
    { label: 'Byteloom', role: 'byteloom' },
    { label: 'Byteloom, other settings', role: 'variant' },
    { label: 'Peer', role: 'peer' },
    { label: 'No library', role: 'native' },
  ]);

function draw(title: string, options: Plot.PlotOptions): Element {
  const chart = Plot.plot({ ariaLabel: title, color: { type: 'identity' }, ...options });
  chart.setAttribute('role', 'img');
  return chart;
}

/** Labels sit above their bars, which leaves the whole width to the bars on a phone. */
export function barChart(title: string, bars: Bar[], width: number): Element {
  const rows = bars.map((bar, y) => ({ ...bar, y }));
  const ranged = rows.filter(({ range }) => range);
  type Row = (typeof rows)[number];
  const [low, high] = [(row: Row) => row.range![0], (row: Row) => row.range![1]];
  const band = (from: number, to: number) => ({ y1: (row: Row) => row.y + from, y2: (row: Row) => row.y + to });
  const top = (row: Row) => row.y + 0.25;
  const most = Math.max(...rows.map(({ value, range }) => range?.[1] ?? value), Number.MIN_VALUE);
  return draw(title, {
    width,
    height: rows.length * 36,
    margin: 1,
    x: { axis: null, domain: [0, most] },
    y: { axis: null, domain: [rows.length, 0] },
    marks: [
      Plot.rect(rows, { x1: 0, x2: most, ...band(0.52, 0.82), fill: 'var(--line)', fillOpacity: 0.35 }),
      Plot.rect(rows, {
        x1: 0,
        // The fastest bar can be a thousandth of the slowest, and must still show.
        x2: (row: Row) => Math.max(row.value, (most * 2) / width),
        ...band(0.52, 0.82),
        fill: colourOf,
        fillOpacity: (row: Row) => (row.faint ? 0.45 : 1),
      }),
      Plot.ruleY(ranged, { y: (row: Row) => row.y + 0.67, x1: low, x2: high, ariaDescription: 'error bars' }),
      // Caps on a narrow range would hide a short bar.
      [low, high].map((x) =>
        Plot.ruleX(
          ranged.filter((row) => ((high(row) - low(row)) / most) * width > 4),
          { x, ...band(0.57, 0.77) },
        ),
      ),
      Plot.text(rows, {
        y: top,
        text: 'label',
        frameAnchor: 'left',
        lineWidth: (width - 130) / 13,
        textOverflow: 'ellipsis',
      }),
      Plot.text(rows, { y: top, text: 'text', frameAnchor: 'right', fontWeight: 600 }),
    ],
  });
}

export function lineChart(
  title: string,
  points: Point[],
  width: number,
  scales: Pick<Plot.PlotOptions, 'x' | 'y'>,
): Element {
  return draw(title, {
    width,
    height: 220,
    marginLeft: 58,
    marginRight: 24,
    marginTop: 26,
    marginBottom: 40,
    x: scales.x,
    y: { grid: true, ...scales.y },
    marks: [
      Plot.line(points, { x: 'x', y: 'y', z: 'series', sort: 'x', stroke: colourOf, strokeWidth: 2 }),
      Plot.dot(points, { x: 'x', y: 'y', fill: colourOf, r: 3.5 }),
    ],
  });
}
