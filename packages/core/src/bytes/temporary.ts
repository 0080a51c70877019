// Memory that can be returned to the system at once, without waiting for a collection: shrinking a resizable buffer does.
// Its pages are always fresh, which is slow, so it pays only for what would otherwise be in memory twice.
import { copyBytes } from './copy.js';

const STEP = 1 << 21;

export const allocateTemporary = (byteLength: number): Uint8Array =>
  new Uint8Array(new ArrayBuffer(byteLength, { maxByteLength: byteLength }), 0, byteLength);

/** Copies as much of a temporary buffer to `target` as fits there, and frees each stretch as it goes. */
export function moveTemporary(target: Uint8Array, buffer: ArrayBuffer): void {
  for (let end = Math.min(target.length, buffer.byteLength); end > 0; end -= STEP) {
    const start = Math.max(0, end - STEP);
    copyBytes(target, start, new Uint8Array(buffer, start, end - start));
    // An engine without resizable buffers has made an ordinary one.
    if (buffer.resizable) buffer.resize(start);
  }
}
