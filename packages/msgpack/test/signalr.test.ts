import { concatBytes, fromHex, t, Table, toHex } from '@byteloom/core';
import { HubConnectionBuilder, NullLogger } from '@microsoft/signalr';
import { MessagePackHubProtocol } from '@microsoft/signalr-protocol-msgpack';
import { encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { msgpack } from '../src/index.js';
import { hubProtocol } from '../src/signalr.js';
import { MAX_OPEN } from '../src/signalr/pending.js';

function framed(body: Uint8Array) {
  const prefix = [];
  for (let left = body.length; left > 0 || prefix.length === 0; left >>= 7) prefix.push(left > 127 ? left | 128 : left);
  return concatBytes([Uint8Array.from(prefix), body]);
}

/** A buffer of messages, each given as hex or as a value for another library to encode. */
const frames = (...messages) =>
  concatBytes(messages.map((each) => framed(typeof each === 'string' ? fromHex(each) : encode(each)))).buffer;

const Quote = t.hint(t.struct({ symbol: t.string, size: t.u8 }), { msgpack: { layout: 'array' } });
const HUB = {
  server: {
    Get: { args: [t.string], result: Quote },
    All: { args: [], result: { table: Quote } },
    Put: { args: [{ table: Quote }], uploads: [t.f64] },
  },
  client: { Tick: { args: [t.u8, Quote] }, Ask: { args: [t.u8], result: Quote } },
};

const call = (invocationId, target = 'Get', args = ['A'], type = 1) => ({
  type,
  invocationId,
  target,
  arguments: args,
});
const result = (id, value) => [3, {}, id, 3, value];

function opened(...calls) {
  const protocol = hubProtocol(HUB);
  for (const message of calls) protocol.writeMessage(message);
  return protocol;
}

describe('with no schema', () => {
  const address = { headers: {}, invocationId: 'xyz' };
  const method = { target: 'method', arguments: [42], streamIds: [] };

  // The examples of HubProtocol.md in dotnet/aspnetcore, and the layouts that it gives for the rest.
  it.each([
    ['960180a378797aa66d6574686f64912a90', { type: 1, ...address, ...method }],
    ['960180c0a66d6574686f64912a90', { type: 1, headers: {}, ...method }],
    ['960182a178a179a17aa17ac0a66d6574686f64912a90', { type: 1, headers: { x: 'y', z: 'z' }, ...method }],
    ['960480a378797aa66d6574686f64912a91a131', { type: 4, ...address, ...method, streamIds: ['1'] }],
    ['940280a378797a2a', { type: 2, ...address, item: 42 }],
    ['950380a378797a01a54572726f72', { type: 3, ...address, error: 'Error' }],
    ['940380a378797a02', { type: 3, ...address }],
    ['950380a378797a032a', { type: 3, ...address, result: 42 }],
    ['930580a378797a', { type: 5, ...address }],
    ['9106', { type: 6 }],
    ['9207a378797a', { type: 7, error: 'xyz' }],
    ['9307a378797ac3', { type: 7, error: 'xyz', allowReconnect: true }],
    ['9208cd0572', { type: 8, sequenceId: 1394 }],
    ['9209cf0000000100000000', { type: 9, sequenceId: 2 ** 32 }],
  ])('reads and writes %s', (hex, message) => {
    expect(hubProtocol().parseMessages(frames(hex))).toEqual([message]);
    expect(toHex(hubProtocol().writeMessage(message))).toBe(toHex(frames(hex)));
  });

  it('agrees with the official protocol wherever that is exact', () => {
    const leaf = fc.oneof(fc.integer(), fc.string({ size: 'medium' }), fc.constantFrom(0.1, -0, null, undefined, true));
    const value = fc.oneof(
      leaf,
      fc.array(leaf),
      fc.oneof(fc.int16Array(), fc.float32Array(), fc.uint8ClampedArray()),
      fc.record({ a: leaf, b: fc.uint8Array(), c: fc.constant(new Date(5)) }),
    );
    const invocationId = fc.nat().map(String);
    const message = fc.oneof(
      fc.record({ type: fc.constant(1), invocationId, target: fc.string(), arguments: fc.array(value) }),
      fc.record({ type: fc.constant(2), invocationId, item: value }),
      fc.record({ type: fc.constant(3), invocationId, result: value }),
      fc.constantFrom({ type: 6 }, { type: 7 }, { type: 8, sequenceId: 300 }),
    );
    const [ours, official] = [hubProtocol(), new MessagePackHubProtocol()];
    const agree = fc.property(fc.array(message), (messages) => {
      const written = messages.map((each) => official.writeMessage(each));
      expect(messages.map((each) => toHex(ours.writeMessage(each)))).toEqual(written.map((each) => toHex(each)));
      const { buffer } = concatBytes(written);
      expect(ours.parseMessages(buffer, NullLogger.instance)).toEqual(official.parseMessages(buffer, null));
    });
    fc.assert(agree, { seed: 1, numRuns: 200 });
  });

  it('lets an extension claim a TypedArray', () => {
    const samples = { type: 5, test: (value) => value instanceof Int8Array, encode: (value) => value, decode: String };
    const message = { type: 2, invocationId: '1', item: Int8Array.of(-1) };
    expect(toHex(hubProtocol({ extensions: [samples] }).writeMessage(message))).toBe(toHex(frames('940280a131d405ff')));
  });

  it('keeps 2^53 + 1 and a Map', () => {
    const [hex, item] = ['940280a131' + '8101cf0020000000000001', new Map([[1, 2n ** 53n + 1n]])];
    expect(hubProtocol().parseMessages(frames(hex))[0].item).toEqual(item);
    expect(toHex(hubProtocol().writeMessage({ type: 2, invocationId: '1', item }))).toBe(toHex(frames(hex)));
  });

  it.each([120, 121, 16_374, 16_375, 2 ** 21])('frames an item of %i bytes', (length) => {
    const item = new Uint8Array(length).fill(7);
    const written = hubProtocol().writeMessage({ type: 2, invocationId: '1', item });
    expect(Buffer.compare(new Uint8Array(written), new Uint8Array(frames([2, {}, '1', item])))).toBe(0);
    expect(hubProtocol().parseMessages(written)[0].item).toHaveLength(length);
  });

  it('passes over the types and the items of a later version', () => {
    const input = frames([99, 'new'], [6, 'new'], [2, {}, '1', 5, 'new'], [1, {}, null, 'A', [5], [], []]);
    expect(hubProtocol().parseMessages(input)).toMatchObject([{ type: 6 }, { item: 5 }, { arguments: [5] }]);
  });

  it.each([
    ['80', 'truncated'],
    ['059106', 'truncated'],
    ['ffffffff08', 'malformed'],
    ['00', 'truncated'],
    ['0190', 'malformed'],
    ['0106', 'malformed'],
    ['03920380', 'malformed'],
    ['06940380a13104', 'malformed'],
    ['06940380a13103', 'malformed'],
    ['059106' + '029106', 'malformed'],
    ['09940380a13102' + '029106', 'malformed'],
    ['0a960180c0a154910190' + '05', 'malformed'],
    ['05940280a531' + '029106029106', 'truncated'],
  ])('refuses the broken frame %s', (hex, code) => {
    expect(() => hubProtocol().parseMessages(fromHex(hex))).toThrow(expect.objectContaining({ code }));
  });
});

describe('a value that does not fit', () => {
  it.each([
    ['out of range', result('1', ['A', 300]), /^Get\.result\.size: 300 /],
    ['null', result('1', null), /^Get\.result: .*nil/],
    ['cut short', '950380a1310392a541', /^Get\.result\.symbol: /],
    ['followed by more', '950380a1310392a1410101', /trailing/],
  ])('fails its own call alone when %s', (_, bad, error) => {
    const input = frames(result('0', ['A', 1]), bad, result('2', ['B', 2]));
    expect(opened(call('0'), call('1'), call('2')).parseMessages(input)).toMatchObject([
      { result: { symbol: 'A', size: 1 } },
      { type: 3, invocationId: '1', error: expect.stringMatching(error), result: undefined },
      { result: { symbol: 'B', size: 2 } },
    ]);
  });

  it.each([
    [[1, ['A', -1]], /Tick\.args\[1\]\.size: -1 /],
    [[1], /Tick: expected 2 arguments, found 1/],
  ])('is logged in a call from the server, which still counts as a message', (args, error) => {
    const logged = [];
    const input = frames([1, {}, null, 'Tick', args, []], [1, {}, null, 'TICK', [1, ['A', 2]], ['\u0090']]);
    const messages = opened().parseMessages(input, { log: (...entry) => logged.push(entry) });
    expect(logged).toEqual([[4, expect.stringMatching(error)]]);
    expect(messages).toMatchObject([{ type: 3, invocationId: '' }, { arguments: [1, { symbol: 'A', size: 2 }] }]);
  });

  it('is thrown in a call to the server', () => {
    expect(() => opened(call('0', 'get', [5]))).toThrow(/^get\.args\[0\]: /);
    expect(() => opened(call('0', 'Get', []))).toThrow(/expected 1 argument, found 0/);
    expect(() => opened(call('0', 'Put', [[]]))).toThrow(/expected 1 stream, found 0/);
  });

  it('is no table unless it is a list, or nil', () => {
    const protocol = opened(...['0', '1', '2'].map((id) => call(id, 'All', [])));
    const input = frames(result('0', { symbol: 'A', size: 1 }), result('1', null), result('2', [['A', 1], [5]]));
    expect(protocol.parseMessages(input)).toMatchObject([
      { error: expect.stringMatching(/expected an array of rows/) },
      { result: null },
      { error: expect.stringMatching(/^All\.result\.rows\[1\]\.symbol: /) },
    ]);
  });
});

it('refuses a table with more rows than its list has', () => {
  const input = frames('950380a13003' + '9192a14101' + '9192a14202');
  expect(opened(call('0', 'All', [])).parseMessages(input)[0].error).toMatch(/^All\.result: the list does not end/);
});

describe('ids', () => {
  const reply = (protocol, id) => protocol.parseMessages(frames(result(id, ['A', 1])))[0];
  const typed = { symbol: 'A', size: 1 };

  it('choose the schema, until the call ends or is cancelled', () => {
    const cancel = { type: 5, invocationId: '2' };
    const protocol = opened(call('0'), call('1', 'Other'), call('2', 'Get', ['A'], 4), cancel);
    expect(['0', '0', '1', '2'].map((id) => reply(protocol, id).result)).toEqual([typed, ['A', 1], ['A', 1], ['A', 1]]);
  });

  it('keep their schema for a reply that is sent again after a stateful reconnect', () => {
    const protocol = opened(call('0'));
    reply(protocol, '0');
    protocol.parseMessages(frames([9, 1]));
    expect(reply(protocol, '0').result).toEqual(typed);
  });

  it('are dropped, oldest first and never silently, when calls do not complete', () => {
    const protocol = opened(call('stream', 'Get', ['A'], 4));
    for (let id = 0; id <= MAX_OPEN; id++) protocol.writeMessage(call(String(id)));
    expect(reply(protocol, '0').error).toMatch(/no longer known/);
    expect(reply(protocol, String(MAX_OPEN)).result).toEqual(typed);
    expect(protocol.parseMessages(frames([2, {}, 'stream', ['A', 1]]))[0].item).toEqual(typed);
  });

  it("of the server's calls are kept apart from those of uploads", () => {
    const protocol = opened({ ...call('1', 'Put', [[]]), streamIds: ['0'] });
    protocol.parseMessages(frames([1, {}, '0', 'Ask', [1], []]));
    const written = [
      { type: 2, invocationId: '0', item: 1 },
      { type: 3, invocationId: '0' },
      { type: 3, invocationId: '0', result: typed },
    ].map((message) => protocol.writeMessage(message));
    const expected = frames('940280a130cb3ff0000000000000', [3, {}, '0', 2], result('0', ['A', 1]));
    expect(toHex(concatBytes(written))).toBe(toHex(expected));
  });

  it('may not clash between two connections', () => {
    const protocol = opened(call('0'));
    const builder = new HubConnectionBuilder().withUrl('http://127.0.0.1/hub').withHubProtocol(protocol);
    builder.build();
    builder.build();
    expect(() => protocol.writeMessage(call('0', 'All', []))).toThrow(/once for each connection/);

    const upload = { ...call(undefined, 'Put', [[]]), streamIds: ['1'] };
    protocol.writeMessage(upload);
    expect(() => protocol.writeMessage(upload)).toThrow(/once for each connection/);

    // The other connection disposes of a stream that had this id, and ended long ago.
    protocol.writeMessage({ type: 5, invocationId: '0' });
    expect(reply(protocol, '0').error).toMatch(/once for each connection/);
  });
});

describe('declarations', () => {
  it('take a Table or rows for a table', () => {
    const rows = [{ symbol: 'A', size: 1 }];
    for (const data of [rows, Table.fromRows(Quote, rows)]) {
      const written = opened().writeMessage({ ...call('1', 'Put', [data]), streamIds: ['0'] });
      expect(toHex(written)).toBe(toHex(frames([1, {}, '1', 'Put', [[['A', 1]]], ['0']])));
    }
  });

  it("take a codec, which keeps its own options, and otherwise write an enum's name", () => {
    const Side = t.enum({ Buy: 0, Sell: 1 });
    const protocol = hubProtocol({ server: { Set: { args: [Side, msgpack.codec(Side)] } } });
    expect(toHex(protocol.writeMessage(call('0', 'Set', [1, 1])))).toBe(
      toHex(frames([1, {}, '0', 'Set', ['Sell', 1]])),
    );
  });

  it.each([
    [{ r: 1 }, { result: { Circle: { r: 1 }, Ring: null } }],
    [{ inner: 1, r: 2 }, { result: { Circle: null, Ring: { r: 2, inner: 1 } } }],
    [[1, { r: 2, inner: 1 }], { result: { Circle: null, Ring: { r: 2, inner: 1 } } }],
    [{ r: 1, colour: 2 }, { error: expect.stringMatching(/exactly no member.*in a class, a list or a tuple/) }],
  ])('read the union in %j only if one member has exactly those keys', (value, expected) => {
    const Shape = t.union({ Circle: t.struct({ r: t.u8 }), Ring: t.struct({ r: t.u8, inner: t.u8 }) });
    const protocol = hubProtocol({ server: { Get: { result: Shape } } });
    protocol.writeMessage(call('0'));
    expect(protocol.parseMessages(frames(result('0', value)))).toMatchObject([expected]);
  });

  it.each([
    [{ server: { Get: { results: Quote } } }, /^server\.Get: .*no "results"/],
    [{ server: { Get: { args: t.string } } }, /args must be an array/],
    [{ client: { Tick: { args: [undefined] } } }, /^client\.Tick\.args\[0\]: expected a schema/],
    [{ server: { Get: { result: undefined }, GET: {} } }, /ignores case/],
    [{ framing: 'concatenated' }, /takes no framing option/],
    [{ servers: {} }, /Did you mean server\?/],
    [{ maxdepth: 3 }, /Did you mean maxDepth\?/],
    [{ server: { All: { result: { table: Quote, column: ['size'] } } } }, /Did you mean columns\?/],
  ])('are refused when wrong: %j', (options, message) => {
    expect(() => hubProtocol(options)).toThrow(message);
  });
});
