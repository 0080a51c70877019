import { bundlesGrid, tallyText, targetsGrid, UNLIKE_NOTE, type Grid } from '@byteloom/bench';
import { h, note, table } from '../dom.js';
import type { View } from './view.js';

const missed = (row: string[]) => Number(row.at(-1) === 'MISSED');
const missedFirst = ([headings, ...rows]: Grid): Grid => [headings!, ...rows.sort((a, b) => missed(b) - missed(a))];

/** The bounds that the project sets itself, with their verdicts. */
export const targets: View = {
  title: 'Targets',
  controls: ['run'],
  render({ current: { run }, standings }) {
    const speed = targetsGrid(standings);
    const sizes = bundlesGrid({ ...run, bundles: run.bundles?.filter(({ limit }) => limit !== undefined) });
    return [
      note(`A target is a bound that the project sets itself, so a missed one need not be a loss. ${UNLIKE_NOTE}`),
      ...(speed.length > 1
        ? [h('h2', {}, tallyText(standings)), table(missedFirst(speed), 'Targets')]
        : [h('p', {}, 'This run has no target for time or memory.')]),
      ...(sizes.length > 1 ? [h('h2', {}, 'Bundle size'), table(missedFirst(sizes), 'Targets for bundle size')] : []),
    ];
  },
};
