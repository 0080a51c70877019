import { parseRun, type Run } from '@byteloom/bench';
import { fetchJson, runInBrowser } from './browser-run.js';
import { $ } from './dom.js';
import { queryOf, readFilters, type Filters } from './filters.js';
import { show } from './page.js';
import type { NamedRun } from './views/view.js';

// Several hundred times a full run, and small enough that a wrong file cannot freeze the page.
const LARGEST_FILE = 64 * 2 ** 20;

const runs: NamedRun[] = [];
const refresh = () => show(runs, readFilters(location.search));
const report = (problem: string) => $('#problem').append(`${problem}\n`);

function navigate(changes: Partial<Filters>, how: 'pushState' | 'replaceState' = 'pushState'): void {
  history[how](null, '', queryOf({ ...readFilters(location.search), ...changes }));
  refresh();
}

/** Returns the name that the run got, which no other has. */
function add(wanted: string, run: Run): string {
  let name = wanted;
  for (let copy = 2; runs.some((other) => other.name === name); copy++) name = `${wanted} (${copy})`;
  runs.push({ name, run });
  runs.sort((a, b) => Date.parse(a.run.date) - Date.parse(b.run.date));
  return name;
}

async function open(files: File[]): Promise<void> {
  $('#problem').replaceChildren();
  for (const file of files) {
    try {
      if (file.size > LARGEST_FILE) throw new Error(`${file.name} is too large to be a benchmark results file.`);
      navigate({ run: add(file.name, parseRun(new Uint8Array(await file.arrayBuffer()), file.name)) });
    } catch (error) {
      report((error as Error).message);
    }
  }
}

addEventListener('input', ({ target }) => {
  const { name, type, value, checked } = target as HTMLInputElement;
  if (!name) return;
  navigate({ [name]: type === 'checkbox' && !checked ? '' : value }, type === 'search' ? 'replaceState' : 'pushState');
});
addEventListener('submit', (event) => event.preventDefault());
addEventListener('popstate', refresh);
// Following a link to another view would reload the page, and lose the runs that were opened or measured.
addEventListener('click', (event) => {
  if (!(event.target instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (!event.target.matches('[href^="?"]')) return;
  event.preventDefault();
  navigate(readFilters(event.target.search));
  scrollTo(0, 0);
});

// A phone fires resize as its address bar slides, and redrawing would close an open table.
let width = innerWidth;
addEventListener('resize', () => {
  if (width !== (width = innerWidth)) refresh();
});

const picker = $<HTMLInputElement>('#files');
$('#open').onclick = () => picker.click();
picker.onchange = () => {
  void open([...picker.files!]);
  picker.value = '';
};
addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => {
  event.preventDefault();
  void open([...event.dataTransfer!.files]);
});

const button = $('#measure');
button.onclick = async () => {
  if (button.ariaDisabled) return;
  button.ariaDisabled = 'true';
  $('#problem').replaceChildren();
  try {
    const run = await runInBrowser((text) => ($('#status').textContent = text));
    navigate({ run: add('this browser', run), view: '' });
  } catch (error) {
    report(`The suite could not run: ${(error as Error).message}`);
  }
  $('#status').textContent = '';
  button.ariaDisabled = null;
};

fetchJson<(NamedRun | { problem: string })[]>('runs.json')
  .then((entries) =>
    entries.forEach((entry) => ('problem' in entry ? report(entry.problem) : add(entry.name, entry.run))),
  )
  .catch(({ message }: Error) => report(`The results could not be read: ${message}`))
  .finally(refresh);
