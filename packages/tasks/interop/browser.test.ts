import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';

const scratch = mkdtempSync(join(tmpdir(), 'byteloom-tasks-'));
const config = {
  root: join(import.meta.dirname, 'app'),
  configFile: false,
  logLevel: 'error',
  cacheDir: join(scratch, 'cache'),
  build: { outDir: join(scratch, 'dist') },
};
const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const local = { host: '127.0.0.1', port: 0 };
let browser, server, page;

async function visit({ resolvedUrls }) {
  const tab = await browser.newPage();
  await tab.goto(resolvedUrls.local[0]);
  await tab.waitForFunction(() => globalThis.app);
  return tab;
}

beforeAll(async () => {
  await build(config);
  server = await preview({ ...config, preview: { ...local, headers } });
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
  page = await visit(server);
}, 120_000);

afterAll(async () => {
  await browser?.close();
  await server?.close();
  rmSync(scratch, { recursive: true });
});

it('equals sequential order on Web Workers', async () => {
  const [actual, expected] = await page.evaluate(async () => {
    const pool = app.createPool(app.served, { threads: 3 });
    const [actual, expected] = [app.ints(512), new Int32Array(512)];
    for (let salt = 0; salt < 10_000; salt++) {
      const [to, from] = [(salt * 97) % 480, (salt * 57) % 480].map((at) => [at, at + 1 + (salt % 30)]);
      const [out, input] = [actual.subarray(...to), actual.subarray(...from)];
      pool.submit('mix', [out, input, salt], { in: [input], out: [out] });
      app.mix(expected.subarray(...to), expected.subarray(...from), salt);
    }
    await pool.close();
    return [[...actual], [...expected]];
  });
  expect(actual).toEqual(expected);
});

it('carries tables, progress, children and errors', async () => {
  const rows = [{ name: 'a' }, { name: null }];
  const result = await page.evaluate(async (rows) => {
    const { t, Table } = app;
    const [pool, progress] = [app.createPool(app.served), []];
    const table = Table.fromRows(t.struct({ name: t.nullable(t.string) }), rows, { shared: true });
    const answers = await Promise.all([
      pool.submit('rows', [table]),
      pool.submit('echo', [{ table }]).then((twin) => twin.table.toRows()),
      pool.submit('fibonacci', [10], { onProgress: (value) => progress.push(value) }),
      pool.submit('fail').catch((error) => [error instanceof RangeError, error.sensor]),
    ]);
    await pool.close();
    return [...answers, progress];
  }, rows);
  expect(result).toEqual([rows, rows, 55, [true, 7], [10]]);
});

it.each(['throwLater', 'closeSelf'])('rejects the task and replaces the worker after %s', async (name) => {
  const result = await page.evaluate(async (name) => {
    const pool = app.createPool(app.served, { threads: 1 });
    const answers = [await pool.submit(name).catch(({ code }) => code), await pool.submit('echo', [1])];
    await pool.close();
    return answers;
  }, name);
  expect(result).toEqual(['crashed', 1]);
});

it('holds the next writer back until a terminated worker has really stopped', async () => {
  const result = await page.evaluate(async () => {
    const [pool, count] = [app.createPool(app.served, { threads: 2 }), app.ints(1)];
    const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
    const task = pool.submit('forever', [count], { out: [count] });
    while (Atomics.load(count, 0) === 0) await pause(5);
    task.cancel({ timeout: 0 });
    await pool.submit('fill', [count, 0], { out: [count] });
    await pause(100);
    await pool.close();
    return [task.state, count[0]];
  });
  expect(result).toEqual(['cancelled', 0]);
});

it('runs a module given by URL, and names the fix when a worker cannot start', async () => {
  const [sum, message] = await page.evaluate(async () => {
    const pools = [app.createPool('/plain.js'), app.createPool(() => new Worker('/missing.js', { type: 'module' }))];
    const answers = await Promise.all(pools.map((pool) => pool.submit('add', [1, 2]).catch(({ message }) => message)));
    await Promise.all(pools.map((pool) => pool.close()));
    return answers;
  });
  expect([sum, message]).toEqual([3, expect.stringContaining('serve(tasks)')]);
});

it("runs under Vite's development server", async () => {
  const development = await (await createServer({ ...config, server: { ...local, headers, watch: null } })).listen();
  onTestFinished(() => development.close());
  const tab = await visit(development);
  expect(await tab.evaluate(() => app.createPool(app.served).submit('fibonacci', [6]).then())).toBe(8);
});

it('loads on a page that is not isolated, and then names the headers', async () => {
  const plain = await preview({ ...config, preview: local });
  onTestFinished(() => plain.close());
  await expect((await visit(plain)).evaluate(() => app.createPool(app.served))).rejects.toThrow(/COOP.*COEP/);
});

it('runs the same graph on a page that is not isolated, given a fallback', async () => {
  const plain = await preview({ ...config, preview: local });
  onTestFinished(() => plain.close());
  const runGraph = async () => {
    const pool = app.createPool(app.served, { fallback: app.kernels });
    const values = pool.shared ? app.ints(4) : new Int32Array(4);
    const [low, high] = [values.subarray(0, 2), values.subarray(2)];
    pool.submit('fill', [low, 5], { out: [low], delay: 20 });
    pool.submit('mix', [high, low, 1], { in: [low], out: [high] });
    const fibonacci = await pool.submit('fibonacci', [6]);
    await pool.close();
    return [pool.shared, [...values], fibonacci];
  };
  expect(await (await visit(plain)).evaluate(runGraph)).toEqual([false, [5, 5, 6, 6], 8]);
  expect(await page.evaluate(runGraph)).toEqual([true, [5, 5, 6, 6], 8]);
});
