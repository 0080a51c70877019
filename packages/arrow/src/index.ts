export { arrow, type ArrowCodec, type ArrowFormat } from './format.js';
export type { ArrowOptions } from './options.js';
