export { json, ndjson, parseJson, stringifyJson, type JsonFormat } from './format.js';
export type { JsonGuess } from './guess.js';
export type { JsonOptions } from './options.js';
