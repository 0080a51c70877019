import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { chromium } from 'playwright-core';
import { source } from '../node/source.js';
import type { Case } from '../plan.js';
import type { Channel, Reply, Request } from '../turns/protocol.js';
import { bundle } from './bundles.js';
import { moduleFile, peerFile } from './files.js';
import { FORMATS, STATIC_PEERS, type FormatName, type StaticPeer } from './speed.js';

// An isolated page has a finer clock.
const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const STRICT = { 'Content-Security-Policy': "default-src 'self'" };

async function pageScript(): Promise<Uint8Array> {
  const loaders: string[] = [];
  for (const format of Object.keys(FORMATS) as FormatName[]) {
    for (const tables of [false, true]) {
      loaders.push(`'${format} ${tables}': () => import(${JSON.stringify(await moduleFile(format, tables))})`);
    }
  }
  for (const peer of Object.keys(STATIC_PEERS) as StaticPeer[]) {
    loaders.push(`'${peer}': () => import(${JSON.stringify(peerFile(peer))})`);
  }
  return bundle(
    `import { start } from './dist/modules/page.js';
    const modules = { ${loaders.join()} };
    globalThis.answer = start((format, tables) => modules[format + ' ' + tables](), (peer) => modules[peer]());`,
  );
}

async function contentOf(path: string, script: Uint8Array): Promise<[type: string, body: string | Uint8Array]> {
  const [, kind, name = ''] = /^\/(json|cached)\/([\w-]+(?:\.json)?)$/.exec(path) ?? [];
  if (kind === 'json') return ['application/json', JSON.stringify(await source.json(name))];
  if (kind === 'cached') {
    const parts = await source.cached(name, () => Promise.reject(new Error('it was not prepared')));
    return ['application/json', JSON.stringify(parts.map((part) => Buffer.from(part).toString('base64')))];
  }
  if (path === '/page.js') return ['text/javascript', script];
  return ['text/html', '<!doctype html><script type="module" src="/page.js"></script>'];
}

/** Starts Chromium, in which each case gets a page of its own. One that may not evaluate code gets a strict policy. */
export async function startChromium() {
  const script = await pageScript();
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
  const server = createServer(({ url = '/' }, response) =>
    contentOf(url, script).then(
      ([type, body]) =>
        response.writeHead(200, { 'Content-Type': type, ...ISOLATED, ...(url === '/strict' && STRICT) }).end(body),
      (error: Error) => response.writeHead(404).end(error.message),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    runtime: `Chromium ${browser.version()}`,
    async start({ noEval }: Partial<Case>): Promise<Channel> {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${noEval ? 'strict' : ''}`);
      type Scope = { answer(request: Request): Promise<Reply> };
      return {
        ask: (request) => page.evaluate((given) => (globalThis as unknown as Scope).answer(given), request),
        stop: () => page.close(),
      };
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}
