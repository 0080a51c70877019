import { checks } from './layout/checks.js';
import type { Parts } from './parts.js';
import * as plain from './plain-parts.js';

/** The parts for a schema that is known only at run time, and not yet checked. */
export const PARTS: Parts = /* @__PURE__ */ Object.assign({ checks }, plain);
