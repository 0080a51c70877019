// Generated modules ask for these by name, so each name stays. The error for input of the wrong size tries the other
// layouts, so a part serves its type in all of them.
import { dateTimeLeaf, oleDateLeaf } from './leaves/time.js';
import { currencyLeaf, decimalLeaf } from './leaves/wide.js';

export { varyingWire } from './codec/binary-writer.js';
export { listCoder, mapCoder, unionCoder } from './codec/containers.js';
export { openArrayWire } from './codec/fixed.js';
export { bytesCoder, textCoder } from './codec/prefixed.js';
export { writeUnion } from './codec/union.js';
export { fixedText } from './layout/text-of.js';
export { codePages } from './leaves/code-pages.js';
export { dateOnlyLeaf, timeSpanLeaf } from './leaves/time.js';
export { guidLeaf, int128Leaf } from './leaves/wide.js';

/** A DateTime, in memory and marshalled. */
export const dateTimes = { dateTimeLeaf, oleDateLeaf };

/** A decimal, as it is and as Currency. */
export const decimals = { currencyLeaf, decimalLeaf };
