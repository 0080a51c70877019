// One leaf of one row group. hyparquet's `readColumn` takes the same steps, but leaves no room for checks between them.
import type { TypedArray } from '@byteloom/core';
import { viewOf } from '@byteloom/core/plugin';
import { assembleLists } from 'hyparquet/src/assemble.js';
import { parquetHeader } from 'hyparquet/src/column.js';
import { convertWithDictionary } from 'hyparquet/src/convert.js';
import { readPlain } from 'hyparquet/src/plain.js';
import type { ColumnDecoder, DataPage, DecodedArray, Encoding, PageHeader } from 'hyparquet/src/types.js';
import { crc32 } from '../crc32.js';
import { malformed, parsing } from '../errors.js';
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
function countArrays(pages: readonly DataPage[], { steps, optional }: Leaf): number {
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
  return arrays;
}

function assemble(pages: readonly DataPage[], leaf: Leaf, count: number, decoder: ColumnDecoder): Chunk {
  const isFlat = leaf.steps.length === Number(leaf.optional);
  if (!isFlat || pages.reduce((sum, { dataPage }) => sum + dataPage.length, 0) < count) {
    const rows: unknown[] = [];
    for (const page of pages) {
      assembleLists(rows, page.definitionLevels, page.repetitionLevels, page.dataPage, decoder.schemaPath);
    }
    return rows;
  }
  const rows: Chunk = new (NUMBER_ARRAYS[decoder.type as 'INT32'] ?? Array)(count);
  let at = 0;
  for (const { dataPage } of pages) {
    if (ArrayBuffer.isView(rows)) rows.set(dataPage as never, at);
    else for (let i = 0; i < dataPage.length; i++) (rows as unknown[])[at + i] = dataPage[i];
    at += dataPage.length;
  }
  return rows;
}

/** Roughly the most that a leaf's entries take as JavaScript values. */
export function weightOf({ element, steps, optional }: Leaf, { entries }: ChunkInfo): number {
  const view = element.type!.endsWith('BYTE_ARRAY') ? VIEW_BYTES : 0;
  return entries * (ENTRY_BYTES + view + ARRAY_BYTES * (steps.length - Number(optional)));
}

/** Hands out a decoded page by rows. */
class PageCursor {
  #entry = 0;
  #value = 0;

  constructor(
    private readonly page: DataPage,
    private readonly entries: number,
    private readonly maxLevel: number,
  ) {}

  get isDone(): boolean {
    return this.#entry === this.entries;
  }

  /** The rest of a row that is under way and up to `limit` more, with how many more those are. */
  take(limit: number): [part: DataPage, rows: number] {
    const { definitionLevels: defined = [], repetitionLevels: repeated, dataPage } = this.page;
    const [start, first] = [this.#entry, this.#value];
    let rows = repeated.length > 0 ? 0 : Math.min(limit, this.entries - start);
    let end = start + rows;
    for (; end < repeated.length && (repeated[end] !== 0 || rows < limit); end++) if (repeated[end] === 0) rows++;
    this.#entry = end;
    if (start === 0 && this.isDone) return [this.page, rows];
    let last = first;
    for (let i = start; i < end; i++) if (defined.length === 0 || defined[i] === this.maxLevel) last++;
    this.#value = last;
    const levels = { definitionLevels: defined.slice(start, end), repetitionLevels: repeated.slice(start, end) };
    return [{ ...levels, dataPage: dataPage.slice(first, last) }, rows];
  }
}

/**
 * Gives a function that decodes the next rows of a column chunk. Byte arrays in them may be views of `bytes`. Their
 * memory counts as held until the next call.
 */
export function chunkReader(bytes: Uint8Array, leaf: Leaf, info: ChunkInfo, rows: number, hold: Hold) {
  const { start, codec } = info;
  const [pages, decoder] = [pagesOf(bytes, info).filter(({ count }) => count > 0), decoderOf(leaf, info)];
  const wrongRows = () => malformed(`a column does not have its row group's ${rows} rows`, start);
  let dictionary: DecodedArray = [];
  let cursor: PageCursor | undefined;
  let [next, rowsLeft] = [0, rows];
  /** What is held for the cursor's page, and for the other pages and the arrays of the latest rows. */
  let [pageBytes, otherBytes] = [0, 0];

  function open({ header, body, count, encoding }: Page): PageCursor | undefined {
    if (header.type === 'DICTIONARY_PAGE') {
      hold(header.uncompressed_page_size + count * (decoder.type.endsWith('BYTE_ARRAY') ? VIEW_BYTES : ENTRY_BYTES));
      const view = viewOf(alone(decompress(codec, body, header.uncompressed_page_size)));
      dictionary = readPlain({ view, offset: 0 }, decoder.type, count, decoder.element.type_length);
      return undefined;
    }
    [pageBytes, otherBytes] = [header.uncompressed_page_size + ENTRY_BYTES * count, otherBytes + pageBytes];
    hold(pageBytes);
    const page = decodePage(header, body, decoder, (size) => {
      pageBytes += size;
      hold(size);
    });
    if (encoding?.endsWith('_DICTIONARY')) {
      const indices = page.dataPage as number[];
      for (let i = 0; i < indices.length; i++)
        need(indices[i]! < dictionary.length, 'an index is outside its dictionary');
      page.dataPage = convertWithDictionary(indices, dictionary, encoding, decoder);
    }
    return new PageCursor(page, count, leaf.steps.length);
  }

  return (count: number): Chunk => {
    hold(-otherBytes);
    otherBytes = 0;
    rowsLeft -= count;
    const parts: DataPage[] = [];
    let wanted = count;
    // A row may go on in the next page, so only the start of another row ends it.
    while (cursor?.isDone === false || next < pages.length) {
      if (cursor?.isDone === false) {
        const [part, taken] = cursor.take(wanted);
        if (taken > 0 || part.repetitionLevels.length > 0) parts.push(part);
        wanted -= taken;
        if (!cursor.isDone) break;
      } else {
        const page = pages[next++]!;
        cursor = parsing('a page', page.offset, () => open(page));
      }
    }
    const arrayBytes = ARRAY_BYTES * parsing('a column', start, () => countArrays(parts, leaf));
    otherBytes += arrayBytes;
    hold(arrayBytes);
    if (wanted > 0 || (rowsLeft === 0 && cursor?.isDone === false)) throw wrongRows();
    const chunk = assemble(parts, leaf, count, decoder);
    if (chunk.length === count) return chunk;
    throw wrongRows();
  };
}
