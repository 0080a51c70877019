import * as bench from '@byteloom/bench';
import { barChart } from '../charts.js';
import { card, cards, h, note } from '../dom.js';
import { queryOf } from '../filters.js';
import { barsOf, metricFor } from './bars.js';
import { quotedRivals, sectionsOf } from './headlines.js';
import type { View } from './view.js';

function figure(rival: bench.Entry) {
  const lost = rival.role === 'peer' && rival.ratio < 1;
  return h(
    'div',
    {},
    h('strong', { class: lost ? 'bad' : '' }, bench.ratioText(rival.ratio)),
    h('span', {}, `than ${bench.entryLabel(rival)}`),
    rival.range && h('span', { class: 'note' }, `${bench.rangeText(rival)} over the rounds`),
  );
}

function headline(standing: bench.Standing, width: number) {
  const { comparison, subject } = standing;
  const rivals = quotedRivals(standing);
  return card(
    comparison.title,
    bench.casesGrid(standing),
    comparison.once ? note(metricFor(standing).about) : h('div', { class: 'figures' }, ...rivals.map(figure)),
    barChart(comparison.title, barsOf([subject, ...rivals], metricFor(standing)), width),
  );
}

function bundleCards(run: bench.Run, width: number) {
  const all = run.bundles ?? [];
  return [...new Set(all.map(({ format }) => format))].map((format) => {
    const bundles = all.filter((bundle) => bundle.format === format).sort((a, b) => a.gzipped - b.gzipped);
    // The format is the card's title, and the targets have their own view.
    const grid = bench.bundlesGrid({ ...run, bundles }).map((row) => row.slice(1, -2));
    const bars = bundles.map(({ label, role, gzipped }) => ({
      label,
      role,
      value: gzipped,
      text: bench.sizeText(gzipped),
    }));
    return card(format, grid, barChart(`Bundle size for ${format}`, bars, width));
  });
}

/** What Byteloom is, and how it does at the jobs that people choose a library for. */
export const overview: View = {
  title: 'Overview',
  controls: ['run'],
  render({ current: { run }, standings, filters, width }) {
    const bundles = bundleCards(run, width);
    return [
      h(
        'p',
        { class: 'lead' },
        'Byteloom is a TypeScript library that reads C# structs, MessagePack and protobuf into typed-array columns, with no object for each record. ',
        h('a', { href: './manual/index.html' }, 'The manual'),
        ' shows how to use it. This page sets it against the fastest other library at each job, and ',
        h('a', { href: queryOf({ ...filters, view: 'losses' }) }, 'every loss is listed'),
        '.',
      ),
      note(
        `Bars are median times; shorter is better. A time for one message a call is that of a batch of messages. ${bench.ratioNote(run)} Grey bars use no library. ${bench.UNLIKE_NOTE}`,
      ),
      ...run.failures.map(({ id, message }) => h('p', { class: 'bad' }, `${id} failed: ${message}`)),
      standings.length === 0 && h('p', {}, 'This run has no comparison.'),
      ...sectionsOf(standings).flatMap(([job, shown]) => [
        h('h2', {}, job),
        cards(shown.map((standing) => headline(standing, width))),
      ]),
      ...(bundles.length > 0
        ? [h('h2', {}, 'Bundle size'), note(`${bench.BUNDLES_NOTE} Bars are gzipped sizes.`), cards(bundles)]
        : []),
    ];
  },
};
