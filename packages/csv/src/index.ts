export { csv, tsv, type CsvFormat } from './format.js';
export type { CsvGuess } from './guess.js';
export type { CsvOptions } from './options.js';
