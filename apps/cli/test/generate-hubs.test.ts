import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { workspace } from './support.js';

// Inside the checkout, so that a module resolves the packages.
const PARENT = join(import.meta.dirname, '../../../node_modules/.cache');
mkdirSync(PARENT, { recursive: true });

const FILES = {
  'package.json': '{ "type": "module" }',
  'Hubs/Types.cs': `
    public enum Side { Buy, Sell }
    [MessagePackObject] public class Quote { [Key(0)] public long Id; [Key(1)] public Side Side; }
    public class Unused { public int A; }
    [MessagePackObject] public class Odd { [Key(0), MessagePackFormatter(typeof(Custom))] public int A; }`,
  'Hubs/Hubs.cs': `
    public interface IClient { Task Tick(Quote quote); Task<bool> Confirm(string text); }
    public class QuoteHub : Hub<IClient> {
      /// <summary>The last trade.</summary>
      public Task<Quote> Get(Side side, int @default, ILogger<QuoteHub> log) => null;
      public List<Quote> History() => null;
      public IAsyncEnumerable<long> Watch(CancellationToken token) => null;
      [HubMethodName("it's */ odd")] public Task Upload(ChannelReader<Side> sides, string name) => null;
      public Odd Refused() => null;
    }
    public class ChatHub : Hub { public void Say(string text) {} }`,
};

const USE = `
  import { HubConnectionBuilder, Subject } from '@microsoft/signalr';
  import { createChatHubConnection, createQuoteHubConnection, Side, type Quote } from './hubs.js';

  const hub = createQuoteHubConnection(new HubConnectionBuilder());
  await hub.start();
  export const quote: Quote | null = await hub.invoke('Get', Side.Buy, 1);
  export const ids: BigInt64Array | undefined = (await hub.invoke('History'))?.column('Id').values;
  hub.stream('Watch').subscribe({ next: (id) => id + 1n, error() {}, complete() {} });
  await hub.send("it's */ odd", 'name', new Subject<Side>());
  hub.on('Tick', (tick) => tick?.Id);
  hub.on('Confirm', async (text) => text === 'yes');
  createChatHubConnection(new HubConnectionBuilder()).on('Anything', (text: string) => text);
  ${[
    "hub.invoke('Got', Side.Buy, 1)",
    "hub.invoke('Get', Side.Buy, '1')",
    "hub.invoke('Get', Side.Buy)",
    "hub.invoke('Watch')",
    "hub.stream('History')",
    "hub.invoke('Refused')",
    `hub.send("it's */ odd", 'name', new Subject<string>())`,
    "hub.on('Tock', () => {})",
    "hub.on('Tick', (tick: string) => tick)",
    "hub.on('Confirm', () => 'yes')",
  ]
    .map((mistake) => `// @ts-expect-error\n${mistake};`)
    .join('\n')}`;

it('writes a client in which a wrong name or argument is a compile error', async () => {
  const folder = workspace({ ...FILES, 'ts/use.ts': USE, 'js/use.ts': USE }, PARENT);
  for (const output of ['ts/hubs.ts', 'js/hubs.js']) {
    const { stderr } = await folder.run(`generate Hubs --format signalr --as-table history -o ${output}`);
    expect(stderr).toMatch(/QuoteHubRefusedResult.*Types\.cs:5/);
  }
  const options = { strict: true, skipLibCheck: true, types: [], noEmit: true };
  const program = ts.createProgram([folder.path('ts/use.ts'), folder.path('js/use.ts')], {
    ...options,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
  });
  const errors = ts
    .getPreEmitDiagnostics(program)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  expect(errors).toEqual([]);
  expect(folder.text('ts/hubs.ts')).toContain('/** The last trade. */');
  expect(folder.text('ts/hubs.ts')).not.toContain('Unused');
});

it.each([
  ['', 'a453656c6c'],
  [' --enum-layout number', '01'],
])('writes a protocol that needs no eval, with flags "%s"', async (flags, sell) => {
  const main = `
    import { fromHex, toHex } from '@byteloom/core';
    import { hubProtocol } from '@byteloom/msgpack/signalr';
    import { QuoteHub } from './hubs.js';
    const protocol = hubProtocol(QuoteHub);
    console.log(toHex(protocol.writeMessage({ type: 1, invocationId: '0', target: 'Get', arguments: [1, 2] })).slice(2));
    console.log(protocol.parseMessages(fromHex('11950380a13003' + '92cf002000000000000101'))[0].result);`;
  const folder = workspace({ ...FILES, 'main.js': main }, PARENT);
  await folder.run(`generate Hubs --format signalr --type QuoteHub -o hubs.js${flags}`);
  const args = ['--disallow-code-generation-from-strings', folder.path('main.js')];
  const printed = execFileSync(process.execPath, args, { encoding: 'utf8' });
  expect(printed).toBe(`950180a130a347657492${sell}02\n{ Id: 9007199254740993n, Side: 1 }\n`);
  expect(folder.text('hubs.js')).not.toContain('ChatHub');
});

it.each([
  ['Hubs/Types.cs', /no class here derives from Hub/],
  ['Hubs --as-table Get', /no method "Get" gives the client a list/],
  ['Hubs --type Quote', /QuoteHub/],
  ['Lone.cs', /IMissing, is not known/],
])('refuses %s', async (words, message) => {
  const folder = workspace({ ...FILES, 'Lone.cs': 'class Lone : Hub<IMissing> {}' });
  await expect(folder.run(`generate ${words} --format signalr`)).rejects.toThrow(message);
});
