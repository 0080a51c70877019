import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { preview } from 'vite';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

function chromiumPath(): string {
  const candidates = process.env.PATH!.split(delimiter).map((folder) => join(folder, 'chromium'));
  const path = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!path) throw new Error('These tests need chromium on the PATH, or its path in CHROMIUM.');
  return path;
}

/** Starts Chromium for a test file, and returns a function that opens a page for one test. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: chromiumPath(), args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());
  return async (options = {}) => {
    const page = await browser.newPage(options);
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    onTestFinished(async () => {
      await page.close();
      if (errors.length > 0) throw errors[0];
    });
    return page;
  };
}

/** Serves a built site on a free loopback port for one test, under a path as a static host might. */
export async function serve(outDir: string, headers = {}): Promise<string> {
  const server = await preview({
    configFile: false,
    base: '/site/',
    build: { outDir },
    preview: { host: '127.0.0.1', port: 0, headers },
  });
  onTestFinished(() => server.close());
  return server.resolvedUrls!.local[0]!;
}
