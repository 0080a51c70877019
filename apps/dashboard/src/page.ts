import { runText, standingsOf } from '@byteloom/bench';
import { $, chartWidth, h, showTheme } from './dom.js';
import { applyFilters, queryOf, readFilters, type Filters } from './filters.js';
import { METRICS } from './views/bars.js';
import { compare } from './views/compare.js';
import { growth } from './views/growth.js';
import { losses } from './views/losses.js';
import { overview } from './views/overview.js';
import { suites } from './views/suites.js';
import { targets } from './views/targets.js';
import { trend } from './views/trend.js';
import type { NamedRun, View } from './views/view.js';

const VIEWS = new Map(Object.entries({ '': overview, losses, suites, growth, targets, trend, compare }));

function fill(name: keyof Filters, options: string[][], value: string): void {
  const select = $<HTMLSelectElement>(`[name=${name}]`);
  select.replaceChildren(...options.map(([key, text]) => new Option(text ?? key, key, false, key === value)));
}

// The links and the controls are changed in place, so that the keyboard's focus stays where it is.
const links = [...VIEWS].map(([key, view]) => ({ key, view, link: $('nav').appendChild(h('a', {}, view.title)) }));

/** Makes the whole page show `filters`. A value that no run has falls back to the default. */
export function show(runs: NamedRun[], filters: Filters): void {
  const view = VIEWS.get(filters.view) ?? overview;
  showTheme(filters.theme);
  $<HTMLAnchorElement>('#playground').search = queryOf({ ...readFilters(''), theme: filters.theme });
  const lacksRuns = ({ acrossRuns }: View) => !!acrossRuns && runs.length < 2;
  for (const { key, view: target, link } of links) {
    link.setAttribute('href', queryOf({ ...filters, view: key }));
    link.ariaCurrent = target === view ? 'page' : null;
    link.hidden = target !== view && lacksRuns(target);
  }

  const [main, form] = [$('main'), $<HTMLFormElement>('form')];
  const named = (name: string) => runs.find((run) => run.name === name);
  const current = named(filters.run) ?? named('baseline') ?? runs.at(-1);
  form.hidden = !current || lacksRuns(view);
  if (!current) {
    main.replaceChildren(
      h('p', {}, 'There are no results yet. Run npm run bench, drop a results file here, or run in this browser.'),
    );
    return;
  }

  const others = runs.filter((run) => run !== current);
  const before = named(filters.before) ?? others.find(({ name }) => name === 'baseline') ?? others.at(-1) ?? current;
  const all = standingsOf(current.run);
  const suiteNames = [...new Set(all.map(({ comparison }) => comparison.suite))];
  const runNames = runs.map(({ name }) => [name]);
  const used = { ...filters, suite: suiteNames.includes(filters.suite) ? filters.suite : '' };
  for (const name of ['suite', 'search', 'like'] as const) if (!view.controls.includes(name)) used[name] = '';

  fill('run', runNames, current.name);
  fill('before', runNames, before.name);
  fill('suite', [['', view === suites ? 'Choose…' : 'All'], ...suiteNames.map((name) => [name])], used.suite);
  fill(
    'metric',
    [...METRICS].map(([key, { title }]) => [key, title]),
    filters.metric,
  );
  $<HTMLInputElement>('[name=search]').value = filters.search;
  $<HTMLInputElement>('[name=like]').checked = !!filters.like;
  for (const label of form.querySelectorAll('label')) {
    label.hidden = !view.controls.includes(label.control!.getAttribute('name') as keyof Filters);
  }

  const scene = { runs, current, before, standings: applyFilters(all, used), filters: used, width: chartWidth(main) };
  const content = lacksRuns(view)
    ? [h('p', {}, `${view.title} needs two runs, and there is one. Choose “Run in this browser” or “Open results…”.`)]
    : view.render(scene);
  main.replaceChildren(...content.filter((child) => child !== false && child !== undefined));
  const peers = Object.entries(current.run.peers).map((entry) => entry.join(' '));
  $('footer').replaceChildren(h('p', {}, `${runText(current.run)}.`), h('p', {}, peers.join(', ')));
}
