import type { Grid } from '@byteloom/bench';

export type Child = Node | string | false | undefined;

export const $ = <E extends HTMLElement>(selector: string): E => document.querySelector<E>(selector)!;

/** Applies a theme from the URL. Any but light and dark is the system's. */
export function showTheme(theme: string): void {
  document.documentElement.dataset.theme = $<HTMLSelectElement>('[name=theme]').value =
    /^(light|dark)$/.exec(theme)?.[0] ?? '';
}

/** Builds an element. Strings become text nodes, so nothing from a user's file is read as markup. */
export function h(tag: string, attributes: Record<string, string>, ...children: Child[]): HTMLElement {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

const TONES = new Map([
  ['holds', 'good'],
  ['better', 'good'],
  ['MISSED', 'bad'],
  ['worse', 'bad'],
]);

export function table([headings, ...rows]: Grid, label: string): HTMLElement {
  const cell = (text: string, at: number) =>
    at === 0 ? h('th', { scope: 'row' }, text) : h('td', { class: TONES.get(text) ?? '' }, text);
  const head = h('thead', {}, h('tr', {}, ...headings!.map((text) => h('th', { scope: 'col' }, text))));
  const body = h('tbody', {}, ...rows.map((row) => h('tr', {}, ...row.map(cell))));
  // Focusable, so that the keyboard can scroll a table that is wider than the screen.
  return h('div', { class: 'scroll', tabindex: '0', role: 'region', 'aria-label': label }, h('table', {}, head, body));
}

/** A chart under its title, with the same figures as a table behind it. */
export const card = (title: string, grid: Grid, ...content: Child[]): HTMLElement =>
  h(
    'article',
    { class: 'card' },
    h('h3', {}, title),
    ...content,
    h('details', {}, h('summary', {}, 'Table'), table(grid, title)),
  );

export const note = (text: string): HTMLElement => h('p', { class: 'note' }, text);

export const cards = (list: HTMLElement[], empty = 'Nothing matches these filters.'): HTMLElement =>
  list.length > 0 ? h('div', { class: 'cards' }, ...list) : h('p', {}, empty);

/** The width of a chart in a card, by laying out an empty one. */
export function chartWidth(parent: Element): number {
  const inner = h('div', {});
  const grid = parent.appendChild(cards([h('div', { class: 'card' }, inner)]));
  const width = inner.clientWidth;
  grid.remove();
  return width;
}
