import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { build, preview } from 'vite';
import { afterAll, beforeAll, expect, it } from 'vitest';

const outDir = mkdtempSync(join(tmpdir(), 'byteloom-decoding-'));
const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
let browser, server, page;

beforeAll(async () => {
  const config = { root: join(import.meta.dirname, 'app'), configFile: false, logLevel: 'error', build: { outDir } };
  await build({ ...config, worker: { format: 'es' } });
  server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0, headers } });
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
  page = await browser.newPage();
  await page.goto(server.resolvedUrls.local[0]);
  await page.waitForFunction(() => globalThis.decode);
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
  rmSync(outDir, { recursive: true });
});

it.each(['msgpack', 'protobuf', 'csharp', 'ndjson', 'csv', 'json'])('decodes %s on Web Workers', async (format) => {
  const [result, fault] = await page.evaluate((format) => globalThis.decode(format, 150_000), format);
  expect(fault).toHaveProperty('code');
  expect(result).toEqual({ table: 150_000, stream: 150_000, shared: true, tasksLeft: 0, fault });
});
