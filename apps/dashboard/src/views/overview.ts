import * as bench from '@byteloom/bench';
import { barChart } from '../charts.js';
import { card, cards, h, note, table } from '../dom.js';
import { barsOf, metricFor } from './bars.js';
import type { View } from './view.js';

function figure(heading: string, rival?: bench.Entry) {
  if (!rival) return undefined;
  const lost = rival.role === 'peer' && rival.ratio < 1;
  return h(
    'div',
    {},
    h('span', { class: 'note' }, rival.likeForLike ? heading : `${heading} *`),
    h('strong', { class: lost ? 'bad' : '' }, bench.ratioText(rival.ratio)),
    rival.range && h('span', { class: 'note' }, `${bench.rangeText(rival)} over the rounds`),
  );
}

function headline(standing: bench.Standing, width: number) {
  const { comparison, subject, bestPeer, bestNative, mainRival } = standing;
  const entries = [...new Set([subject, bestPeer, bestNative, mainRival])].filter((entry) => !!entry);
  return card(
    comparison.title,
    bench.casesGrid(standing),
    h(
      'div',
      { class: 'figures' },
      figure('Against the best peer', bestPeer),
      figure('Against native code', bestNative),
      mainRival?.role === 'variant' && !comparison.once && figure(`Against ${mainRival.label}`, mainRival),
    ),
    barChart(comparison.title, barsOf(entries, metricFor(standing)), width),
  );
}

export const overview: View = {
  title: 'Overview',
  controls: ['run'],
  render({ current: { run }, width }) {
    const standings = bench.standingsOf(run);
    const losses = standings.flatMap((standing) =>
      bench.lossesOf(standing).map((peer) => [standing.comparison.id, peer.label, bench.rangedRatioText(peer)]),
    );
    const [headings, ...targets] = bench.targetsGrid(standings);
    const missedFirst = targets.toSorted((a, b) => Number(b.at(-1) === 'MISSED') - Number(a.at(-1) === 'MISSED'));
    return [
      h('h2', {}, 'How fast is Byteloom against its best peer and native code?'),
      note(
        `Median time of a call; shorter is better. ${bench.ratioNote(run)} Native code uses no library and checks nothing. ${bench.UNLIKE_NOTE}`,
      ),
      cards(
        bench.headlinesOf(standings).map((standing) => headline(standing, width)),
        'This run has no comparison.',
      ),
      ...run.failures.map(({ id, message }) => h('p', { class: 'bad' }, `${id} failed: ${message}`)),
      h('h2', {}, 'Losses'),
      losses.length > 0
        ? table([['Comparison', 'Peer', 'Byteloom is'], ...losses], 'Losses')
        : h('p', {}, 'No peer was faster at the same job.'),
      targets.length > 0 && h('h2', {}, bench.tallyText(standings)),
      targets.length > 0 && table([headings!, ...missedFirst], 'Targets'),
      ...(run.bundles
        ? [h('h2', {}, 'Bundle sizes'), note(bench.BUNDLES_NOTE), table(bench.bundlesGrid(run), 'Bundle sizes')]
        : []),
    ];
  },
};
