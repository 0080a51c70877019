import { copyRun } from '../bytes/copy.js';
import { viewOf } from '../bytes/input.js';
import type { WireWriter } from './wire-io.js';

const SLAB = 16384;

/** Above this, the cost of a buffer of its own no longer matters beside that of encoding. */
export const MAX_POOLED = 1024;

let slab = new Uint8Array();
let view = /* @__PURE__ */ viewOf(slab);
let used = 0;

/** What has been written, as a part of a buffer that other results share. No part is handed out twice. */
export function pooledCopy({ view: source, position: length }: WireWriter): Uint8Array<ArrayBuffer> {
  // A slab that someone has transferred has a length of zero, and so is replaced too.
  if (used + length >= slab.length) {
    view = viewOf((slab = new Uint8Array(SLAB)));
    used = 0;
  }
  copyRun(source, 0, view, used, length);
  return slab.subarray(used, (used += length));
}
