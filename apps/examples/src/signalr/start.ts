// Generates the client, builds the page and the hub, and serves both on this machine. The argument is the port; 0 takes a free one.
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildServer, startServer } from './dotnet.js';

const sources = fileURLToPath(new URL('../../src/signalr', import.meta.url));
const cache = fileURLToPath(new URL('../../../../node_modules/.cache/byteloom-signalr', import.meta.url));
const site = join(cache, 'site');
const byteloom = fileURLToPath(new URL('../../../cli/bin/byteloom.js', import.meta.url));

const generate = 'generate server --format signalr --as-table History -o page/hub.ts'.split(' ');
execFileSync(process.execPath, [byteloom, ...generate], { cwd: sources, stdio: 'inherit' });
await build({
  entryPoints: ['index.html', 'style.css', 'main.ts'].map((name) => join(sources, 'page', name)),
  loader: { '.html': 'copy' },
  bundle: true,
  format: 'esm',
  outdir: site,
});
const program = buildServer(join(sources, 'server', 'Quotes.csproj'), cache);
const server = startServer(program, '--urls', `http://127.0.0.1:${process.argv[2] ?? 5080}`, '--webroot', site);
server.stdout.pipe(process.stdout);
server.on('exit', (code) => (process.exitCode = code ?? 1));
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => server.kill(signal));
