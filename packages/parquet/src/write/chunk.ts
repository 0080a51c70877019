// One leaf of one row group as pages. hyparquet-writer encodes the headers and runs, and compresses.
import { viewOf } from '@byteloom/core/plugin';
import { gzipSync } from 'fflate/browser';
import type { ColumnMetaData } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { Settings } from '../options.js';
import { copyBytes, startOf, type Values } from '../values.js';

type PageHeader = Parameters<typeof writePageHeader>[1];

export interface Levels {
  readonly levels: Uint16Array | undefined;
  readonly max: number;
}

export interface Chunk {
  readonly entries: number;
  readonly repetitions: Levels;
  readonly definitions: Levels;
  /** The physical values, or with `codes` their dictionary. */
  readonly values: Values;
  readonly codes: Int32Array | undefined;
  readonly isBoolean: boolean;
}

const PAGE_BYTES = 2 ** 20;

const CODECS = {
  snappy: { codec: 'SNAPPY', compress: snappyCompress },
  // Without a time, the same table gives the same bytes.
  gzip: { codec: 'GZIP', compress: (bytes: Uint8Array) => gzipSync(bytes, { mtime: 0 }) },
  none: { codec: 'UNCOMPRESSED', compress: (bytes: Uint8Array) => bytes },
} as const;

const bitWidthOf = (max: number) => 32 - Math.clz32(max);

function writeLevels(page: ByteWriter, { levels, max }: Levels, from: number, to: number): void {
  if (!levels) return;
  const start = page.index;
  page.appendUint32(0);
  const size = writeRleBitPackedHybrid(page, levels.subarray(from, to) as never, bitWidthOf(max));
  page.view.setUint32(start, size, true);
}

function plainBytes({ values, isBoolean }: Chunk, from: number, to: number): Uint8Array {
  const { data, offsets } = values;
  if (isBoolean) {
    const bits = new Uint8Array(Math.ceil((to - from) / 8));
    for (let i = 0; i < to - from; i++) bits[i >>> 3]! |= data[from + i]! << (i & 7);
    return bits;
  }
  if (!offsets) return data.subarray(startOf(values, from), startOf(values, to));
  const bytes = new Uint8Array(offsets[to]! - offsets[from]! + 4 * (to - from));
  const view = viewOf(bytes);
  for (let i = from, at = 0; i < to; i++) {
    const size = offsets[i + 1]! - offsets[i]!;
    view.setUint32(at, size, true);
    copyBytes(data, offsets[i]!, offsets[i + 1]!, bytes, at + 4);
    at += 4 + size;
  }
  return bytes;
}

/** The entry and the value at which a page ends: the first row's start after it is full. */
function pageEnd({ entries, repetitions, definitions, values, codes }: Chunk, entry: number, value: number) {
  const [repeats, defines, { max }] = [repetitions.levels, definitions.levels, definitions];
  const offsets = codes ? undefined : values.offsets;
  const width = codes || offsets ? 4 : values.width;
  for (let size = 0; entry < entries && (size < PAGE_BYTES || (repeats && repeats[entry] !== 0)); entry++) {
    if (defines && defines[entry] !== max) size++;
    else {
      size += offsets ? width + offsets[value + 1]! - offsets[value]! : width;
      value++;
    }
  }
  return [entry, value] as const;
}

/** Appends a column chunk to the file, and returns what the footer says of its pages. */
export function writeChunk(
  file: ByteWriter,
  chunk: Chunk,
  compression: Settings['compression'],
): Omit<ColumnMetaData, 'type' | 'path_in_schema'> {
  const { entries, values, codes } = chunk;
  const { codec, compress } = CODECS[compression];
  const encoding = codes ? 'RLE_DICTIONARY' : 'PLAIN';
  const start = file.offset;
  let saved = 0;

  function writePage(bytes: Uint8Array, header: Omit<PageHeader, `${string}_page_size`>): void {
    const packed = compress(bytes);
    writePageHeader(file, { ...header, uncompressed_page_size: bytes.length, compressed_page_size: packed.length });
    file.appendBytes(packed);
    saved += bytes.length - packed.length;
  }

  if (codes) {
    const dictionary_page_header = { num_values: values.length, encoding: 'PLAIN' } as const;
    writePage(plainBytes(chunk, 0, values.length), { type: 'DICTIONARY_PAGE', dictionary_page_header });
  }
  const dataStart = file.offset;
  for (let [entry, value] = [0, 0]; entry < entries;) {
    const [lastEntry, lastValue] = pageEnd(chunk, entry, value);
    const page = new ByteWriter();
    writeLevels(page, chunk.repetitions, entry, lastEntry);
    writeLevels(page, chunk.definitions, entry, lastEntry);
    if (codes) {
      const bitWidth = Math.max(1, bitWidthOf(values.length - 1));
      page.appendUint8(bitWidth);
      writeRleBitPackedHybrid(page, codes.subarray(value, lastValue), bitWidth);
    } else page.appendBytes(plainBytes(chunk, value, lastValue));
    const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
    writePage(page.getBytes(), {
      type: 'DATA_PAGE',
      data_page_header: { num_values: lastEntry - entry, encoding, ...levels },
    });
    [entry, value] = [lastEntry, lastValue];
  }
  return {
    codec,
    encodings: codes ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
    num_values: BigInt(entries),
    total_compressed_size: BigInt(file.offset - start),
    total_uncompressed_size: BigInt(file.offset - start + saved),
    data_page_offset: BigInt(dataStart),
    dictionary_page_offset: codes && BigInt(start),
  };
}
