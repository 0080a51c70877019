import { decodeMessages, encodeMessages, t, Table } from '@byteloom/core';
import { json } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import { describe, expect, it } from 'vitest';
import { rowAt, rowsUpTo } from './support.js';

const fault = (code, more = {}) => expect.objectContaining({ name: 'ByteloomError', code, ...more });

const Row = t.struct({ id: t.i32, note: t.string, stops: t.list(t.struct({ name: t.string, minutes: t.i16 })) });
const rowOf = (id, note?) => (({ id, note, stops }) => ({ id, note, stops }))(rowAt(id, note));

describe.each([
  ['msgpack', msgpack.codec(Row)],
  ['protobuf', protobuf.codec(Row)],
  ['protobuf, compiled at the start', protobuf.codec(Row, { eager: true })],
  ['json', json.codec(Row)],
])('%s', (_, codec) => {
  it('reads many messages of very different sizes, from an array or an iterator', () => {
    const rows = rowsUpTo(5000, (id) => rowOf(id, id % 1500 === 9 ? 'é'.repeat(20 * id) : undefined));
    const messages = encodeMessages(codec, Table.fromRows(Row, rows), { pooled: true });
    for (const source of [messages, messages.values()]) expect(decodeMessages(codec, source).toRows()).toEqual(rows);
  });

  it('never completes a message with the bytes of its neighbours', () => {
    const whole = codec.encode(rowOf(2));
    const heard = [];
    const onError = (error, index) => heard.push([error.code, index]);
    const table = decodeMessages(codec, [whole, whole.subarray(0, -1), whole], { onError });
    expect([table.toRows(), heard]).toEqual([[rowOf(2), rowOf(2)], [['truncated', 1]]]);
  });

  it('takes any kind of buffer', () => {
    const bytes = codec.encode(rowOf(1));
    const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
    shared.set(bytes);
    const messages = [bytes.buffer, Buffer.from(bytes), new DataView(bytes.buffer), shared, shared.buffer];
    expect(decodeMessages(codec, messages).toRows()).toEqual(messages.map(() => rowOf(1)));
  });

  it('can be used again from onError and from an iterator', () => {
    const [one, two] = [1, 2].map((id) => codec.encode(rowOf(id)));
    const again = () => expect(decodeMessages(codec, [two]).toRows()).toEqual([rowOf(2)]);
    const messages = (function* () {
      yield* [one, null, one];
      again();
      yield one;
    })();
    expect(decodeMessages(codec, messages, { onError: again }).toRows()).toEqual([rowOf(1), rowOf(1), rowOf(1)]);
  });
});

const codec = msgpack.codec(Row);
const sound = codec.encode(rowOf(1));

it('names the message, the field and the byte of a fault', () => {
  const narrow = msgpack.codec(t.struct({ n: t.u8 }));
  const messages = [Uint8Array.of(0x81, 0xa1, 0x6e, 1), Uint8Array.of(0x81, 0xa1, 0x6e, 0xff)];
  expect(() => decodeMessages(narrow, messages)).toThrow(fault('range', { path: 'messages[1].n', offset: 3 }));
  expect(() => encodeMessages(narrow, [{ n: 1 }, { n: -1 }])).toThrow(fault('range', { path: 'rows[1].n' }));
});

it('takes a tombstone for a bad message, or for a null row where the schema has those', () => {
  expect(() => decodeMessages(codec, [sound, null])).toThrow(/^messages\[1\]: .*tombstone/);
  expect(decodeMessages(codec, [undefined, sound], { onError() {} }).toRows()).toEqual([rowOf(1)]);
  expect(decodeMessages(msgpack.codec(t.nullable(Row)), [null, sound]).toRows()).toEqual([null, rowOf(1)]);
});

