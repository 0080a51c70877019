export { csv, tsv } from './format.js';
export type { CsvOptions } from './options.js';
