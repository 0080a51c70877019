import { concatBytes, t, type Table } from '@byteloom/core';
import type { HubOptions, HubProtocol } from '@byteloom/msgpack/signalr';
import { faster, like, within, type Case, type Group, type Trial } from '../plan.js';
import type { Target } from '../results/format.js';
import { assertSame } from '../same.js';

/** A C# class with `[Key(n)]` members, which travels as an array. */
const Quote = t.hint(t.struct({ Id: t.i32, Symbol: t.string, Bid: t.f64, Ask: t.f64, Volume: t.i32 }), {
  msgpack: { layout: 'array' },
});

const HUB = {
  server: { Order: { args: [Quote] }, History: { args: [], result: { table: Quote } } },
  client: { Tick: { args: [Quote] } },
};

const SYMBOLS = ['ACME', 'GLOBEX', 'INITECH', 'UMBRELLA', 'HOOLI', 'WONKA', 'TYRELL'];
const [MESSAGES, ROWS] = [1000, 10_000];

const quotesOf = (count: number) =>
  Array.from({ length: count }, (_, n) => ({
    Id: 1_000_000 + n,
    Symbol: SYMBOLS[n % SYMBOLS.length]!,
    Bid: 100.001 + (n % 997) / 100,
    Ask: 100.021 + (n % 997) / 100,
    Volume: (n * 7919) % 50_000,
  }));

const arraysOf = (count: number) => quotesOf(count).map((quote) => Object.values(quote));

const LOGGER = { log() {} };

async function official(): Promise<HubProtocol> {
  const { MessagePackHubProtocol } = await import('@microsoft/signalr-protocol-msgpack');
  return new MessagePackHubProtocol() as HubProtocol;
}

/** `isTyped` says whether the protocol gives and takes quotes, or the bare arrays that they travel as. */
type Job = (protocol: HubProtocol, isTyped: boolean) => Promise<Trial>;

/** Each message is in a buffer of its own, as a WebSocket delivers it. */
const readCalls: Job = async (protocol, isTyped) => {
  const writer = await official();
  const buffers = arraysOf(MESSAGES).map((quote) =>
    writer.writeMessage({ type: 1, target: 'Tick', arguments: [quote], streamIds: [] }),
  );
  const expected = (isTyped ? quotesOf : arraysOf)(MESSAGES).map((quote) => [{ target: 'Tick', arguments: [quote] }]);
  return {
    run: () => buffers.map((buffer) => protocol.parseMessages(buffer, LOGGER)),
    items: MESSAGES,
    bytes: () => concatBytes(buffers).length,
    check: (messages) => assertSame(messages, expected),
  };
};

const writeCalls: Job = async (protocol, isTyped) => {
  const callOf = (quote: unknown) => ({ type: 1 as const, target: 'Order', arguments: [quote] });
  const calls = (isTyped ? quotesOf : arraysOf)(MESSAGES).map(callOf);
  const writer = await official();
  const expected = concatBytes(arraysOf(MESSAGES).map((quote) => writer.writeMessage(callOf(quote))));
  return {
    run: () => calls.map((call) => protocol.writeMessage(call)),
    items: MESSAGES,
    bytes: () => expected.length,
    check: (buffers) => assertSame(concatBytes(buffers as ArrayBuffer[]), expected),
  };
};

const readRows: Job = async (protocol, isTyped) => {
  const buffer = (await official()).writeMessage({ type: 3, invocationId: '0', result: arraysOf(ROWS) });
  return {
    run() {
      protocol.writeMessage({ type: 1, invocationId: '0', target: 'History', arguments: [] });
      return (protocol.parseMessages(buffer, LOGGER)[0] as { result: unknown }).result;
    },
    items: ROWS,
    bytes: () => buffer.byteLength,
    check: (rows) => assertSame(isTyped ? (rows as Table).toRows() : rows, (isTyped ? quotesOf : arraysOf)(ROWS)),
  };
};

function groupOf(name: string, title: string, job: Job, hub: HubOptions, target: (peer: string) => Target): Group {
  const id = `signalr/${name}`;
  const peer: Case = {
    id: `${id}/official`,
    label: '@microsoft/signalr-protocol-msgpack',
    role: 'peer',
    open: async () => job(await official(), false),
  };
  const subject: Case = {
    id: `${id}/byteloom`,
    label: 'Byteloom',
    role: 'byteloom',
    open: async () => job((await import('@byteloom/msgpack/signalr')).hubProtocol(hub), hub === HUB),
  };
  return {
    id,
    suite: 'signalr',
    title: `SignalR: ${title}`,
    subject,
    rivals: [like(peer)],
    targets: [target(peer.id)],
  };
}

/** Beside the official protocol, which always stops at bare arrays. */
export const signalrGroups: Group[] = [
  // Bare arrays are cheap, and allocating the columns is a large part of the table's time.
  groupOf('rows/to-table', 'a result of 10,000 quotes into a table', readRows, HUB, (peer) => faster(8, peer)),
  // The interface asks for a new ArrayBuffer from each write, whose allocation is about half of its time.
  ...Object.entries({ read: readCalls, write: writeCalls }).flatMap(([verb, job]) => [
    groupOf(`small/${verb}-untyped`, `${verb} 1,000 small calls, with no schema`, job, {}, (peer) => within(1, peer)),
    groupOf(`small/${verb}-typed`, `${verb} 1,000 small calls, with a schema`, job, HUB, (peer) => faster(2, peer)),
  ]),
];
