// hyparquet trusts the sizes that a file declares: a wrong one can exhaust the heap or loop for minutes. These walk the
// sizes alone, before it decodes anything. Reading past the end throws the DataView's RangeError.
import { ByteloomError } from '@byteloom/core';
import type { DataReader } from 'hyparquet';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { readVarInt } from 'hyparquet/src/thrift.js';

const THRIFT = { TRUE: 1, FALSE: 2, BYTE: 3, I16: 4, I64: 6, DOUBLE: 7, BINARY: 8, LIST: 9, STRUCT: 12 };
const MAX_THRIFT_DEPTH = 32;
const MAX_VARINT_BYTES = 10;
/** hyparquet unpacks through 32 bits, of which up to 8 may be spent. */
const MAX_BIT_WIDTH = 24;
/** More values than any writer pads its last run with. */
const MAX_PADDING = 2 ** 12;

export const unsupported = (what: string): ByteloomError =>
  new ByteloomError('unsupported', `the column uses ${what}`, { advice: 'Rewrite the file with default encodings.' });

export function need(condition: boolean, problem: string): void {
  if (!condition) throw new Error(problem);
}

function skip(reader: DataReader, size: number): void {
  need(size >= 0 && (reader.offset += size) <= reader.view.byteLength, 'a length runs past the end');
}

function varint(reader: DataReader): number {
  const start = reader.offset;
  const value = readVarInt(reader);
  need(reader.offset - start <= MAX_VARINT_BYTES, 'a number is too long');
  return value;
}

function skipThrift(reader: DataReader, type: number, depth: number): void {
  const byte = () => reader.view.getUint8(reader.offset++);
  need(depth < MAX_THRIFT_DEPTH, 'it is nested too deeply');
  if (type === THRIFT.STRUCT) {
    for (let field = byte(); (field & 15) !== 0; field = byte()) {
      if (field >> 4 === 0) varint(reader);
      if ((field & 15) > THRIFT.FALSE) skipThrift(reader, field & 15, depth + 1);
    }
  } else if (type === THRIFT.LIST) {
    const head = byte();
    const count = head >> 4 === 15 ? varint(reader) : head >> 4;
    for (let i = 0; i < count; i++) skipThrift(reader, head & 15, depth + 1);
  } else if (type >= THRIFT.I16 && type <= THRIFT.I64) varint(reader);
  else if (type === THRIFT.BINARY) skip(reader, varint(reader));
  else if (type === THRIFT.DOUBLE) skip(reader, 8);
  else if (type >= THRIFT.TRUE && type <= THRIFT.BYTE) skip(reader, 1);
  else need(false, `there is no field type ${type}`);
}

/** Checks that every list and text of a Thrift struct lies within the bytes. */
export const checkThrift = (reader: DataReader): void => skipThrift({ ...reader }, THRIFT.STRUCT, 0);

/** Checks that the runs of a hybrid encoding hold `count` values within their bytes, and no endless run. */
export function checkRuns(view: DataView, bitWidth: number, count: number): void {
  if (bitWidth > MAX_BIT_WIDTH) throw unsupported(`dictionary indices of ${bitWidth} bits`);
  const reader = { view, offset: 0 };
  for (let left = count; left > 0;) {
    const header = varint(reader);
    const isPacked = (header & 1) === 1;
    const length = (header >>> 1) * (isPacked ? 8 : 1);
    need(isPacked ? length > 0 && length <= left + MAX_PADDING : length <= left, 'a run has a wrong length');
    skip(reader, isPacked ? (length / 8) * bitWidth : Math.ceil(bitWidth / 8));
    left -= length;
  }
}

/** Checks that `count` delta-encoded integers lie within the bytes, and returns where the first is. */
export function checkDeltas({ view, offset }: DataReader, count: number): number {
  const reader = { view, offset };
  const [blockSize, miniblocks, total] = [varint(reader), varint(reader), varint(reader)];
  const size = blockSize / miniblocks;
  need(miniblocks > 0 && size > 0 && size % 8 === 0 && total === count, 'its deltas have a wrong header');
  const first = reader.offset;
  varint(reader);
  for (let left = count - 1; left > 0;) {
    varint(reader);
    const widths = reader.offset;
    skip(reader, miniblocks);
    for (let k = 0; k < miniblocks && left > 0; k++, left -= size) {
      need(view.getUint8(widths + k) <= 64, 'a delta is wider than 64 bits');
      reader.offset += (size / 8) * view.getUint8(widths + k);
    }
  }
  return first;
}

/** The bytes of `count` arrays that each start with a prefix of the one before, or with `hasPrefixes` off do not. */
export function deltaBytes(view: DataView, count: number, hasPrefixes: boolean): number {
  const reader = { view, offset: 0 };
  const [prefixes, suffixes] = [new Int32Array(count), new Int32Array(count)];
  for (const lengths of hasPrefixes ? [prefixes, suffixes] : [suffixes]) {
    checkDeltas(reader, count);
    deltaBinaryUnpack(reader, count, lengths);
  }
  let size = 0;
  for (let i = 0, last = 0; i < count; i++) {
    need(prefixes[i]! >>> 0 <= last, 'a prefix is longer than the value before');
    skip(reader, suffixes[i]!);
    size += last = prefixes[i]! + suffixes[i]!;
  }
  return size;
}

/** Checks that a Snappy block expands to exactly `size` bytes. */
export function checkSnappy(view: DataView, size: number): void {
  const reader = { view, offset: 0 };
  let left = varint(reader);
  need(left === size, 'its Snappy data has another size');
  let at = reader.offset;
  while (at < view.byteLength) {
    const tag = view.getUint8(at++);
    const kind = tag & 3;
    let length = kind === 1 ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
    if (kind === 0 && length > 60) {
      const bytes = length - 60;
      length = (view.getUint32(at, true) % 2 ** (8 * bytes)) + 1;
      at += bytes;
    }
    at += kind === 0 ? length : kind === 3 ? 4 : kind;
    left -= length;
  }
  need(left === 0 && at === view.byteLength, 'its Snappy data has another size');
}
