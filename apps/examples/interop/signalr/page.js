// Runs in Chromium. The test generates the two modules.
import { hubConnection } from '@byteloom/msgpack/signalr';
import { HubConnectionBuilder, LogLevel } from '@microsoft/signalr';
import { createProbeHubConnection, ProbeHub } from 'generated/default';
import { ProbeHub as StandardHub } from 'generated/standard';
import { itemsOf, play } from '../../test/signalr/scenarios.js';

const builder = () => new HubConnectionBuilder().withUrl('/probe').configureLogging(LogLevel.None);

globalThis.play = async (name, setting) => {
  const result = await play(name, setting === 'standard' ? StandardHub : ProbeHub, (hub) =>
    hubConnection(hub, builder()),
  );
  // A Map cannot leave the page as it is.
  return result.Counts instanceof Map ? { ...result, Counts: [...result.Counts] } : result;
};

/** Streams quotes over a connection that the test cuts on the way. */
globalThis.watch = async (count) => {
  const connection = createProbeHubConnection(builder().withStatefulReconnect());
  await connection.start();
  const stream = connection.stream('Watch', count);
  stream.subscribe({ next: ({ Volume }) => Volume === 2000 && globalThis.cut(), complete() {}, error() {} });
  return itemsOf(stream).finally(() => connection.stop());
};
