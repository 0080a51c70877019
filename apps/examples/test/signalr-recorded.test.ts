import { fromHex, toHex } from '@byteloom/core';
import { hubConnection } from '@byteloom/msgpack/signalr';
import { HubConnection, NullLogger } from '@microsoft/signalr';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { play } from './signalr/scenarios.js';
import { expectedOf, namesFor, probeHub, RECORDING, SETTINGS } from './signalr/support.js';

const recorded = readFileSync(RECORDING, 'utf8').trim().split('\n').map(JSON.parse);

const HANDSHAKE = new TextEncoder().encode('{}\x1e').buffer;

/** Plays the server's part: after each frame that the real one took (>), it sends what that one sent (<). */
function replay(frames: string[]) {
  const transport = {
    features: { inherentKeepAlive: true },
    start: async () => {},
    stop: async () => transport.onclose(),
    async send(data) {
      if (typeof data === 'string') return void setImmediate(transport.onreceive, HANDSHAKE);
      expect(`>${toHex(data)}`).toBe(frames.shift());
      while (frames[0]?.startsWith('<')) setImmediate(transport.onreceive, fromHex(frames.shift().slice(1)).buffer);
    },
  };
  return {
    withHubProtocol: (protocol) => ({ build: () => HubConnection.create(transport, NullLogger.instance, protocol) }),
  };
}

describe.each(SETTINGS)('frames recorded from ASP.NET Core, %s', async (setting) => {
  const hub = await probeHub(setting);

  it.each(namesFor(setting))('%s', async (name) => {
    const { connections } = recorded.find((entry) => entry.setting === setting && entry.name === name);
    const result = await play(name, hub, (declared) => hubConnection(declared, replay(connections.shift())));
    expect(result).toEqual(expectedOf(name));
  });
});
