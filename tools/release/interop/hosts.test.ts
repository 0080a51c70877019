import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { bundle } from '../src/bundle.js';
import { folder, FORMATS, generated, outcomeOf, TRIAL } from '../test/generated.js';

let imports;

beforeAll(() => {
  imports = FORMATS.map(
    (name) =>
      `import * as ${name}Module from ${generated(name, '--tables')}; import { ${name} } from '@byteloom/${name}';`,
  ).join('\n');
});

const eachFormat = (codec: (name: string) => string) => `[${FORMATS.map(codec)}]`;
const MODULES = eachFormat((name) => `${name}Module.FlightCodec`);
const compiled = (options: string) => eachFormat((name) => `${name}.codec(${name}Module.Flight, ${options})`);
const outcomes = (isFast: boolean) => FORMATS.map((format) => outcomeOf(format, isFast));

it('runs generated modules in Chromium under a strict policy, which reports nothing', async () => {
  const script = bundle(`${imports}
    const violations = [];
    addEventListener('securitypolicyviolation', ({ blockedURI }) => violations.push(blockedURI));
    const settle = async () => (await new Promise((resolve) => setTimeout(resolve, 200)), violations.splice(0));
    const generated = [${MODULES}.map(${TRIAL}), await settle()];
    globalThis.result = { generated, compiled: [${compiled('{}')}.map(${TRIAL}), await settle()] };`).text;
  const server = createServer(({ url }, response) => {
    const [type, body] =
      url === '/main.js'
        ? ['text/javascript', script]
        : ['text/html', '<script type="module" src="/main.js"></script>'];
    response.writeHead(200, { 'Content-Type': type, 'Content-Security-Policy': "default-src 'self'" }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await expect
    .poll(() => page.evaluate(() => globalThis.result), { timeout: 30_000 })
    .toEqual({ generated: [outcomes(true), []], compiled: [outcomes(false), ['eval']] });
});

// The service "internet" allows no address, so the worker can reach no network.
const CONFIG = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (modules = [(name = "main.js", esModule = embed "worker.js")], compatibilityDate = "2025-06-01")),
    (name = "internet", network = (allow = [])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`;

it('runs in workerd, as a generated module or compiled at start-up, and otherwise on the plain path', async () => {
  const worker = bundle(`${imports}
    const codecs = { generated: ${MODULES}, eager: ${compiled('{ eager: true }')}, late: ${compiled('{}')} };
    export default {
      fetch: () => Response.json(Object.fromEntries(Object.entries(codecs).map(([way, all]) => [way, all.map(${TRIAL})]))),
    };`);
  writeFileSync(join(folder, 'worker.js'), worker.text);
  writeFileSync(join(folder, 'config.capnp'), CONFIG);
  const { default: workerd } = createRequire(import.meta.url)('workerd');
  const child = spawn(workerd, ['serve', join(folder, 'config.capnp'), '--control-fd', '3'], {
    stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = once(child, 'exit').then(([code]) => [JSON.stringify({ code })]);
  const [message] = await Promise.race([once(child.stdio[3]!, 'data'), ended]);
  const listening = JSON.parse(String(message));
  expect(listening).toHaveProperty('port');
  const response = await fetch(`http://127.0.0.1:${listening.port}/`);
  expect(await response.json()).toEqual({ generated: outcomes(true), eager: outcomes(true), late: outcomes(false) });
});
