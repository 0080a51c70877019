export { arrow, type ArrowCodec, type ArrowFormat, type ArrowOptions } from './format.js';
