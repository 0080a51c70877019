// The worker's side of `pool.decodeTable` and `pool.decodeStream`.
import { ByteloomError, type Allocator, type Codec, type Column, type Table } from '@byteloom/core';
import { describe, PartReader, readUtf8, rowColumn, sharedBuffer } from '@byteloom/core/plugin';
import { pack } from '../messages/envelope.js';
import { packError } from '../messages/errors.js';
import type { TaskModule } from '../task/module.js';
import {
  OVERLAP,
  type Head,
  type Requests,
  type StreamAnswer,
  type StreamCommand,
  type DecodeTarget,
} from './requests.js';

/** Hands out the rest of the buffer after `input`, and new buffers when that is used up. */
function roomAfter({ buffer, byteOffset, byteLength }: Uint8Array): Allocator {
  let end = byteOffset + byteLength;
  return (size) => {
    const start = Math.ceil(end / 8) * 8;
    if (start + size > buffer.byteLength) return new Uint8Array(sharedBuffer(size));
    end = start + size;
    return new Uint8Array(buffer, start, size);
  };
}

const CLONEABLE: unknown[] = [null, Object.prototype, Array.prototype, Map.prototype, Set.prototype, Date.prototype];

/** Cloning would silently turn an instance of a class, such as an extension handler returns, into a plain object. */
function checkValue(value: unknown): void {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
  if (!CLONEABLE.includes(Object.getPrototypeOf(value))) {
    const problem = `a column holds an instance of ${describe(value.constructor?.name)}, which cannot leave its thread`;
    const advice = "Use the codec's own call, or leave the field out with `columns`.";
    throw new ByteloomError('unsupported', problem, { advice });
  }
  for (const item of value instanceof Map || value instanceof Set ? value : Object.values(value)) checkValue(item);
}

function checkColumn({ values, children }: Column): void {
  if (Array.isArray(values)) checkValue(values);
  children.forEach(checkColumn);
}

function sendable(table: Table): Table {
  checkColumn(rowColumn(table));
  return table;
}

/** The reader of the call that this thread last worked for. */
let latest: { id: number; reader: PartReader } | undefined;

function handlersFor(codec: Codec, id: number, { columns }: DecodeTarget): Requests {
  function open([bytes, ended]: Head): PartReader | false | undefined {
    if (latest?.id === id) return latest.reader;
    const reader = PartReader.open(codec, bytes, ended, columns);
    if (reader) latest = { id, reader };
    return reader;
  }

  return {
    open(head) {
      const reader = open(head);
      return reader && reader.first;
    },

    guessed(head, bytes, base, start, last) {
      const reader = open(head) as PartReader;
      const cutAt = (at: number) => reader.guess(bytes.subarray(at, at + OVERLAP), base + at);
      const from = start ?? cutAt(0);
      const to = last ? base + bytes.length : cutAt(bytes.length - OVERLAP);
      if (from === undefined || to === undefined || from > to) return undefined;
      const rows = reader.readGuessed(bytes.subarray(from - base, to - base), from, roomAfter(bytes));
      if (!rows) return undefined;
      const lines = reader.lineBreaks(bytes.subarray(from - base), rows.end - from);
      return { start: from, end: rows.end, lines, table: sendable(rows.table) };
    },

    exact(head, bytes, place, ended) {
      const tables = [];
      try {
        const reader = open(head) as PartReader;
        for (const table of reader.readExactly(bytes, place, ended, roomAfter(bytes))) tables.push(sendable(table));
        return { tables, place };
      } catch (error) {
        return { tables, place, thrown: packError(error) };
      }
    },

    table: (bytes) => sendable(codec.decodeTable(bytes, { columns, shared: true })),

    async stream(port, batchRows) {
      let stopped = false;
      let onCommand: ((command: StreamCommand) => void) | undefined;
      port.onmessage = ({ data }) => {
        stopped = data === 'stop';
        onCommand?.(data);
      };
      function ask(answer: StreamAnswer): Promise<StreamCommand> | 'stop' {
        if (stopped) return 'stop';
        port.postMessage(answer);
        return new Promise((resolve) => (onCommand = resolve));
      }
      async function* chunks(): AsyncGenerator<Uint8Array> {
        for (let command = await ask('chunk'); typeof command !== 'string'; command = await ask('chunk')) yield command;
      }
      try {
        for await (const table of codec.decodeStream(chunks(), { columns, batchRows, shared: true })) {
          if ((await ask(pack(sendable(table)))) === 'stop') break;
        }
      } finally {
        port.close();
      }
    },
  };
}

/** The built-in task, for the codecs of a module. */
export const decodeTask =
  (module: TaskModule) =>
  (id: number, json: Uint8Array, kind: keyof Requests, ...request: unknown[]): unknown => {
    const target: DecodeTarget = JSON.parse(readUtf8(json));
    return Reflect.apply(handlersFor(module.codec(target.codec), id, target)[kind], undefined, request);
  };
