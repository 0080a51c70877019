import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buildServer, startServer } from '../../dist/signalr/dotnet.js';
import { SETTINGS } from '../../test/signalr/support.js';

const cache = join(import.meta.dirname, '../../../../node_modules/.cache/byteloom-signalr-probe');

/** The first line of a child's output that matches. It rejects if the child ends without one. */
export async function lineOf(child, pattern: RegExp): Promise<string> {
  for await (const line of createInterface(child.stdout)) if (pattern.test(line)) return line;
  throw new Error('the server ended before it printed its address');
}

/** Builds and starts the probe server, and gives its address for each setting. */
export async function startProbe(...args: string[]) {
  const server = startServer(buildServer(join(import.meta.dirname, 'Probe.csproj'), cache), ...args);
  const addresses = (await lineOf(server, /^http/)).split(' ');
  return {
    urls: Object.fromEntries(SETTINGS.map((setting, index) => [setting, addresses[index]])),
    stop: () => (server.kill('SIGKILL'), once(server, 'exit')),
  };
}
