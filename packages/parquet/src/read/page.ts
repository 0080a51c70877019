// One page, which hyparquet decodes once its sizes are checked.
import { concatBytes } from '@byteloom/core';
import { viewOf } from '@byteloom/core/plugin';
import type { ColumnDecoder, DataPage, DecodedArray, Encoding, PageHeader } from 'hyparquet/src/types.js';
import { readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { readZigZagBigInt } from 'hyparquet/src/thrift.js';
import { widthOf } from '../types.js';
import { decompress } from './decompress.js';
import { checkDeltas, checkRuns, deltaBytes, need, unsupported } from './guards.js';

/** Counts memory that is about to be allocated, and throws beyond the limit. */
export type Hold = (bytes: number) => void;

/** What the engine spends on a Uint8Array, of which hyparquet makes one for each byte array. */
export const VIEW_BYTES = 128;
/** Where an ALP page gives its count. */
const ALP_COUNT = 3;

const bitWidthOf = (max: number) => 32 - Math.clz32(max);

/** The bytes behind a 32-bit length. */
function prefixed(bytes: Uint8Array): Uint8Array {
  const end = 4 + viewOf(bytes).getUint32(0, true);
  need(end <= bytes.length, 'a length runs past the end');
  return bytes.subarray(4, end);
}

/** Checks that the bytes hold `count` values, in an encoding that suits their type. */
function checkValues(bytes: Uint8Array, count: number, encoding: Encoding, { element }: ColumnDecoder, hold: Hold) {
  const [view, type] = [viewOf(bytes), element.type!];
  if (encoding?.endsWith('_DICTIONARY') && type !== 'BOOLEAN') {
    // Indices of no bits need no runs.
    const isBare = bytes.length === 1 && bytes[0] === 0;
    return checkRuns(viewOf(bytes.subarray(1)), view.getUint8(0), isBare ? 0 : count);
  }
  if (type.endsWith('BYTE_ARRAY')) hold(VIEW_BYTES * count);
  if (encoding === 'RLE' && type === 'BOOLEAN') checkRuns(viewOf(prefixed(bytes)), 1, count);
  else if (encoding === 'BYTE_STREAM_SPLIT') need(count * widthOf(element) === bytes.length, 'it has a wrong size');
  else if (encoding === 'ALP') need(view.getInt32(ALP_COUNT, true) === count, 'it has another count than its header');
  else if (encoding === 'DELTA_BINARY_PACKED' && type.startsWith('INT')) checkDeltas({ view, offset: 0 }, count);
  else if (/^DELTA_.*BYTE_ARRAY$/.test(encoding) && type.endsWith('BYTE_ARRAY')) {
    hold(deltaBytes(view, count, encoding === 'DELTA_BYTE_ARRAY'));
  } else if (encoding !== 'PLAIN') throw unsupported(`${encoding ?? 'an unknown encoding'} for ${type}`);
}

/** DuckDB starts the deltas of an unsigned column with a value of 33 bits, and hyparquet drops the highest. */
function mendDeltas(values: DecodedArray, view: DataView): void {
  if (!(values instanceof Int32Array)) return;
  const first = readZigZagBigInt({ view, offset: checkDeltas({ view, offset: 0 }, values.length) });
  const lost = (Number(BigInt.asIntN(32, first)) - values[0]!) | 0;
  for (let i = 0; lost !== 0 && i < values.length; i++) values[i] = values[i]! + lost;
}

/** hyparquet reads on to the end of a buffer, so a page must have one to itself. */
export const alone = (bytes: Uint8Array): Uint8Array =>
  bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);

/** A data page's bytes after decompression, with its repetition levels, definition levels and values among them. */
function sectionsOf(header: PageHeader, body: Uint8Array, { codec }: ColumnDecoder, maxLevels: number[]) {
  const { type, data_page_header: v1, data_page_header_v2: v2, uncompressed_page_size: size } = header;
  if (type === 'DATA_PAGE_V2') {
    const { repetition_levels_byte_length: first, definition_levels_byte_length: second, is_compressed } = v2!;
    const end = first + second;
    need(first >= 0 && end >= first && end <= Math.min(size, body.length), 'its levels overrun it');
    need(second === 0 || maxLevels[1]! > 0, 'it has levels for a required column');
    const data = decompress(is_compressed ? codec : 'UNCOMPRESSED', body.subarray(end), size - end);
    const levels = [body.subarray(0, first), body.subarray(first, end)];
    return { bytes: concatBytes([...levels, data]), levels, data };
  }
  const bytes = alone(decompress(codec, body, size));
  let data = bytes;
  const levels = [v1!.repetition_level_encoding, v1!.definition_level_encoding].map((encoding, k) => {
    if (maxLevels[k] === 0) return data;
    if (encoding !== 'RLE') throw unsupported(`${encoding ?? 'an unknown encoding'} for its levels`);
    const runs = prefixed(data);
    data = data.subarray(4 + runs.length);
    return runs;
  });
  return { bytes, levels, data };
}

/** How many of a page's entries are values. */
function countValues(runs: Uint8Array, entries: number, max: number): number {
  const levels = new Uint16Array(entries);
  readRleBitPackedHybrid({ view: viewOf(runs), offset: 0 }, bitWidthOf(max), levels as never, runs.length);
  let count = 0;
  for (let i = 0; i < entries; i++) {
    if (levels[i] === max) count++;
    else need(levels[i]! < max, 'a definition level is too high');
  }
  return count;
}

/** A data page's levels, and its values or dictionary indices. */
export function decodePage(header: PageHeader, body: Uint8Array, decoder: ColumnDecoder, hold: Hold): DataPage {
  const isFirstVersion = header.type === 'DATA_PAGE';
  const details = isFirstVersion ? header.data_page_header! : header.data_page_header_v2!;
  const { num_values: entries } = details;
  const maxLevels = [getMaxRepetitionLevel(decoder.schemaPath), getMaxDefinitionLevel(decoder.schemaPath)];
  const { bytes, levels, data } = sectionsOf(header, body, decoder, maxLevels);
  maxLevels.forEach((max, k) => max > 0 && checkRuns(viewOf(levels[k]!), bitWidthOf(max), entries));
  const count = maxLevels[1] ? countValues(levels[1]!, entries, maxLevels[1]) : entries;
  // A page of nulls may have no bytes at all for its encoding.
  const encoding = count > 0 ? details.encoding : 'PLAIN';
  checkValues(data, count, encoding, decoder, hold);

  const checked = { ...details, encoding, num_nulls: entries - count, is_compressed: false } as never;
  const page = isFirstVersion
    ? readDataPage(bytes, checked, decoder)
    : readDataPageV2(bytes, { ...header, data_page_header_v2: checked }, decoder);
  const width = decoder.element.type_length;
  if (encoding === 'DELTA_BINARY_PACKED') mendDeltas(page.dataPage, viewOf(data));
  else if (encoding.startsWith('DELTA') && decoder.type === 'FIXED_LEN_BYTE_ARRAY') {
    need(
      (page.dataPage as Uint8Array[]).every(({ length }) => length === width),
      `a value is not ${width} bytes long`,
    );
  }
  return page;
}
