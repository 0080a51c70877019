import { outcome, recordSchemas, valuesOf } from '@byteloom/contract/data';
import { concatBytes, t, Table, toHex } from '@byteloom/core';
import { msgpack } from '@byteloom/msgpack';
import { hubProtocol } from '@byteloom/msgpack/signalr';
import fc from 'fast-check';
import { isDeepStrictEqual } from 'node:util';
import { compress } from './lz4.js';
import { mutateBytes, pick } from './mutate.js';
import { MUTATIONS, type Target } from './target.js';

const any = msgpack.codec(t.any);
const schemas = recordSchemas();

/** An array of `head` and then of values that are already encoded, after its length. */
function frame(head: unknown[], ...values: Uint8Array[]): Uint8Array {
  const tag = Uint8Array.of(0x90 + head.length + values.length);
  return framed(concatBytes([tag, ...head.map((item) => any.encode(item)), ...values]));
}

function framed(body: Uint8Array): Uint8Array {
  const prefix: number[] = [];
  for (let left = body.length; left > 0; left >>= 7) prefix.push(left > 0x7f ? left | 0x80 : left);
  return concatBytes([Uint8Array.from(prefix), body]);
}

/** The frames of SignalR's hub protocol. A fault in a value must never cost the message after it. */
export const signalr: Target = (random, show) => {
  const seed = random(2 ** 31);
  const schema = fc.sample(schemas, { seed, numRuns: 1 })[0]!;
  const rows = fc.sample(valuesOf(schema), { seed, numRuns: 1 + random(3) });
  const codec = msgpack.codec(schema);
  const wrap = (bytes: Uint8Array) => (random(3) ? bytes : compress(bytes, random));
  const [value, table] = [wrap(codec.encode(rows[0])), wrap(codec.encodeTable(rows))];
  const server = {
    Row: { result: schema },
    Table: { result: { table: schema } },
    Union: { result: t.union({ Row: schema, Text: t.string }) },
  };
  const targets = [...Object.keys(server), 'Undeclared'];
  const client = { Tick: { args: [schema, { table: schema }] } };

  const protocols = [true, false].map((generate) => hubProtocol({ server, client, generate }));
  function parse(bytes: Uint8Array) {
    const [fast, plain] = protocols.map((protocol) => {
      for (const target of targets) protocol.writeMessage({ type: 1, invocationId: target, target, arguments: [] });
      const rowsOf = (each: unknown) => (each instanceof Table ? each.toRows() : each);
      return outcome(() => protocol.parseMessages(bytes).map((message) => Object.values(message).flat().map(rowsOf)));
    });
    if (!isDeepStrictEqual(fast, plain)) throw new Error('the generated and the plain path disagree');
  }

  const replies = (bytes: Uint8Array, id: string) => [frame([3, {}, id, 3], bytes), frame([2, { a: 'b' }, id], bytes)];
  const valid = [
    ...targets.flatMap((id) => replies(id === 'Table' ? table : value, id)),
    frame([1, {}, '1', 'Tick'], concatBytes([Uint8Array.of(0x92), value, table]), any.encode([])),
    ...[[3, {}, 'Row', 1, 'failed'], [5, {}, '1'], [6], [7, null, true], [8, 300], [9, 1]].map((head) => frame(head)),
  ];
  for (let round = 0; round < MUTATIONS; round++) {
    const whole = mutateBytes(concatBytes([pick(random, valid), pick(random, valid)]), random);
    show(() => toHex(whole));
    parse(whole);

    const damaged = mutateBytes(pick(random, [value, table]), random);
    if (damaged.length === 0) continue;
    const bytes = concatBytes([pick(random, replies(damaged, pick(random, targets))), frame([6])]);
    show(() => toHex(bytes));
    parse(bytes);
    for (const target of targets) protocols[0]!.writeMessage({ type: 1, invocationId: target, target, arguments: [] });
    const [reply, next] = protocols[0]!.parseMessages(bytes);
    if (next?.type !== 6) throw new Error('a bad value cost the next message');
    // Only our own errors get a path, so any other is a crash that the protocol caught.
    if (reply?.type === 3 && reply.error && !/^(\w+\.)?result\b/.test(reply.error)) throw new Error(reply.error);
  }
};
