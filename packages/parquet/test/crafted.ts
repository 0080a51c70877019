// Files that no writer at hand makes, put together from hyparquet-writer's headers and bytes worked out from the specification.
import { parquetMetadata, type FileMetaData, type SchemaElement } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';

export interface Page {
  /** Its bytes, after any compression. */
  body: ArrayLike<number>;
  entries: number;
  encoding?: string;
  codec?: string;
  /** Members that replace those of a true header. */
  header?: object;
}

function finish(writer: ByteWriter, metadata: object): Uint8Array {
  writeMetadata(writer, metadata as never);
  writer.appendBytes(Buffer.from('PAR1'));
  return writer.getBytes().slice();
}

/** A file with a page, or a list of them, for each leaf. `elements` are one column's, and its leaves are those with a type. */
export function fileOf(elements: Partial<SchemaElement>[], rows: number, ...pages: (Page | Page[])[]): Uint8Array {
  const writer = new ByteWriter();
  writer.appendBytes(Buffer.from('PAR1'));
  const schema = elements.map((element) => ({ name: 'v', repetition_type: 'REQUIRED', ...element }));
  const leaves = schema.filter(({ type }) => type);
  const columns = pages.map((given, k) => {
    const [start, own] = [writer.offset, [given].flat()];
    for (const { body, entries, encoding = 'PLAIN', header } of own) {
      const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' };
      const sizes = { compressed_page_size: body.length, uncompressed_page_size: body.length };
      const data_page_header = { num_values: entries, encoding, ...levels };
      writePageHeader(writer, { type: 'DATA_PAGE', data_page_header, ...sizes, ...header } as never);
      writer.appendBytes(Uint8Array.from(body));
    }
    const { encoding = 'PLAIN', codec = 'UNCOMPRESSED' } = own[0]!;
    const entries = own.reduce((sum, page) => sum + page.entries, 0);
    const size = BigInt(writer.offset - start);
    const place = { data_page_offset: BigInt(start), total_compressed_size: size, total_uncompressed_size: size };
    const kind = { type: leaves[k]!.type, codec, encodings: [encoding], path_in_schema: ['v'] };
    return { file_offset: 0n, meta_data: { ...kind, ...place, num_values: BigInt(entries) } };
  });
  return finish(writer, {
    version: 1,
    schema: [{ name: 'root', num_children: 1 }, ...schema],
    num_rows: BigInt(rows),
    row_groups: [{ columns, num_rows: BigInt(rows), total_byte_size: 0n }],
  });
}

/** The file with a changed footer. */
export function withFooter(bytes: Uint8Array, change: (metadata: FileMetaData) => void): Uint8Array {
  const metadata = parquetMetadata(bytes.slice().buffer);
  for (const { columns } of metadata.row_groups) for (const column of columns) delete column.meta_data!.statistics;
  const writer = new ByteWriter();
  writer.appendBytes(bytes.subarray(0, -8 - metadata.metadata_length));
  change(metadata);
  return finish(writer, metadata);
}

export const int32s = (...values: number[]): number[] => [...new Uint8Array(Int32Array.from(values).buffer)];

/** Levels behind their length, each as a run of one. */
export const levels = (...values: number[]): number[] => [
  ...int32s(2 * values.length),
  ...values.flatMap((value) => [2, value]),
];

export const dictionaryPage = (...values: number[]): Page => ({
  entries: 0,
  body: int32s(...values),
  header: { type: 'DICTIONARY_PAGE', dictionary_page_header: { num_values: values.length, encoding: 'PLAIN' } },
});
