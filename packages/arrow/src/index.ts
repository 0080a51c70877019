export { fromFlechette, toFlechette } from './flechette.js';
export { arrow, type ArrowCodec, type ArrowOptions } from './format.js';
