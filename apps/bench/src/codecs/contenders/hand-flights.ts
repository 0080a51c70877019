// What a programmer would write for one known record and one known producer: no checks, and keys are skipped unread.
import type { Table } from '@byteloom/core';
import { numberColumns, type Columns } from '../columns.js';
import type { Operations } from '../contract.js';
import type { Flight } from '../data.js';

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function columnsOf(table: Table) {
  const flights = table as unknown as Table<typeof Flight>;
  return [flights.column('delay').values, flights.column('distance').values, flights.column('time').values] as const;
}

const allocate = (count: number) => [new Int16Array(count), new Uint16Array(count), new Float64Array(count)] as const;

export function readStructs({ buffer, byteOffset, length }: Uint8Array): Columns {
  const count = length / 16;
  const [shorts, doubles] = [
    new Int16Array(buffer, byteOffset, count * 8),
    new Float64Array(buffer, byteOffset, count * 2),
  ];
  const [delay, distance, time] = allocate(count);
  for (let i = 0; i < count; i++) {
    delay[i] = shorts[i * 8]!;
    distance[i] = shorts[i * 8 + 1]!;
    time[i] = doubles[i * 2 + 1]!;
  }
  return numberColumns(delay, distance, time);
}

function writeStructs(table: Table): Uint8Array {
  const [delay, distance, time] = columnsOf(table);
  const doubles = new Float64Array(time.length * 2);
  const shorts = new Int16Array(doubles.buffer);
  for (let i = 0; i < time.length; i++) {
    shorts[i * 8] = delay[i]!;
    shorts[i * 8 + 1] = distance[i]!;
    doubles[i * 2 + 1] = time[i]!;
  }
  return new Uint8Array(doubles.buffer);
}

function readMsgpack(bytes: Uint8Array): Columns {
  const view = viewOf(bytes);
  const count = bytes[0] === 0xdc ? view.getUint16(1) : view.getUint32(1);
  const [delay, distance, time] = allocate(count);
  for (let i = 0, at = bytes[0] === 0xdc ? 3 : 5; i < count; i++) {
    let tag = bytes[(at += 8) - 1]!;
    if (tag < 0x80 || tag >= 0xe0) delay[i] = (tag << 24) >> 24;
    else if (tag === 0xcc) delay[i] = bytes[at++]!;
    else if (tag === 0xd0) delay[i] = view.getInt8(at++);
    else delay[i] = view.getInt16((at += 2) - 2);
    tag = bytes[(at += 10) - 1]!;
    distance[i] = tag < 0x80 ? tag : tag === 0xcc ? bytes[at++]! : view.getUint16((at += 2) - 2);
    tag = bytes[(at += 6) - 1]!;
    time[i] = tag < 0x80 ? tag : view.getFloat64((at += 8) - 8);
  }
  return numberColumns(delay, distance, time);
}

function writeMsgpackInteger(view: DataView, at: number, value: number): number {
  if (value >= -32 && value < 128) return (view.setInt8(at, value), at + 1);
  if (value >= -128 && value < 256) return (view.setUint16(at, (value < 0 ? 0xd000 : 0xcc00) | (value & 255)), at + 2);
  view.setUint8(at, value < 0 ? 0xd1 : 0xcd);
  view.setInt16(at + 1, value);
  return at + 3;
}

// The writers keep their scratch memory between calls, as the libraries do.
let scratch = new Uint8Array(0);
const reserve = (size: number) => viewOf(scratch.length < size ? (scratch = new Uint8Array(size)) : scratch);

function writeMsgpack(table: Table): Uint8Array {
  const [delay, distance, time] = columnsOf(table);
  const view = reserve(5 + time.length * 36);
  view.setUint8(0, 0xdd);
  view.setUint32(1, time.length);
  let at = 5;
  for (let i = 0; i < time.length; i++) {
    view.setUint32(at, 0x83a56465); // a map of three, "de"
    view.setUint32(at + 4, 0x6c617900); // "lay"
    at = writeMsgpackInteger(view, at + 7, delay[i]!);
    view.setUint32(at, 0xa8646973); // "dis"
    view.setUint32(at + 4, 0x74616e63); // "tanc"
    view.setUint8(at + 8, 0x65); // "e"
    at = writeMsgpackInteger(view, at + 9, distance[i]!);
    view.setUint32(at, 0xa474696d); // "tim"
    view.setUint16(at + 4, 0x65cb); // "e", a double
    view.setFloat64(at + 6, time[i]!);
    at += 14;
  }
  return scratch.slice(0, at);
}

function readProtobuf(bytes: Uint8Array): Columns {
  const view = viewOf(bytes);
  let count = 0;
  for (let at = 0; at < bytes.length; at += 2 + bytes[at + 1]!) count++;
  const [delay, distance, time] = allocate(count);
  for (let i = 0, at = 0; i < count; i++) {
    const end = at + 2 + bytes[at + 1]!;
    for (at += 2; at < end;) {
      const tag = bytes[at++];
      if (tag === 0x19) {
        time[i] = view.getFloat64((at += 8) - 8, true);
        continue;
      }
      let value = bytes[at++]!;
      if (value > 127) value = (value & 127) | (bytes[at++]! << 7);
      if (tag === 0x08) delay[i] = (value >>> 1) ^ -(value & 1);
      else distance[i] = value;
    }
  }
  return numberColumns(delay, distance, time);
}

function writeProtobufInteger(view: DataView, at: number, tag: number, value: number): number {
  if (value === 0) return at;
  view.setUint16(at, (tag << 8) | (value < 128 ? value : (value & 127) | 128));
  return value < 128 ? at + 2 : (view.setUint8(at + 2, value >> 7), at + 3);
}

function writeProtobuf(table: Table): Uint8Array {
  const [delay, distance, time] = columnsOf(table);
  const view = reserve(time.length * 17);
  let at = 0;
  for (let i = 0; i < time.length; i++) {
    const start = at;
    at = writeProtobufInteger(view, at + 2, 0x08, (delay[i]! << 1) ^ (delay[i]! >> 31));
    at = writeProtobufInteger(view, at, 0x10, distance[i]!);
    if (time[i] !== 0) {
      view.setUint8(at, 0x19);
      view.setFloat64((at += 9) - 8, time[i]!, true);
    }
    view.setUint16(start, 0x0a00 | (at - start - 2));
  }
  return scratch.slice(0, at);
}

export const csharp = (): Operations => ({ toTable: readStructs, fromTable: writeStructs });
export const msgpack = (): Operations => ({ toTable: readMsgpack, fromTable: writeMsgpack });
export const protobuf = (): Operations => ({ toTable: readProtobuf, fromTable: writeProtobuf });
