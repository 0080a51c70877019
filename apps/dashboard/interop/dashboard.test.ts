import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sampleRun } from './sample-run.js';
import { serve, useBrowser } from './support.js';

const newPage = useBrowser();
const RUNS = [
  { name: 'baseline', run: sampleRun('2026-01-01', 2) },
  { name: 'later', run: sampleRun('2026-02-01', 4) },
];
const CHART_VIEWS = ['', 'suites&suite=alpha', 'growth', 'trend', 'compare'];
const VIEWS = ['', 'losses', 'suites', 'growth', 'targets', 'trend', 'compare'];
const SAVED = [
  '../../tools/release/test/stored/run-1.json',
  '../../tools/release/test/stored/run-2.json',
  '../bench/results/baseline.json',
];
const PHONE = { viewport: { width: 360, height: 740 } };

async function open(query = '', options = {}, runs = RUNS) {
  const page = await newPage(options);
  await page.route('**/runs.json', (route) => route.fulfill({ json: runs }));
  await page.goto(`${await serve('dist')}benchmarks.html${query}`);
  await page.waitForSelector('main > *');
  return page;
}

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

const titles = (page) => page.locator('.card h3').allTextContents();

it('shows the first job of each suite in a run with no headline job, and names each rival', async () => {
  const page = await open();
  expect(await titles(page)).toEqual(['Job alpha/x1', 'Job beta/x1']);
  expect(await page.locator('.card').first().locator('.figures > div').allTextContents()).toEqual([
    '10× fasterthan a peer',
    '2.0× slowerthan a loop *',
  ]);
});

it.each(SAVED)('opens %s in every view, on a phone', { timeout: 60_000 }, async (path) => {
  const page = await open('', PHONE);
  await drop(page, 'saved.json', readFileSync(path, 'utf8'));
  await page.waitForURL(/run=saved/);
  expect((await page.locator('.figures').allTextContents()).join()).not.toContain('memory copy');
  expect(await page.locator('main').textContent()).not.toMatch(/target/i);
  const links = await page.getByRole('navigation').getByRole('link').all();
  expect(links).toHaveLength(VIEWS.length);
  for (const link of links) {
    await link.click();
    expect(await page.locator('main').textContent()).not.toMatch(/native code|NaN|undefined/i);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});

it('leads the baseline with the jobs, and links a manual whose pages link each other', async () => {
  const page = await open('', {}, [{ name: 'baseline', run: JSON.parse(readFileSync(SAVED[2], 'utf8')) }]);
  const headings = await page.locator('h2').allTextContents();
  expect(headings.slice(0, 5)).toEqual([
    'A large table',
    'A nested message',
    'A small message',
    'A first call',
    'No eval',
  ]);
  expect(headings.at(-1)).toBe('Bundle size');
  await page.getByRole('link', { name: 'The manual' }).click();
  await page.locator('a[href$="tutorial.html"]').first().click();
  await page.waitForURL(/manual\/tutorial\.html$/);
  expect(await page.locator('pre').first().textContent()).not.toBe('');
});

it('lists the losses of the plain path too, and keeps a dropped run on the way there', async () => {
  const run = sampleRun('2026-03-01', 40);
  const subject = run.cases[0];
  run.cases.push({ ...subject, id: 'alpha/x1/plain', role: 'variant', time: { ...subject.time, median: 100 } });
  run.comparisons[0].rivals.push({ id: 'alpha/x1/plain', likeForLike: true });
  const page = await open();
  await drop(page, 'slow.json', JSON.stringify(run));
  await page.waitForURL(/run=/);
  await page.getByRole('link', { name: 'every loss is listed' }).click();
  const cells = (name) => page.getByRole('region', { name, exact: true }).locator('td:nth-child(3)').allTextContents();
  expect(await cells('Losses')).toEqual(Array(6).fill('2.0× slower'));
  expect(await cells('Losses on the plain path')).toEqual(['5.0× slower']);
});

it('shows one suite at a time, or what a search finds in all', async () => {
  const page = await open('?view=suites');
  expect(await titles(page)).toEqual(['alpha', 'beta']);
  await page.getByRole('link', { name: 'beta' }).click();
  expect(await titles(page)).toEqual(['Job beta/x1', 'Job beta/x10', 'Job beta/x100']);
  await page.goBack();
  await page.getByLabel('Search').fill('x100');
  expect(await titles(page)).toEqual(['Job alpha/x100', 'Job beta/x100']);
});

it.each(['Trend', 'Compare'])('offers %s only with two runs, and tells a link what it needs', async (name) => {
  const page = await open(`?view=${name.toLowerCase()}`, {}, RUNS.slice(0, 1));
  expect(await page.locator('main').textContent()).toContain(`${name} needs two runs`);
  await page.getByRole('link', { name: 'Overview' }).click();
  expect(await page.getByRole('link', { name }).count()).toBe(0);
  await drop(page, 'later.json', JSON.stringify(RUNS[1].run));
  await page.getByRole('link', { name }).click();
  expect(await page.locator('.card svg').count()).toBeGreaterThan(0);
});

it('keeps filters in the URL, through a reload and the back button', async () => {
  const page = await open('?view=suites');
  await page.getByLabel('Suite').first().selectOption('beta');
  await page.getByLabel('Search').pressSequentially('x100');
  await page.getByLabel('Show').selectOption('memory');
  await page.getByLabel('Like for like only').check();
  expect(new URL(page.url()).search).toBe('?view=suites&suite=beta&metric=memory&search=x100&like=1');
  await page.reload();
  await page.waitForSelector('.card');
  expect(await titles(page)).toEqual(['Job beta/x100']);
  expect(await page.locator('svg text').allTextContents()).toEqual(['Byteloom', 'a peer', '2 MB', '2 MB']);
  await page.goBack();
  await expect.poll(() => page.locator('svg text').count()).toBe(6);
});

it.each(CHART_VIEWS)('fits view "%s" on a phone, with a table behind each chart', async (view) => {
  const page = await open(`?view=${view}`, PHONE);
  for (const summary of await page.locator('summary').all()) await summary.click();
  const charts = await page.locator('.card svg').count();
  expect(charts).toBeGreaterThan(0);
  expect(await page.locator('.card table:visible').count()).toBe(charts);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

it('works by keyboard', async () => {
  const page = await open();
  const tabTo = async (text) => {
    for (
      let presses = 0;
      presses < 30 && !(await page.locator(':focus', { hasText: new RegExp(`^${text}$`) }).count());
      presses++
    ) {
      await page.keyboard.press('Tab');
    }
    await page.keyboard.press('Enter');
  };
  await tabTo('Growth');
  await tabTo('Table');
  expect(await page.locator('table:visible th').allTextContents()).toContain('Time an item');
});

it('follows the system theme unless the URL has one', async () => {
  const isDark = (page) =>
    page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.documentElement).backgroundColor)) < 128);
  const page = await open('', { colorScheme: 'dark' });
  expect(await isDark(page)).toBe(true);
  await page.getByLabel('Theme').selectOption('light');
  expect([await isDark(page), new URL(page.url()).search]).toEqual([false, '?theme=light']);
});

