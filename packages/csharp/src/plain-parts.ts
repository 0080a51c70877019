// Generated modules ask for these by name, so each name stays. The error for input of the wrong size tries the other
// layouts, so a part serves its type in all of them.
import { dateTimeLeaf, oleDateLeaf } from './leaves/time.js';
import { currencyLeaf, decimalLeaf } from './leaves/wide.js';

export { varyingWire } from './codec/binary-writer.js';
export { listCoder, mapCoder, unionCoder } from './codec/containers.js';
export { fixedLayout, openArrayWire } from './codec/fixed.js';
export { bytesCoder, textCoder } from './codec/prefixed.js';
export { writeUnion } from './codec/union.js';
export { withAddresses } from './layout/addresses.js';
export { storedPart } from './layout/stored.js';
export { fixedText } from './layout/text-of.js';
export { codePages } from './leaves/code-pages.js';
export { dateOnlyLeaf, timeSpanLeaf } from './leaves/time.js';
export { guidLeaf, int128Leaf } from './leaves/wide.js';

/** A DateTime, in memory and marshalled. */
export const dateTimes = { dateTimeLeaf, oleDateLeaf };

/** A decimal, as it is and as Currency. */
export const decimals = { currencyLeaf, decimalLeaf };

/** The layout, where none was asked for and the marshaller cannot store the type. */
export const inMemory = 'memory';
