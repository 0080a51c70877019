export { parquet, type ParquetCodec, type ParquetFormat } from './format.js';
export type { ParquetOptions } from './options.js';
export type { RangedFile } from './read/source.js';
