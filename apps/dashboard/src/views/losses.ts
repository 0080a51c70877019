import { lossesGrid, plainLossesGrid, ratioNote, type Grid } from '@byteloom/bench';
import { h, note, table } from '../dom.js';
import type { View } from './view.js';

const listed = (grid: Grid, label: string) =>
  grid.length > 1 ? table(grid, label) : h('p', {}, 'This run measured none.');

/** Every comparison in which a peer is faster than Byteloom, or than its plain path. */
export const losses: View = {
  title: 'Losses',
  controls: ['run'],
  render: ({ current: { run }, standings }) => [
    h('h2', {}, 'Losses'),
    note(`A loss is a case in which a peer, another library, is faster at the same job. ${ratioNote(run)}`),
    listed(lossesGrid(standings), 'Losses'),
    h('h2', {}, 'Losses on the plain path'),
    note(
      'Where eval is forbidden, a codec that is made at run time cannot compile its code, and takes the slower plain path. A generated module avoids that. The peers here may use eval.',
    ),
    listed(plainLossesGrid(standings), 'Losses on the plain path'),
  ],
};