it('compares two runs and follows a ratio across runs', async () => {
  const page = await open('?view=compare&run=later&suite=alpha');
  const change = await page
    .getByRole('region', { name: 'Changes' })
    .locator('tbody tr')
    .first()
    .locator('*')
    .allTextContents();
  expect(change).toEqual(['alpha/x1', 'a peer', '10× faster', '5.0× faster', '±15%', 'worse']);
  await page.getByRole('link', { name: 'Trend' }).click();
  expect(await page.locator('.card').first().locator('td:last-child').allTextContents()).toEqual([
    '10× faster',
    '5.0× faster',
  ]);
});

it('shows a dropped file, with its names as text in every view', async () => {
  const markup = '<img src="data:," alt=""><i>';
  const page = await open();
  await drop(page, `${markup}.json`, JSON.stringify(sampleRun('2026-03-01', 40, markup)));
  await page.waitForURL(/run=/);
  expect(await page.locator('strong.bad').first().textContent()).toBe('2.0× slower');
  await page.getByRole('link', { name: 'Suites' }).click();
  await page.getByRole('link', { name: 'alpha' }).click();
  for (const link of await page.getByRole('navigation').getByRole('link').all()) {
    await link.click();
    expect(await page.locator('main').textContent()).toContain(markup);
    expect(await page.locator('img, i').count()).toBe(0);
  }
});

it('shows the range of a ratio, and memory against its target, from a version 2 file', async () => {
  const run = sampleRun('2026-03-01', 2);
  const rounds = { byteloom: [2, 4, 2], peer: [16, 40, 24], native: [1, null, null] };
  const memory = { once: true, targets: [{ bound: 'peak', factor: 300, against: [] }] };
  const comparisons = run.comparisons.map((one) => (one.suite === 'beta' ? { ...one, ...memory } : one));
  const cases = run.cases.map((one) => {
    const comparison = one.id.replace(/\/\w+$/, '');
    return { ...one, comparison, rounds: rounds[one.role], peakProcessMemory: 400 * 2 ** 20 };
  });
  const page = await open();
  await drop(page, 'turns.json', JSON.stringify({ ...run, version: 2, comparisons, cases }));
  await page.waitForURL(/run=/);
  expect(await page.locator('.card').first().textContent()).toContain('10× fasterthan a peer8.0–12 over the rounds');
  await page.getByRole('link', { name: 'Suites' }).click();
  await page.getByRole('link', { name: 'beta' }).click();
  const card = page.locator('.card').last();
  expect(await card.locator('svg').textContent()).toContain('400 MiB');
  await page.getByRole('link', { name: 'Targets' }).click();
  expect(await page.locator('tbody tr').first().locator('*').allTextContents()).toEqual([
    'beta/x1',
    '',
    'under 300 MiB',
    '400 MiB',
    'MISSED',
  ]);
});

it('says what is wrong with a broken file, and keeps the results', async () => {
  const page = await open();
  await page.setInputFiles('#files', {
    name: 'odd.json',
    mimeType: 'application/json',
    buffer: Buffer.from('{"version":1}'),
  });
  expect(await page.getByRole('alert').textContent()).toMatch(
    /odd\.json is not a benchmark results file: date should be/,
  );
  expect(await titles(page)).toHaveLength(2);
});

it('runs the short suite in workers, also when there are no results yet', { timeout: 180_000 }, async () => {
  const page = await open('', {}, []);
  expect(await page.locator('main').textContent()).toContain('no results yet');
  await page.getByRole('button', { name: 'Run in this browser' }).click();
  await page.waitForSelector('.card, #problem:not(:empty)', { timeout: 170_000 });
  expect((await titles(page)).map((title) => title.split(' to ')[0])).toEqual([
    'MessagePack',
    'Protobuf',
    'C# structs',
  ]);
  expect(await page.locator('.card tbody tr').count()).toBe(12);
  expect(await page.locator('.card').first().textContent()).toMatch(/[\d.]+–[\d.]+ over the rounds/);
});
