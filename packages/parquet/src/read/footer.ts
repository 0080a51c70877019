import { ByteloomError, type Limits, type Schema } from '@byteloom/core';
import { readUtf8, viewOf } from '@byteloom/core/plugin';
import type { ColumnChunk, ColumnMetaData } from 'hyparquet';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { malformed, parsing } from '../errors.js';
import { BOXED, SAVED } from '../types.js';
import { checkThrift } from './guards.js';
import { rowSchema } from './saved.js';
import { treeOf, type Leaf, type Node } from './tree.js';

export const MAGIC_BYTES = 4;
/** The footer's length, and the magic again. */
export const TRAILER_BYTES = 8;

export interface RowGroup {
  readonly firstRow: number;
  readonly rows: number;
  readonly columns: readonly ColumnChunk[];
}

/** Where one leaf of one row group lies, and what it holds. */
export interface ChunkInfo {
  readonly start: number;
  readonly end: number;
  /** Its values, nulls and empty lists. */
  readonly entries: number;
  readonly codec: ColumnMetaData['codec'];
}

export interface Footer {
  readonly root: Node;
  /** Whether each row is the value of the only column. */
  readonly isBoxed: boolean;
  /** Those that have rows. */
  readonly rowGroups: readonly RowGroup[];
  schema(): Schema;
  chunkOf(group: RowGroup, leaf: Leaf): ChunkInfo;
}

const encrypted = () =>
  new ByteloomError('unsupported', 'the Parquet file is encrypted', { advice: 'Decrypt it first.' });

/** Where the footer starts, from the first and the last bytes of a file. */
export function footerStart(head: Uint8Array, trailer: Uint8Array, size: number): number {
  const [first, last] = [head, trailer.subarray(-MAGIC_BYTES)].map((bytes) => String.fromCharCode(...bytes));
  if (first === 'PARE') throw encrypted();
  if (!'PAR1'.startsWith(first!)) {
    throw new ByteloomError('malformed', 'this is not a Parquet file, which starts with "PAR1"', { offset: 0 });
  }
  if (last !== 'PAR1' || size < MAGIC_BYTES + TRAILER_BYTES) {
    throw new ByteloomError('truncated', 'the Parquet file ends without its footer', {
      offset: size,
      advice: 'It was cut short or is still being written, and no row can be read without the footer.',
    });
  }
  const start = size - TRAILER_BYTES - viewOf(trailer).getUint32(0, true);
  if (start >= MAGIC_BYTES) return start;
  throw malformed('its footer is longer than the file', size - TRAILER_BYTES);
}

function countOf(value: unknown, what: string): number {
  if (typeof value === 'bigint' && value >= 0n && value <= Number.MAX_SAFE_INTEGER) return Number(value);
  throw malformed(`${what} is not a count`);
}

function parse(bytes: Uint8Array) {
  const view = viewOf(bytes.subarray(0, -TRAILER_BYTES));
  checkThrift({ view, offset: 0 });
  const metadata = parquetMetadata(bytes, { geoparquet: false });
  // hyparquet drops a name's leading U+FEFF and replaces invalid UTF-8.
  const elements = deserializeTCompactProtocol({ view, offset: 0 }).field_2 as { field_4: unknown }[];
  elements.forEach(({ field_4: name }, k) => {
    if (!(name instanceof Uint8Array)) throw new Error('a column has no name');
    metadata.schema[k]!.name = readUtf8(name);
  });
  return metadata;
}

/** `bytes` run from the footer's start, which is `offset` in the file, to the file's end. */
export function readFooter(bytes: Uint8Array, offset: number, { maxDepth }: Limits): Footer {
  const metadata = parsing('its footer', offset, () => parse(bytes));
  const root = treeOf(metadata.schema, maxDepth);
  const entry = (name: string) => metadata.key_value_metadata?.find(({ key }) => key === name);
  const isBoxed = root.children.length === 1 && entry(BOXED) !== undefined;

  let total = 0;
  const rowGroups = metadata.row_groups.map(({ num_rows, columns }): RowGroup => {
    const group = { firstRow: total, rows: countOf(num_rows, "a row group's length"), columns };
    total += group.rows;
    return group;
  });
  if (total !== countOf(metadata.num_rows, 'its length')) {
    throw malformed(`its row groups have ${total} rows, and its footer says ${metadata.num_rows}`, offset);
  }

  function chunkOf({ columns }: RowGroup, { index, element }: Leaf): ChunkInfo {
    const { meta_data: chunk, file_path, crypto_metadata } = columns[index] ?? {};
    if (crypto_metadata) throw encrypted();
    if (file_path) {
      throw new ByteloomError('unsupported', 'the footer describes other files', { advice: 'Read those one by one.' });
    }
    if (!chunk || chunk.type !== element.type) throw malformed('a row group does not match the schema', offset);
    // Some writers put zero for no dictionary.
    const start = countOf(chunk.dictionary_page_offset || chunk.data_page_offset, "a column's offset");
    const end = start + countOf(chunk.total_compressed_size, "a column's size");
    if (start < MAGIC_BYTES || end > offset) throw malformed('a column lies outside the file', offset);
    return { start, end, entries: countOf(chunk.num_values, "a column's length"), codec: chunk.codec };
  }

  // This also tells the leaves what they were written from.
  const schema = rowSchema(root, isBoxed, entry(SAVED)?.value);
  return { root, isBoxed, rowGroups: rowGroups.filter(({ rows }) => rows > 0), schema, chunkOf };
}
