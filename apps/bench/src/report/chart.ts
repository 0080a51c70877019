import type { Run } from '../results/format.js';
import { headlinesOf, standingsOf, type Entry } from '../results/standings.js';
import { factorText, runText, timeText } from '../results/words.js';

const [WIDTH, LABELS, BARS, ROW] = [780, 290, 380, 22];

// Its own background keeps it readable where the page's theme differs from the system's.
const STYLE = `
  svg { --back: #fff; --ink: #1b1f27; --soft: #59616e; --byteloom: #2563d9; --peer: #c2700f; --native: #7a828f }
  @media (prefers-color-scheme: dark) {
    svg { --back: #14171c; --ink: #e8eaee; --soft: #a0a8b4; --byteloom: #6ea3ff; --peer: #e5a04a; --native: #8b93a0 }
  }
  text { font: 13px system-ui, sans-serif; fill: var(--ink) }
  .title { font-size: 17px; font-weight: 600 } .strong { font-weight: 600 } .note { font-size: 11px; fill: var(--soft) }
  .back { fill: var(--back) } .byteloom { fill: var(--byteloom) } .peer { fill: var(--peer) } .native { fill: var(--native) }
`;

const escape = (text: string) => text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
const text = (x: number, y: number, content: string, extra = '') =>
  `<text x="${Math.round(x)}" y="${y}"${extra && ` ${extra}`}>${escape(content)}</text>`;

/** The text of docs/speed.svg: each format's like-for-like times on the flights, on one linear scale. */
export function speedChart(run: Run): string {
  const shown = headlinesOf(standingsOf(run)).filter(({ comparison }) =>
    comparison.id.endsWith('/flights-200k/to-table'),
  );
  const groups = shown.map(({ comparison, subject, rivals }) => ({
    title: comparison.title.replace(/ to a table.*/, ''),
    entries: [subject, ...rivals.filter(({ role, likeForLike }) => likeForLike && role !== 'variant')].sort(
      (a, b) => a.ratio - b.ratio,
    ),
  }));
  const longest = Math.max(...groups.flatMap(({ entries }) => entries.map(({ time }) => time.median)));
  const title = 'Time to decode 200,000 flights into typed-array columns';
  const parts = [text(16, 30, title, 'class="title"')];
  let y = 38;

  function bar({ label, role, time, ratio }: Entry) {
    const width = Math.max(1, (time.median / longest) * BARS);
    y += ROW;
    const strong = role === 'byteloom' ? 'class="strong"' : '';
    parts.push(
      text(32, y, label, strong),
      `<rect class="${role}" x="${LABELS}" y="${y - 12}" width="${width.toFixed(1)}" height="15" rx="2"/>`,
      text(LABELS + width + 6, y, timeText(time.median) + (role === 'peer' ? `, ${factorText(ratio)}` : ''), strong),
    );
  }
  for (const group of groups) {
    parts.push(text(16, (y += ROW + 8), group.title, 'class="strong"'));
    group.entries.forEach(bar);
  }
  const notes = [
    "Medians; shorter is better. After a peer's time comes its ratio to Byteloom's.",
    ...runText({ ...run, comparisons: shown.map(({ comparison }) => comparison) }).split('; '),
  ];
  y += 13;
  for (const note of notes) parts.push(text(16, (y += 15), note, 'class="note"'));

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 13}" width="${WIDTH}" role="img">`,
    `<title>${title}</title><style>${STYLE}</style><rect class="back" width="100%" height="100%" rx="8"/>`,
    ...parts,
    '</svg>\n',
  ].join('\n');
}
