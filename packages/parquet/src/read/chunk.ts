import { viewOf } from '@byteloom/core/plugin';
import type { Encoding, PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { crc32 } from '../crc32.js';
import { malformed, parsing, type Budget } from '../errors.js';
import { widthOf } from '../types.js';
import { joinValues, type Values } from '../values.js';
import { decompress } from './decompress.js';
import { prefixed, readRuns, readValues, unsupported } from './encodings.js';
import type { ChunkInfo } from './footer.js';
import { checkThrift } from './guards.js';
import type { Leaf } from './tree.js';

/** One leaf of one row group, decoded. An entry is a value, a null or an empty list. */
export interface Chunk {
  readonly entries: number;
  /** Missing where every entry is a value. */
  readonly definitions: Uint16Array | undefined;
  /** Missing outside lists. */
  readonly repetitions: Uint16Array | undefined;
  /** The dictionary, then the values of the pages that do not use it. */
  readonly values: Values;
  /** With a dictionary: for each entry that is a value, its index in `values`. */
  readonly indices: Int32Array | undefined;
}

interface Page {
  readonly header: PageHeader;
  readonly body: Uint8Array;
  /** Where it starts in the file. */
  readonly offset: number;
  readonly count: number;
  readonly encoding: Encoding;
}

const isSize = (value: unknown) => Number.isInteger(value) && (value as number) >= 0;
const bitWidthOf = (max: number) => 32 - Math.clz32(max);

function detailsOf(header: PageHeader) {
  if (header.type === 'DICTIONARY_PAGE') return header.dictionary_page_header;
  return header.type === 'DATA_PAGE' ? header.data_page_header : header.type && header.data_page_header_v2;
}

/** Reads all headers first, so that nothing is allocated for a count that they do not bear out. */
function pagesOf(bytes: Uint8Array, { start, entries }: ChunkInfo): Page[] {
  const reader = { view: viewOf(bytes), offset: 0 };
  const pages: Page[] = [];
  let seen = 0;
  while (reader.offset < bytes.length && seen < entries) {
    const offset = start + reader.offset;
    const header = parsing("a page's header", offset, () => {
      checkThrift(reader);
      return parquetHeader(reader);
    });
    const { type, compressed_page_size: size, uncompressed_page_size: expanded, crc } = header;
    if (!isSize(size) || !isSize(expanded) || reader.offset + size > bytes.length) {
      throw malformed('a page runs past its column', offset);
    }
    const body = bytes.subarray(reader.offset, (reader.offset += size));
    if (type === 'INDEX_PAGE') continue;
    if (crc !== undefined && crc !== crc32(body)) throw malformed("a page's checksum is wrong", offset);
    const details = detailsOf(header);
    const isDictionary = type === 'DICTIONARY_PAGE';
    if (!details || !isSize(details.num_values) || (isDictionary && pages.length > 0)) {
      throw malformed('a page has a wrong header', offset);
    }
    if (!isDictionary) seen += details.num_values;
    pages.push({ header, body, offset, count: details.num_values, encoding: details.encoding });
  }
  if (seen === entries) return pages;
  throw malformed(`a column's pages have ${seen} values, and the footer says ${entries}`, start);
}

/** A data page's repetition levels, definition levels and values, as bytes. */
function sectionsOf({ header, body }: Page, { defined, lists }: Leaf, { codec }: ChunkInfo): Uint8Array[] {
  const { type, data_page_header: v1, data_page_header_v2: v2, uncompressed_page_size: size } = header;
  if (type === 'DATA_PAGE_V2') {
    const { repetition_levels_byte_length: first, definition_levels_byte_length: second, is_compressed } = v2!;
    const end = first + second;
    if (!isSize(first) || !isSize(second) || end > Math.min(size, body.length))
      throw new Error('its levels overrun it');
    const values = decompress(is_compressed ? codec : 'UNCOMPRESSED', body.subarray(end), size - end);
    return [body.subarray(0, first), body.subarray(first, end), values];
  }
  let rest = decompress(codec, body, size);
  function levels(max: number, encoding: Encoding): Uint8Array {
    if (max === 0) return rest;
    if (encoding !== 'RLE') throw unsupported(`${encoding ?? 'an unknown encoding'} for its levels`);
    const runs = prefixed(rest);
    rest = rest.subarray(4 + runs.length);
    return runs;
  }
  return [levels(lists.length, v1!.repetition_level_encoding), levels(defined, v1!.definition_level_encoding), rest];
}

/** How many levels are `max`. */
function countValues(definitions: Uint16Array, max: number): number {
  let count = 0;
  for (let i = 0; i < definitions.length; i++) {
    if (definitions[i] === max) count++;
    else if (definitions[i]! > max) throw new Error('a definition level is too high');
  }
  return count;
}

/** The rows that the levels start, or -1 if an entry goes on with a list that is not there. */
function countRows(repetitions: Uint16Array, definitions: Uint16Array, lists: readonly number[]): number {
  let rows = 0;
  for (let i = 0; i < repetitions.length; i++) {
    const level = repetitions[i]!;
    if (level === 0) rows++;
    else if (i === 0 || !(Math.min(definitions[i]!, definitions[i - 1]!) >= lists[level - 1]!)) return -1;
  }
  return rows;
}

function readIndices(bytes: Uint8Array, indices: Int32Array, size: number): void {
  readRuns(bytes.subarray(1), viewOf(bytes).getUint8(0), indices);
  for (let i = 0; i < indices.length; i++) {
    if (indices[i]! >= size) throw new Error(`index ${indices[i]} is outside a dictionary of ${size} values`);
  }
}

/** Decodes the bytes of a column chunk. The result shares no memory with them. */
export function readChunk(bytes: Uint8Array, leaf: Leaf, info: ChunkInfo, rows: number, budget: Budget): Chunk {
  const { element, defined, lists } = leaf;
  const { entries, start, codec } = info;
  const wrongLength = () => malformed(`a column does not have its row group's ${rows} rows`, start);
  if (lists.length === 0 && entries !== rows) throw wrongLength();
  const pages = pagesOf(bytes, info);
  budget.check(pages.reduce((sum, { header }) => sum + header.uncompressed_page_size, 0));
  budget.check(8 * entries);

  const dictionary = pages[0]?.header.type === 'DICTIONARY_PAGE' ? pages[0] : undefined;
  const definitions = defined > 0 ? new Uint16Array(entries) : undefined;
  const repetitions = lists.length > 0 ? new Uint16Array(entries) : undefined;
  const indices = dictionary && new Int32Array(entries);
  const parts: Values[] = [];
  let [entry, present, stored] = [0, 0, 0];

  function addValues(data: Uint8Array, count: number, encoding: Encoding): void {
    const values = readValues(data, count, encoding, element, budget);
    budget.spend(values.data.length + (values.offsets?.byteLength ?? 0));
    parts.push(values);
    stored += count;
  }

  function readPage(page: Page): void {
    const { header, body, count, encoding } = page;
    if (page === dictionary) return addValues(decompress(codec, body, header.uncompressed_page_size), count, 'PLAIN');
    const [repeats, defines, data] = sectionsOf(page, leaf, info) as [Uint8Array, Uint8Array, Uint8Array];
    const levels = definitions?.subarray(entry, entry + count);
    if (repetitions) readRuns(repeats, bitWidthOf(lists.length), repetitions.subarray(entry, entry + count));
    if (levels) readRuns(defines, bitWidthOf(defined), levels);
    const length = levels ? countValues(levels, defined) : count;
    const own = indices?.subarray(present, present + length);
    entry += count;
    present += length;
    if (length === 0) return;
    if (encoding?.endsWith('_DICTIONARY')) {
      if (!own) throw new Error('its dictionary is missing');
      return readIndices(data, own, dictionary!.count);
    }
    for (let i = 0; own && i < length; i++) own[i] = stored + i;
    addValues(data, length, encoding);
  }

  for (const page of pages) if (page.count > 0) parsing('a page', page.offset, () => readPage(page));
  if (repetitions && countRows(repetitions, definitions!, lists) !== rows) throw wrongLength();
  return {
    entries,
    definitions: present === entries && !repetitions ? undefined : definitions,
    repetitions,
    values: joinValues(parts, widthOf(element)),
    indices: indices?.subarray(0, present),
  };
}
