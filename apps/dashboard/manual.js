// The README and docs/ as pages of the site.
import MarkdownIt from 'markdown-it';
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const ROOT = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), 'utf8');

const markdown = new MarkdownIt();
// Focusable, so that the keyboard can scroll a table that is wider than the screen.
markdown.renderer.rules.table_open = () => '<div class="scroll" tabindex="0"><table>';
markdown.renderer.rules.table_close = () => '</table></div>';

/** Where the site has a file of the repository, if it has it. */
function placeOf(path) {
  if (path === 'README.md') return 'manual/index.html';
  return /^docs\/.*\.(md|svg)$/.test(path) ? path.replace('docs', 'manual').replace(/\.md$/, '.html') : undefined;
}

/** The anchor that GitHub gives a heading, which the docs link to. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

/** The HTML page for the Markdown `text` of the repository's file `path`. */
export function manualPage(path, text) {
  const linkTo = (place) => posix.relative(posix.dirname(placeOf(path)), place);
  const tokens = markdown.parse(text.replace(/^<!--.*-->$/gm, ''), {});
  for (const [at, token] of tokens.entries()) {
    if (token.type === 'heading_open') token.attrSet('id', anchorOf(tokens[at + 1].content));
    for (const child of token.children ?? []) {
      const name = child.type === 'image' ? 'src' : 'href';
      const [target, anchor] = child.attrGet(name)?.split(/(?=#)/) ?? [];
      if (!target || /^(#|\w+:)/.test(target)) continue;
      const place = placeOf(posix.join(posix.dirname(path), target));
      if (place) child.attrSet(name, linkTo(place) + (anchor ?? ''));
      else child.attrs = [];
    }
  }
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${markdown.utils.escapeHtml(/^# (.*)/m.exec(text)?.[1] ?? 'Byteloom')}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${linkTo('manual/style.css')}">
<body class="manual">
<nav aria-label="Site">
<a href="${linkTo('index.html')}">Playground</a>
<a href="${linkTo('benchmarks.html')}">Benchmarks</a>
<a href="${linkTo('manual/index.html')}">Manual</a>
<a href="${linkTo('reference/index.html')}">Reference</a>
</nav>
<main>${markdown.renderer.render(tokens, markdown.options, {})}</main>
`;
}

/** The manual's files by their place in the site, each with its media type and a function that makes its text. */
export function manualFiles() {
  const docs = readdirSync(new URL('docs', ROOT), { recursive: true });
  const paths = ['README.md', ...docs.map((name) => `docs/${name.replaceAll('\\', '/')}`)].filter(placeOf);
  const fileOf = (path) =>
    path.endsWith('.svg')
      ? { type: 'image/svg+xml', make: () => read(path) }
      : { type: 'text/html', make: () => manualPage(path, read(path)) };
  return new Map([
    ['manual/style.css', { type: 'text/css', make: () => read('apps/dashboard/src/style.css') }],
    ...paths.map((path) => [placeOf(path), fileOf(path)]),
  ]);
}
