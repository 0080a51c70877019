/** V8 starts a full collection when this much ordinary buffer memory has been allocated since the last. */
const COLLECT_BYTES = 2 ** 26;

const pressure: { counted: number; ballast?: ArrayBuffer } = { counted: 0 };
/** Buffers that were counted when they were made. */
const madeHere = /* @__PURE__ */ new WeakSet<object>();

/**
 * Reports shared memory that is new to this thread, so that dropped buffers are collected as ordinary ones are.
 * V8 does not count shared memory when it decides to collect, so an ordinary buffer, never touched, stands in for it.
 */
export function countShared(buffer: ArrayBufferLike, made = false): void {
  if (made) madeHere.add(buffer);
  else if (madeHere.has(buffer)) return;
  // At half of the engine's figure, as marking takes a while and allocation goes on meanwhile.
  if ((pressure.counted += buffer.byteLength) < COLLECT_BYTES / 2) return;
  pressure.counted = 0;
  // It is kept until the next, as one that died young would bring on only a minor collection.
  pressure.ballast = new ArrayBuffer(COLLECT_BYTES + 2 ** 20);
}
