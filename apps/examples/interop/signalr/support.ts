import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { buildServer, startServer } from '../../dist/signalr/dotnet.js';
import { SETTINGS } from '../../test/signalr/support.js';

/** The first line of a child's output that matches. It rejects if the child ends without one. */
export async function lineOf(child, pattern: RegExp): Promise<string> {
  for await (const line of createInterface(child.stdout)) if (pattern.test(line)) return line;
  throw new Error('the server ended before it printed its address');
}

/** Builds and starts the probe server, and gives its address for each setting. */
export async function startProbe(...args: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'byteloom-signalr-'));
  const server = startServer(buildServer(join(import.meta.dirname, 'Probe.csproj'), folder), ...args);
  const addresses = (await lineOf(server, /^http/)).split(' ');
  return {
    urls: Object.fromEntries(SETTINGS.map((setting, index) => [setting, addresses[index]])),
    async stop() {
      server.kill();
      await once(server, 'exit');
      rmSync(folder, { recursive: true });
    },
  };
}

/** A relay to one of the probe's addresses, whose sockets can be cut. It lasts for one test. */
export async function relay(url: string) {
  const sockets = new Set();
  const server = createServer((near) => {
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => sockets.forEach((socket) => socket.destroy());
  onTestFinished(() => void (cut(), server.close()));
  return { url: `http://127.0.0.1:${server.address().port}`, cut };
}
