import { readTextFile, typeName } from '@byteloom/core/plugin';
import { SAMPLES } from '../samples.js';
import { likelyFormat } from '../sources.js';
import { Dataset } from './dataset.js';
import { formatNamed, FORMATS, type Options } from './formats.js';
import { recordsOf } from './schemas.js';
import { moduleOf } from './typescript.js';

const SAMPLE_ROWS = 1000;

/** How to read a file. */
export interface Reading {
  type: string;
  format: string;
  options: Options;
  file: Blob;
  isOneMessage: boolean;
}

let records: ReturnType<typeof recordsOf>;
let dataset: Dataset;

/** What the page may ask of the worker. Calls after `open` are about the file that it opened. */
export const service = {
  formats: () =>
    Array.from(FORMATS, ([{ name, extensions, options = {} }, title]) => ({ name, title, extensions, options })),

  sample(index: number) {
    const { source, row, file, cut } = SAMPLES[index]!;
    const [schema] = recordsOf(source).values();
    const rows = Array.from({ length: SAMPLE_ROWS }, (_, index) => row(index));
    return new File([formatNamed(likelyFormat(source)).codec(schema!).encodeTable(rows).slice(0, cut)], file);
  },

  /** Visual Studio saves some sources as UTF-16, which `File.text` would garble. */
  text: async (file: File) => readTextFile(new Uint8Array(await file.arrayBuffer())),

  parse(source: string) {
    records = recordsOf(source);
    return [...records.keys()];
  },

  open({ type, format, options, file, isOneMessage }: Reading) {
    dataset = new Dataset(records.get(type)!, formatNamed(format), options, file, isOneMessage);
    return { fields: dataset.fields.map(({ name, type }) => ({ name, type: typeName(type) })), layout: dataset.layout };
  },

  typescript: ({ type, format, options }: Reading) =>
    moduleOf(type, dataset.codec.schema, formatNamed(format), options),

  async read() {
    const current = dataset;
    return { hasMore: await current.readBatch(), rowCount: current.rowCount, bytesRead: current.bytesRead };
  },

  rows: (start: number, end: number) =>
    Array.from({ length: Math.min(end, dataset.rowCount) - start }, (_, index) => dataset.cells(start + index)),

  /** Null if the format's bytes are not mapped at all. */
  async locate(target: number | { row: number; field: string }) {
    const { rowCount } = dataset;
    const map = await dataset.byteMap();
    if (!map) return null;
    return typeof target === 'number' ? map.atByte(target, rowCount) : map.atCell(target.row, target.field);
  },

  hasFileOffsets: () => dataset.hasFileOffsets(),

  write: (format: string) => dataset.write(formatNamed(format)),
};

export type Service = typeof service;
