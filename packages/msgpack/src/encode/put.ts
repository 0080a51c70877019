import { ByteloomError, viewOf, writeUtf8, type WireWriter } from '@byteloom/core/runtime';

// Each `put` function writes the shortest encoding at `at`, where room is already made, and returns where it ends.

/** The most that a number or a head takes. */
export const HEAD_ROOM = 9;
export const TIME_ROOM = 15;

/** For a safe integer. */
export function putInteger(view: DataView, at: number, value: number): number {
  if (value >= -32 && value < 128) {
    view.setInt8(at, value);
    return at + 1;
  }
  const tag = value < 0 ? 0xd0 : 0xcc;
  if (value >= -0x80 && value <= 0xff) {
    view.setUint16(at, (tag << 8) | (value & 0xff));
    return at + 2;
  }
  if (value >= -0x8000 && value <= 0xffff) {
    view.setUint8(at, tag + 1);
    view.setInt16(at + 1, value);
    return at + 3;
  }
  if (value < -0x80000000 || value > 0xffffffff)
    return putWords(view, at, value | 0, Math.floor(value / 2 ** 32), true);
  view.setUint8(at, tag + 2);
  view.setInt32(at + 1, value);
  return at + 5;
}

/** For a 64-bit integer as two signed halves. */
export function putWords(view: DataView, at: number, low: number, high: number, signed: boolean): number {
  if (high === 0) return putInteger(view, at, low >>> 0);
  if (signed && high === -1 && low < 0) return putInteger(view, at, low);
  view.setUint8(at, signed && high < 0 ? 0xd3 : 0xcf);
  view.setInt32(at + 1, high);
  view.setInt32(at + 5, low);
  return at + 9;
}

/** For a bigint that fits `i64` or `u64`. */
export const putBigInt = (view: DataView, at: number, value: bigint): number =>
  putWords(view, at, Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)), value < 0n);

/** `tag` is that of the 16-bit form, which the 32-bit form follows. */
function putLongHead(view: DataView, at: number, length: number, tag: number): number {
  if (length > 0xffffffff) throw new ByteloomError('limit', `MessagePack cannot hold a length of ${length}`);
  view.setUint8(at, length <= 0xffff ? tag : tag + 1);
  if (length <= 0xffff) view.setUint16(at + 1, length);
  else view.setUint32(at + 1, length);
  return at + (length <= 0xffff ? 3 : 5);
}

/** `tag` is that of the 8-bit form. */
function putByteHead(view: DataView, at: number, length: number, tag: number): number {
  if (length > 0xff) return putLongHead(view, at, length, tag + 1);
  view.setUint16(at, (tag << 8) | length);
  return at + 2;
}

function putTag(view: DataView, at: number, tag: number): number {
  view.setUint8(at, tag);
  return at + 1;
}

export type PutHead = (view: DataView, at: number, length: number) => number;

/** Writes the shortest header of an array. */
export const putArrayHead: PutHead = (view, at, count) =>
  count < 16 ? putTag(view, at, 0x90 | count) : putLongHead(view, at, count, 0xdc);

/** Writes the shortest header of a map. */
export const putMapHead: PutHead = (view, at, count) =>
  count < 16 ? putTag(view, at, 0x80 | count) : putLongHead(view, at, count, 0xde);

/** Writes the shortest header of a string of so many bytes. */
export const putTextHead: PutHead = (view, at, length) =>
  length < 32 ? putTag(view, at, 0xa0 | length) : putByteHead(view, at, length, 0xd9);

/** Writes the shortest header of a byte string. */
export const putBinaryHead: PutHead = (view, at, length) => putByteHead(view, at, length, 0xc4);

/** `long` avoids the forms whose tag holds the length. */
export function putExtensionHead(view: DataView, at: number, length: number, type: number, long: boolean): number {
  const power = [1, 2, 4, 8, 16].indexOf(length);
  return putTag(view, power < 0 || long ? putByteHead(view, at, length, 0xc7) : putTag(view, at, 0xd4 + power), type);
}

/** How many bytes `putTextHead` writes. */
export const textHeadSize = (length: number): number =>
  length < 32 ? 1 : length <= 0xff ? 2 : length <= 0xffff ? 3 : 5;

/** Gives text its head. It was written from `start` as if it were ASCII, so a longer head may have to move it. */
export function closeText(bytes: Uint8Array, view: DataView, at: number, start: number, stop: number): number {
  const length = stop - start;
  const wanted = at + textHeadSize(length);
  if (wanted !== start) bytes.copyWithin(wanted, start, stop);
  return putTextHead(view, at, length) + length;
}

export function putText(bytes: Uint8Array, view: DataView, at: number, text: string): number {
  const start = at + textHeadSize(text.length);
  const stop = writeUtf8(bytes, start, text);
  if (stop - at > 32) return closeText(bytes, view, at, start, stop);
  bytes[at] = 0xa0 | (stop - start);
  return stop;
}

export function putTime(view: DataView, at: number, seconds: number, nanoseconds: number): number {
  const high = Math.floor(seconds / 2 ** 32);
  if (high === 0 && nanoseconds === 0) {
    view.setUint16(at, 0xd6ff);
    view.setUint32(at + 2, seconds);
    return at + 6;
  }
  if (high >= 0 && high < 4) {
    view.setUint16(at, 0xd7ff);
    view.setInt32(at + 2, (nanoseconds << 2) | high);
    view.setUint32(at + 6, seconds);
    return at + 10;
  }
  view.setUint32(at, 0xc70cff00);
  view.setUint32(at + 3, nanoseconds);
  view.setInt32(at + 7, high);
  view.setUint32(at + 11, seconds);
  return at + 15;
}

export function writeHead(writer: WireWriter, put: PutHead, length: number): void {
  writer.reserve(HEAD_ROOM);
  writer.position = put(writer.view, writer.position, length);
}

export function writeText(writer: WireWriter, text: string): void {
  writer.reserve(HEAD_ROOM + 3 * text.length);
  writer.position = putText(writer.data, writer.view, writer.position, text);
}

export function writeBinary(writer: WireWriter, bytes: Uint8Array): void {
  writeHead(writer, putBinaryHead, bytes.length);
  writer.bytes(bytes);
}

export function writeInteger(writer: WireWriter, value: number | bigint): void {
  writer.reserve(HEAD_ROOM);
  const { view, position } = writer;
  writer.position = typeof value === 'number' ? putInteger(view, position, value) : putBigInt(view, position, value);
}

export function writeTime(writer: WireWriter, seconds: number, nanoseconds: number): void {
  writer.reserve(TIME_ROOM);
  writer.position = putTime(writer.view, writer.position, seconds, nanoseconds);
}

export function headBytes(put: PutHead, length: number): Uint8Array {
  const bytes = new Uint8Array(HEAD_ROOM);
  return bytes.slice(0, put(viewOf(bytes), 0, length));
}

export function keyBytes(key: string | number): Uint8Array {
  if (typeof key === 'number') return headBytes(putInteger, key);
  const bytes = new Uint8Array(HEAD_ROOM + 3 * key.length);
  return bytes.slice(0, putText(bytes, viewOf(bytes), 0, key));
}
