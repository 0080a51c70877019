// A page's levels and values. hyparquet decodes them, but for byte arrays, of which it makes one object each.
import { ByteloomError, concatBytes, type TypedArray } from '@byteloom/core';
import { viewOf } from '@byteloom/core/plugin';
import type { DataReader, Encoding, SchemaElement } from 'hyparquet';
import { alpDecode } from 'hyparquet/src/alp.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { byteStreamSplit, readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { readZigZagBigInt } from 'hyparquet/src/thrift.js';
import type { Budget } from '../errors.js';
import { widthOf } from '../types.js';
import { copyBytes, fixedValues, type Values } from '../values.js';
import { checkDeltas, checkRuns } from './guards.js';

/** hyparquet unpacks through 32 bits, of which up to 8 may be spent. */
const MAX_BIT_WIDTH = 24;
/** Where an ALP page gives its count. */
const ALP_COUNT = 3;

const tooShort = () => new Error('it has fewer bytes than its values need');

export const unsupported = (what: string): ByteloomError =>
  new ByteloomError('unsupported', `the column uses ${what}`, { advice: 'Rewrite the file with default encodings.' });

/** Fills `output`, which is all zeros, from runs that are repeated or bit-packed. */
export function readRuns(bytes: Uint8Array, bitWidth: number, output: Uint8Array | Uint16Array | Int32Array): void {
  if (bitWidth === 0) return;
  if (bitWidth > MAX_BIT_WIDTH) throw unsupported(`dictionary indices of ${bitWidth} bits`);
  const view = viewOf(bytes);
  checkRuns(view, bitWidth, output.length);
  readRleBitPackedHybrid({ view, offset: 0 }, bitWidth, output as Int32Array, bytes.length);
}

/** The bytes behind a 32-bit length. */
export function prefixed(bytes: Uint8Array): Uint8Array {
  const end = 4 + viewOf(bytes).getUint32(0, true);
  if (end > bytes.length) throw tooShort();
  return bytes.subarray(4, end);
}

function plainByteArrays(bytes: Uint8Array, length: number): Values {
  if (4 * length > bytes.length) throw tooShort();
  const [view, offsets, data] = [viewOf(bytes), new Int32Array(length + 1), new Uint8Array(bytes.length - 4 * length)];
  let size = 0;
  for (let i = 0; i < length; i++) {
    const from = size + 4 * i + 4;
    const next = size + view.getUint32(from - 4, true);
    if (next > data.length) throw tooShort();
    copyBytes(bytes, from, from + next - size, data, size);
    offsets[i + 1] = size = next;
  }
  return { length, offsets, data: data.subarray(0, size), width: 0 };
}

function deltas<T extends Int32Array | BigInt64Array>(reader: DataReader, output: T): T {
  const first = readZigZagBigInt({ view: reader.view, offset: checkDeltas(reader, output.length) });
  deltaBinaryUnpack(reader, output.length, output);
  if (output instanceof Int32Array) {
    // DuckDB starts an unsigned column with a value of 33 bits, and hyparquet drops the highest.
    const lost = (Number(BigInt.asIntN(32, first)) - output[0]!) | 0;
    for (let i = 0; lost !== 0 && i < output.length; i++) output[i] = output[i]! + lost;
  }
  return output;
}

/** Byte arrays behind their lengths, each of which may start with a prefix of the one before. */
function deltaByteArrays(bytes: Uint8Array, length: number, hasPrefixes: boolean, budget: Budget): Values {
  const reader = { view: viewOf(bytes), offset: 0 };
  const prefixes = hasPrefixes ? deltas(reader, new Int32Array(length)) : new Int32Array(length);
  const suffixes = deltas(reader, new Int32Array(length));
  const offsets = new Int32Array(length + 1);
  let [size, last, end] = [0, 0, reader.offset];
  for (let i = 0; i < length; i++) {
    if (prefixes[i]! >>> 0 > last || (end += suffixes[i]! >>> 0) > bytes.length) throw tooShort();
    last = prefixes[i]! + suffixes[i]!;
    offsets[i + 1] = size += last;
  }
  const data = new Uint8Array(budget.check(size));
  for (let i = 0, at = reader.offset; i < length; at += suffixes[i++]!) {
    if (prefixes[i]! > 0) copyBytes(data, offsets[i - 1]!, offsets[i - 1]! + prefixes[i]!, data, offsets[i]!);
    copyBytes(bytes, at, at + suffixes[i]!, data, offsets[i]! + prefixes[i]!);
  }
  return { length, offsets, data, width: 0 };
}

function booleans(bytes: Uint8Array, length: number, encoding: Encoding): Values {
  const data = new Uint8Array(length);
  if (encoding === 'RLE') readRuns(prefixed(bytes), 1, data);
  else if (length > 8 * bytes.length) throw tooShort();
  else for (let i = 0; i < length; i++) data[i] = (bytes[i >>> 3]! >> (i & 7)) & 1;
  return fixedValues(data);
}

/** Decodes `length` values, which is more than zero. They may be a view of `bytes`. */
export function readValues(
  bytes: Uint8Array,
  length: number,
  encoding: Encoding,
  element: SchemaElement,
  budget: Budget,
): Values {
  const [type, width] = [element.type!, widthOf(element)];
  const reader = { view: viewOf(bytes), offset: 0 };
  budget.check(length * (width || 4));
  if (type === 'BOOLEAN' && (encoding === 'PLAIN' || encoding === 'RLE')) return booleans(bytes, length, encoding);
  if (encoding === 'PLAIN' && width === 0) return plainByteArrays(bytes, length);
  if (encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT') {
    if (length * width > bytes.length) throw tooShort();
    if (encoding === 'PLAIN') return fixedValues(bytes.subarray(0, length * width), width);
    // The streams are as long as there are values, so a wrong count would shuffle their bytes.
    if (length * width < bytes.length) throw new Error('it has more bytes than its values need');
    const split = byteStreamSplit(reader, length, type, width);
    return fixedValues(Array.isArray(split) ? concatBytes(split as Uint8Array[]) : (split as TypedArray), width);
  }
  if (encoding === 'DELTA_BINARY_PACKED' && (type === 'INT32' || type === 'INT64')) {
    return fixedValues(deltas(reader, type === 'INT32' ? new Int32Array(length) : new BigInt64Array(length)));
  }
  if ((encoding === 'DELTA_BYTE_ARRAY' || encoding === 'DELTA_LENGTH_BYTE_ARRAY') && type.endsWith('BYTE_ARRAY')) {
    const values = deltaByteArrays(bytes, length, encoding === 'DELTA_BYTE_ARRAY', budget);
    if (width === 0) return values;
    if (values.offsets!.every((offset, i) => offset === i * width)) return fixedValues(values.data, width);
    throw new Error(`a value is not ${width} bytes long`);
  }
  if (encoding === 'ALP') {
    if (reader.view.getInt32(ALP_COUNT, true) !== length) throw new Error('it has another count than its header');
    return fixedValues(alpDecode(reader, length, type) as TypedArray);
  }
  throw unsupported(`${encoding ?? 'an unknown encoding'} for ${type}`);
}
