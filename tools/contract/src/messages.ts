// What `decodeMessages` and `encodeMessages` must do for any codec.
import { decodeMessages, encodeMessages, Table, type ByteloomError, type Codec, type Schema } from '@byteloom/core';
import { SHARE } from '@byteloom/core/plugin';
import { expect } from 'vitest';
import { comparable, embed, outcome } from './support.js';

export interface MessageCase {
  schema: Schema;
  rows: unknown[];
  /** A fast codec, and the plain one. */
  codecs: Codec[];
}

/** The rows and all the memory, so that what lies under a null or behind the last row counts too. */
const contentOf = (table: Table) => comparable([table.toRows(), table[SHARE]().memory]);

const unshared = (table: Table) =>
  table[SHARE]().memory.filter(({ buffer }) => buffer instanceof ArrayBuffer && buffer.byteLength);

/** The messages in one buffer that is overwritten for the next, as a socket may give them. */
function* reusing(messages: Uint8Array[]): Generator<DataView> {
  const buffer = new Uint8Array(Math.max(...messages.map(({ length }) => length)));
  for (const message of messages) {
    buffer.fill(0xc1).set(message);
    yield new DataView(buffer.buffer, 0, message.length);
  }
}

export function expectMessagesRoundTrip({ schema, rows, codecs }: MessageCase, pick: () => boolean): void {
  const messages = rows.map((row) => codecs[1]!.encode(row));
  const whole = Table.fromRows(schema, rows);
  const columns = whole.columnNames.filter(pick).reverse();
  const envelope = { schemaId: 7, indexes: [2, 0] };
  for (const codec of codecs) {
    for (const source of [rows, whole]) expect(encodeMessages(codec, source)).toEqual(messages);
    const enveloped = encodeMessages(codec, whole, { envelope });
    for (const bytes of [...encodeMessages(codec, whole), ...enveloped]) {
      expect(bytes.buffer.byteLength).toBe(bytes.length);
    }
    const tables = [
      decodeMessages(codec, messages.map(embed)),
      decodeMessages(codec, reusing(messages)),
      decodeMessages(codec, enveloped, { envelope }),
    ];
    for (const table of tables) expect(contentOf(table)).toEqual(contentOf(whole));

    const chosen = decodeMessages(codec, messages, { columns, shared: true });
    expect(chosen.columnNames).toEqual(columns);
    expect(comparable(chosen.toRows())).toEqual(comparable(whole.select(columns).toRows()));
    // Only columns of JavaScript values cannot be shared.
    expect(unshared(chosen)).toEqual(unshared(Table.concat([whole.select(columns)], { shared: true })));
  }
}

/** Sound and damaged messages take turns, and each must fare as it does in `decode`. */
export function expectBadMessagesLeftOut(
  { schema, rows, codecs }: MessageCase,
  damages: ((bytes: Uint8Array) => Uint8Array)[],
): void {
  const plain = codecs[1]!;
  const messages = damages.flatMap((damage, k) => {
    const whole = plain.encode(rows[k % rows.length]);
    return [whole, damage(whole)];
  });
  const kept: unknown[] = [];
  const sound: Uint8Array[] = [];
  const faults: unknown[] = [];
  messages.forEach((message, index) => {
    try {
      kept.push(plain.decode(message));
      sound.push(message);
    } catch (error) {
      const { code, offset } = error as ByteloomError;
      faults.push({ index, code, offset, path: expect.stringContaining(`messages[${index}]`) });
    }
  });
  const columns = Table.fromRows(schema, []).columnNames.slice(-1);
  const [fast, slow] = codecs.map((codec) => {
    const heard: unknown[] = [];
    const onError = ({ code, offset, path }: ByteloomError, index: number) => heard.push({ index, code, offset, path });
    const table = decodeMessages(codec, messages, { onError });
    expect(heard).toEqual(faults);
    expect(comparable(table.toRows())).toEqual(comparable(kept));
    // Not against the other path's memory: only generated code keeps the payload of a NaN.
    expect(contentOf(table)).toEqual(contentOf(decodeMessages(codec, sound)));
    // Damage to a column that is not chosen may go unseen.
    const chosen = decodeMessages(codec, messages, { columns, onError() {} });
    return [comparable(chosen.toRows()), outcome(() => decodeMessages(codec, messages).length)];
  });
  expect(fast).toEqual(slow);
}
