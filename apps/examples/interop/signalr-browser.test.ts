import { build } from 'esbuild';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { quoteAt } from '../test/signalr/scenarios.js';
import { expectedOf, namesFor, SETTINGS, SOURCES } from '../test/signalr/support.js';
import { lineOf, relay, startProbe } from './signalr/support.js';

const ROOT = join(import.meta.dirname, '../../..');
const BUILD_TIMEOUT = 400_000;
const node = (...args) => execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
});
afterAll(() => browser.close());

describe('a generated client, under a strict policy', () => {
  const site = mkdtempSync(join(tmpdir(), 'byteloom-site-'));
  let probe;

  beforeAll(async () => {
    const alias = {};
    for (const [name, flags] of Object.entries({ default: [], standard: ['--enum-layout', 'number'] })) {
      const output = (alias[`generated/${name}`] = join(site, `${name}.ts`));
      const sources = SOURCES.map((url) => fileURLToPath(url));
      node('apps/cli/bin/byteloom.js', 'generate', ...sources, '--format', 'signalr', ...flags, '-o', output);
    }
    const entryPoints = [join(import.meta.dirname, 'signalr/page.js')];
    await build({ entryPoints, alias, nodePaths: [join(ROOT, 'node_modules')], bundle: true, outdir: site });
    const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'self'">`;
    writeFileSync(
      join(site, 'index.html'),
      `<!doctype html><meta charset="utf-8">${policy}<script src="page.js"></script>`,
    );
    probe = await startProbe('--webroot', site);
  }, BUILD_TIMEOUT);

  afterAll(async () => {
    await probe?.stop();
    rmSync(site, { recursive: true });
  });

  describe.each(SETTINGS)('%s', (setting) => {
    let page;
    beforeAll(async () => void (await (page = await browser.newPage()).goto(`${probe.urls[setting]}/index.html`)));

    it.each(namesFor(setting))('%s', async (name) => {
      const result = await page.evaluate((args) => globalThis.play(...args), [name, setting]);
      expect(result.Counts ? { ...result, Counts: new Map(result.Counts) } : result).toEqual(expectedOf(name));
    });
  });

  it('resumes a stream whose connection is dropped', async () => {
    const [page, { url, cut }] = [await browser.newPage(), await relay(probe.urls.default)];
    let sockets = 0;
    page.on('websocket', () => sockets++);
    await page.exposeFunction('cut', cut);
    await page.goto(`${url}/index.html`);
    expect(await page.evaluate(() => globalThis.watch(500))).toEqual(Array.from({ length: 500 }, (_, n) => quoteAt(n)));
    expect(sockets).toBe(2);
  });
});

it('shows live quotes on the example page, with no eval and no type error', { timeout: BUILD_TIMEOUT }, async () => {
  const example = spawn(process.execPath, [join(import.meta.dirname, '../dist/signalr/start.js'), '0']);
  example.stderr.pipe(process.stderr);
  onTestFinished(async () => void (example.kill() && (await once(example, 'exit'))));
  const [, url] = (await lineOf(example, /^Open /)).split(' ');
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);

  const page = await browser.newPage();
  await page.addInitScript(() => addEventListener('securitypolicyviolation', () => (globalThis.isViolated = true)));
  await page.goto(url);
  await expect.poll(() => page.textContent('#status'), { timeout: 30_000 }).toMatch(/over 10,000 trades/);
  const lastId = async () => (await page.locator('td:last-child').allTextContents()).sort().at(-1);
  const first = BigInt(await lastId());
  // A number this large could only be even.
  const isLaterAndOdd = async () => [BigInt(await lastId())].some((id) => id > first && id % 2n === 1n);
  await expect.poll(isLaterAndOdd, { timeout: 30_000 }).toBe(true);
  expect([first > 2n ** 53n, await page.locator('tbody tr').count()]).toEqual([true, 4]);
  expect(await page.evaluate(() => globalThis.isViolated)).toBeUndefined();

  const flags = '--noEmit --strict --skipLibCheck --target es2023 --module nodenext'.split(' ');
  node('node_modules/typescript/bin/tsc', ...flags, 'apps/examples/src/signalr/page/main.ts');
});
