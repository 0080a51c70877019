import { t, toHex } from '@byteloom/core';
import { hubConnection } from '@byteloom/msgpack/signalr';
import { HubConnectionBuilder, HttpTransportType, LogLevel } from '@microsoft/signalr';
import { MessagePackHubProtocol } from '@microsoft/signalr-protocol-msgpack';
import { writeFileSync } from 'node:fs';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { failureOf, itemsOf, play, quoteAt } from '../test/signalr/scenarios.js';
import { expectedOf, namesFor, probeHub, RECORDING, SETTINGS } from '../test/signalr/support.js';
import { relay, startProbe } from './signalr/support.js';

const { urls, stop } = await startProbe();
afterAll(stop);

const hub = await probeHub('default');
const builder = (url = urls.default, options = {}) =>
  new HubConnectionBuilder().withUrl(`${url}/probe`, options).configureLogging(LogLevel.None);

async function started(connection) {
  onTestFinished(() => connection.stop());
  await connection.start();
  return connection;
}

/** A builder whose protocol lists what it writes (>) and reads (<). */
const recording = (inner, frames: string[]) => ({
  withHubProtocol: (protocol) =>
    inner.withHubProtocol({
      ...protocol,
      parseMessages: (input, logger) => (frames.push(`<${toHex(input)}`), protocol.parseMessages(input, logger)),
      writeMessage(message) {
        const frame = protocol.writeMessage(message);
        if (message.type !== 6) frames.push(`>${toHex(frame)}`);
        return frame;
      },
    }),
});

const recorded = [];
afterAll(() => {
  if (process.env.SAVE_SAMPLES)
    writeFileSync(RECORDING, recorded.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
});

describe.each(SETTINGS)('ASP.NET Core, %s', async (setting) => {
  const declared = await probeHub(setting);

  it.each(namesFor(setting))('%s', async (name) => {
    const connections = [];
    const result = await play(name, declared, (changed) => {
      connections.push([]);
      return hubConnection(changed, recording(builder(urls[setting]), connections.at(-1)));
    });
    expect(result).toEqual(expectedOf(name));
    recorded.push({ setting, name, connections });
  });

  it('reads 10,000 rows into a table', async () => {
    const Many = { args: [t.i32], result: { table: declared.server.Get.result } };
    const connection = await started(hubConnection({ server: { Many } }, builder(urls[setting])));
    const table = await connection.invoke('Many', 10_000);
    expect(table.toRows()).toEqual(Array.from({ length: 10_000 }, (_, n) => quoteAt(n)));
  });
});

it.each(namesFor('default'))('over long polling, %s', async (name) => {
  const options = { transport: HttpTransportType.LongPolling };
  const result = await play(name, hub, (changed) => hubConnection(changed, builder(urls.default, options)));
  expect(result).toEqual(expectedOf(name));
});

describe('the server itself', () => {
  const untyped = (setting) => started(hubConnection({}, builder(urls[setting])));

  it('reads an enum only as a name by default, and only as a number with the standard resolver', async () => {
    const ask = async (connection) => Promise.all(['Down', 2].map((v) => failureOf(connection.invoke('NameOf', v))));
    const refused = expect.stringMatching(/Error binding arguments/);
    expect(await ask(await untyped('default'))).toEqual(['Down', refused]);
    expect(await ask(await untyped('standard'))).toEqual([refused, 'Down']);
  });

  it('takes a plain class for a map by default, and refuses it with the standard resolver', async () => {
    const note = { Text: 'a', Trend: 'Up', Counts: null };
    expect(await (await untyped('default')).invoke('Annotate', note)).toEqual({ ...note, Text: 'a!' });
    await expect((await untyped('standard')).invoke('Annotate', note)).rejects.toThrow(/Error binding arguments/);
  });

  it("needs a union's wrapper, and leaves it out of a result that is the union itself", async () => {
    const connection = await untyped('default');
    expect(await connection.invoke('Shape', [1, [4]])).toEqual([4]);
    expect(await connection.invoke('Shapes', [[1, [4]]])).toEqual([[1, [4]]]);
    await expect(connection.invoke('Shape', [4])).rejects.toThrow(/Error binding arguments/);
  });

  it.each(['Lz4Block', 'Lz4BlockArray'])('compresses each argument alone, with %s', async (setting) => {
    const connection = await started(builder(urls[setting]).withHubProtocol(new MessagePackHubProtocol()).build());
    const call = new Promise((resolve) => connection.on('Batch', (...args) => resolve(args)));
    await connection.send('PushBatch', 6);
    const types = (await call).map((arg) => arg.type ?? arg[0].type ?? arg);
    expect(types).toEqual(setting === 'Lz4Block' ? ['batch', 99, 99] : ['batch', 98, 98]);
  });
});

describe('a dropped connection', () => {
  it('rejects the open calls, and is typed again once it is back', async () => {
    const { url, cut } = await relay(urls.default);
    const connection = await started(hubConnection(hub, builder(url).withAutomaticReconnect([50, 200, 1000])));
    const never = failureOf(connection.invoke('Never'));
    const back = new Promise((resolve) => connection.onreconnected(resolve));
    cut();
    expect(await never).toMatch(/^failed/);
    await back;
    expect(await connection.invoke('Get', 1)).toEqual(quoteAt(1));
  });

  it('is closed by the server', async () => {
    const connection = await started(hubConnection(hub, builder()));
    const never = failureOf(connection.invoke('Never'));
    await connection.send('Abort');
    expect(await never).toMatch(/^failed/);
  });

  it('loses and repeats nothing under stateful reconnect, though calls before it were refused', async () => {
    const { url, cut } = await relay(urls.default);
    const [frames, errors] = [[], []];
    const logger = { log: (level, message) => level === LogLevel.Error && errors.push(message) };
    const stateful = recording(builder(url).withStatefulReconnect().configureLogging(logger), frames);
    const connection = await started(hubConnection({ ...hub, client: { Tick: { args: [t.string] } } }, stateful));
    await connection.invoke('Push', 3);
    expect(errors).toEqual(Array(3).fill(expect.stringMatching(/Tick\.args\[0\]: /)));
    // The server forgets what is acknowledged, and then counts from there.
    await expect.poll(() => frames.some((frame) => frame.startsWith('>039208')), { timeout: 20_000 }).toBe(true);
    const stream = connection.stream('Watch', 200);
    stream.subscribe({ next: ({ Volume }) => Volume === 2000 && cut(), complete() {}, error() {} });
    expect(await itemsOf(stream)).toEqual(Array.from({ length: 200 }, (_, n) => quoteAt(n)));
    expect(frames.filter((frame) => /^[<>]..9209/.test(frame))).toHaveLength(2);
  });
});
