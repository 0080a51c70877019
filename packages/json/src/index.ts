export { json, ndjson, parseJson, stringifyJson } from './format.js';
export type { JsonOptions } from './options.js';