it('reads an empty protobuf message as a row, but not a detached one', () => {
  const [ids, gone] = [protobuf.codec(t.struct({ id: t.i32 })), Uint8Array.of(8, 1)];
  structuredClone(gone.buffer, { transfer: [gone.buffer] });
  expect(decodeMessages(ids, [new Uint8Array()]).toRows()).toEqual([{ id: 0 }]);
  expect(() => decodeMessages(ids, [gone])).toThrow(fault('detached', { path: 'messages[0]' }));
});

it('reads rows that are not records, and members of a union', () => {
  const numbers = json.codec(t.i32);
  expect(decodeMessages(numbers, encodeMessages(numbers, [1234, 5])).toRows()).toEqual([1234, 5]);
  const union = msgpack.codec(t.union({ A: t.i32, B: t.string }));
  const table = decodeMessages(union, encodeMessages(union, [{ A: 1 }, { B: 'b' }]), { columns: ['B'] });
  expect(table.toRows()).toEqual([{ B: null }, { B: 'b' }]);
});

it('reads JSON in any encoding that decode reads', () => {
  const messages = [Buffer.from('\ufeff{"n":1}', 'utf16le'), Buffer.from('\ufeff {"n":2}\n')];
  expect(decodeMessages(json.codec(t.struct({ n: t.u8 })), messages).toRows()).toEqual([{ n: 1 }, { n: 2 }]);
});

it("goes through a wrapper's calls, and locates whatever they throw", () => {
  const wrapper = {
    schema: t.struct({ n: t.u8 }),
    encode: (row) => Buffer.from(JSON.stringify(row)),
    decode: (bytes) => JSON.parse(Buffer.from(bytes).toString()),
  };
  const messages = [...encodeMessages(wrapper, [{ n: 1 }, { n: 256 }]), Buffer.from('{')];
  const heard = [];
  expect(decodeMessages(wrapper, messages, { onError: (error) => heard.push(error) }).toRows()).toEqual([{ n: 1 }]);
  expect(heard).toEqual([
    fault('range', { path: 'messages[1].n' }),
    fault('malformed', { path: 'messages[2]', cause: expect.any(SyntaxError) }),
  ]);
  const doubling = { ...codec, decode: (bytes) => ({ ...codec.decode(bytes), id: 2 }) };
  expect(decodeMessages(doubling, [sound]).get(0).id).toBe(2);
});

it('stops, and closes the iterator, at what onError throws', () => {
  let closed = false;
  function* messages() {
    try {
      yield* [sound, 'text', sound];
    } finally {
      closed = true;
    }
  }
  const onError = (error) => {
    throw new Error(error.code);
  };
  expect(() => decodeMessages(codec, messages(), { onError })).toThrow(/^argument$/);
  expect(closed).toBe(true);
});

it('suggests the indexes for an envelope that has them', () => {
  const each = protobuf.codec(Row);
  for (const indexes of [[0], [1], [1, 0]]) {
    const messages = encodeMessages(each, [rowOf(1)], { envelope: { schemaId: 1, indexes } });
    expect(() => decodeMessages(each, messages, { envelope: { schemaId: 1 } })).toThrow('its envelope has indexes');
  }
});

it("suggests Confluent's envelope for a message that starts with one", () => {
  for (const each of [codec, protobuf.codec(Row)]) {
    const messages = encodeMessages(each, [rowOf(1)], { envelope: { schemaId: 1 } });
    expect(() => decodeMessages(each, messages)).toThrow('envelope option');
  }
});

it.each([
  [() => decodeMessages(codec, sound), 'decodeTable'],
  [() => decodeMessages(codec, (async function* () {})()), 'Gather'],
  [() => decodeMessages(msgpack, [sound]), 'format.codec'],
  [() => decodeMessages(codec, [], { onerror() {} }), 'onError?'],
  [() => decodeMessages(codec, [], { onError: true }), 'must be a function'],
  [() => decodeMessages(codec, [], { columns: ['nope'], onError() {} }), 'no column'],
  [() => encodeMessages(codec, rowOf(1)), 'array of rows'],
])('explains mistake %#', (call, text) => expect(call).toThrow(text));
