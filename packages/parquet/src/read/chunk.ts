// One leaf of one row group. hyparquet's `readColumn` takes the same steps, but leaves no room for checks between them.
import type { TypedArray } from '@byteloom/core';
import { viewOf } from '@byteloom/core/plugin';
import { assembleLists } from 'hyparquet/src/assemble.js';
import { parquetHeader } from 'hyparquet/src/column.js';
import { convertWithDictionary } from 'hyparquet/src/convert.js';
import { readPlain } from 'hyparquet/src/plain.js';
import type { ColumnDecoder, DataPage, DecodedArray, Encoding, PageHeader } from 'hyparquet/src/types.js';
import { crc32 } from '../crc32.js';
import { malformed, parsing, type Budget } from '../errors.js';
import { decompress } from './decompress.js';
import type { ChunkInfo } from './footer.js';
import { checkThrift, need } from './guards.js';
import { alone, decodePage, VIEW_BYTES, type Hold } from './page.js';
import type { Leaf } from './tree.js';

/**
 * A leaf's physical values by row, as hyparquet assembles them: a list is an array of its items, an optional group an array
 * of one value or none, and an optional leaf its value or null. A flat column of numbers without nulls is a TypedArray.
 */
export type Chunk = unknown[] | TypedArray;

/** What the engine spends on a value with its levels, and on a short array. */
const [ENTRY_BYTES, ARRAY_BYTES] = [48, 200];

const NUMBER_ARRAYS = { INT32: Int32Array, INT64: BigInt64Array, FLOAT: Float32Array, DOUBLE: Float64Array };

interface Page {
  readonly header: PageHeader;
  readonly body: Uint8Array;
  /** Where it starts in the file. */
  readonly offset: number;
  readonly count: number;
  readonly encoding: Encoding;
}

const isSize = (value: unknown) => Number.isInteger(value) && (value as number) >= 0;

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

/** A leaf without annotations or names, so that hyparquet gives physical values: its own conversions round. */
function decoderOf({ element, steps, optional }: Leaf, { codec }: ChunkInfo): ColumnDecoder {
  // hyparquet loses the day of an INT96 whose nanoseconds are negative.
  const { type, type_length } = element.type === 'INT96' ? { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12 } : element;
  const path = ['REQUIRED', ...steps, ...(optional ? [] : ['REQUIRED'])];
  const schemaPath = path.map((repetition_type) => ({ element: { repetition_type } }));
  return { type, element: { type, type_length }, schemaPath, codec } as ColumnDecoder;
}

/** Checks that each entry goes on with a list that is there, and counts the arrays that assembly will make. */
function checkLevels(pages: readonly DataPage[], { steps, optional }: Leaf, hold: Hold): void {
  const lists = [0, ...steps.flatMap((step, k) => (step === 'REPEATED' ? [k + 1] : []))];
  const groups = steps.length - Number(optional);
  let [last, arrays] = [0, 0];
  for (const { definitionLevels: defined = [], repetitionLevels: repeated, dataPage } of groups > 0 ? pages : []) {
    for (let i = 0; i < (defined.length || dataPage.length); i++) {
      const level = defined.length > 0 ? defined[i]! : steps.length;
      const open = repeated.length > 0 ? lists[repeated[i]!]! : 0;
      need(Math.min(level, last) >= open, 'an item is outside any list');
      arrays += Math.min(level + 1, groups) - open;
      last = level;
    }
  }
  hold(ARRAY_BYTES * arrays);
}

function assemble(pages: readonly DataPage[], leaf: Leaf, entries: number, decoder: ColumnDecoder): Chunk {
  const isFlat = leaf.steps.length === Number(leaf.optional);
  if (!isFlat || pages.reduce((sum, { dataPage }) => sum + dataPage.length, 0) < entries) {
    const rows: unknown[] = [];
    for (const page of pages) {
      assembleLists(rows, page.definitionLevels, page.repetitionLevels, page.dataPage, decoder.schemaPath);
    }
    return rows;
  }
  const rows: Chunk = new (NUMBER_ARRAYS[decoder.type as 'INT32'] ?? Array)(entries);
  let at = 0;
  for (const { dataPage } of pages) {
    if (ArrayBuffer.isView(rows)) rows.set(dataPage as never, at);
    else for (let i = 0; i < dataPage.length; i++) (rows as unknown[])[at + i] = dataPage[i];
    at += dataPage.length;
  }
  return rows;
}

/** Decodes the bytes of a column chunk, of which byte arrays in the result may be views. */
export function readChunk(bytes: Uint8Array, leaf: Leaf, info: ChunkInfo, rows: number, budget: Budget): Chunk {
  const { entries, start, codec } = info;
  const [pages, decoder] = [pagesOf(bytes, info), decoderOf(leaf, info)];
  let held = 0;
  const hold: Hold = (size) => budget.check((held += size));
  hold(pages.reduce((sum, { header }) => sum + header.uncompressed_page_size, ENTRY_BYTES * entries));

  let dictionary: DecodedArray = [];
  function read({ header, body, count, encoding }: Page): DataPage[] {
    if (header.type === 'DICTIONARY_PAGE') {
      hold(count * (decoder.type.endsWith('BYTE_ARRAY') ? VIEW_BYTES : ENTRY_BYTES));
      const view = viewOf(alone(decompress(codec, body, header.uncompressed_page_size)));
      dictionary = readPlain({ view, offset: 0 }, decoder.type, count, decoder.element.type_length);
      return [];
    }
    const page = decodePage(header, body, decoder, hold);
    if (!encoding?.endsWith('_DICTIONARY')) return [page];
    const indices = page.dataPage as number[];
    for (let i = 0; i < indices.length; i++)
      need(indices[i]! < dictionary.length, 'an index is outside its dictionary');
    return [{ ...page, dataPage: convertWithDictionary(indices, dictionary, encoding, decoder) }];
  }

  const decoded = pages.flatMap((page) => (page.count > 0 ? parsing('a page', page.offset, () => read(page)) : []));
  parsing('a column', start, () => checkLevels(decoded, leaf, hold));
  const chunk = assemble(decoded, leaf, entries, decoder);
  if (chunk.length === rows) return chunk;
  throw malformed(`a column does not have its row group's ${rows} rows`, start);
}
