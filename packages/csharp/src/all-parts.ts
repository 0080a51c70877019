import { csharpHints } from './hints.js';
import type { Parts } from './parts.js';
import * as plain from './plain-parts.js';

/** The parts for a schema that is known only at run time, and whose hints are not yet checked. */
export const PARTS: Parts = /* @__PURE__ */ Object.assign({ checkedHints: csharpHints }, plain);
