// Cloning a SharedArrayBuffer gives another object for the same memory, and nothing tells that the two are one.
// So each gets an id where it is first seen, which travels with it.
import { ByteloomError } from '@byteloom/core';
import { countShared, describe, holdMemory, isShareable, isShared, SHARE } from '@byteloom/core/plugin';
import { hasSharedMemory } from '../common/host.js';
import { Ids } from '../common/ids.js';

const ids = /* @__PURE__ */ new Ids();
const known = /* @__PURE__ */ new WeakMap<ArrayBufferLike, number>();
/** Ids that were counted lately, so that a table that goes back and forth does not bring on a collection each time. */
const recent = /* @__PURE__ */ new Set<number>();
const MAX_RECENT = 1 << 14;

/** The id of shared memory, negative for WebAssembly's. Ordinary memory has 0, unless there is no other kind. */
export function idOf(buffer: ArrayBufferLike): number {
  let id = known.get(buffer);
  if (id !== undefined) return id;
  if (!isShared(buffer) && hasSharedMemory()) return 0;
  // Of all SharedArrayBuffers, only those of a WebAssembly memory are frozen.
  id = Object.isFrozen(buffer) ? -ids.next() : ids.next();
  adopt(buffer, id);
  return id;
}

/** Gives a buffer its id. Memory that is new to this thread counts towards its next collection. */
export function adopt(buffer: ArrayBufferLike, id: number): void {
  known.set(buffer, id);
  if (id < 0 || recent.has(id) || !hasSharedMemory()) return;
  if (recent.size === MAX_RECENT) recent.clear();
  recent.add(id);
  countShared(buffer);
}

/** Work that keeps the memory of released tables from being reused. */
export interface Holder {
  /** What to call when the work is over. */
  holds: (() => void)[] | undefined;
}

/** The reusable buffers that have left this thread, by id. What comes back is another object for the same memory. */
const originals = /* @__PURE__ */ new Map<number, WeakRef<ArrayBufferLike>>();
const collected = /* @__PURE__ */ new FinalizationRegistry<number>((id) => originals.delete(id));

function holdOriginal(buffer: ArrayBufferLike): (() => void) | undefined {
  const release = holdMemory(buffer);
  const id = release ? idOf(buffer) : known.get(buffer);
  if (id === undefined) return undefined;
  if (!release) return holdMemory(originals.get(id)?.deref() ?? buffer);
  if (!originals.has(id)) {
    originals.set(id, new WeakRef(buffer));
    collected.register(buffer, id);
  }
  return release;
}

/** Without a holder the buffer is never reused, as nothing tells when another thread is done with it. */
export function hold(buffer: ArrayBufferLike, holder: Holder | undefined): void {
  const release = holdOriginal(buffer);
  if (release && holder) (holder.holds ??= []).push(release);
}

/** Holds the views and tables among arguments that are not cloned. */
export function holdEach(items: readonly unknown[], holder: Holder): void {
  for (const item of items) {
    if (isShareable(item)) holdEach(item[SHARE]().memory, holder);
    else if (typeof item === 'object' && item !== null)
      hold(ArrayBuffer.isView(item) ? item.buffer : (item as ArrayBuffer), holder);
  }
}

export function releaseHolds(holder: Holder): void {
  for (const end of holder.holds ?? []) end();
  holder.holds = undefined;
}

export const isWasmMemory = (value: unknown): value is WebAssembly.Memory =>
  typeof WebAssembly === 'object' && value instanceof WebAssembly.Memory;

const isGrowable = (buffer: ArrayBufferLike): boolean =>
  (buffer as SharedArrayBuffer).growable ?? (buffer as ArrayBuffer).resizable;

/** Whether a view may lengthen as its buffer grows. No API says so, but such a view reaches the last element. */
export const mayGrow = (buffer: ArrayBufferLike, view: ArrayBufferView): boolean =>
  isGrowable(buffer) &&
  buffer.byteLength - view.byteOffset - view.byteLength < ((view as Uint8Array).BYTES_PER_ELEMENT ?? 1);

const WASM_SPACE = 0;
const BEYOND = Number.MAX_SAFE_INTEGER;

/** Appends the space, start and end of each piece of shared memory behind an item of `in` or `out`. */
export function addRanges(ranges: number[], item: unknown, written: boolean, holder?: Holder): void {
  if (ArrayBuffer.isView(item)) {
    const { buffer, byteOffset } = item;
    if (holder) hold(buffer, holder);
    addRange(ranges, buffer, byteOffset, mayGrow(buffer, item) ? BEYOND : byteOffset + item.byteLength, written);
  } else if (isShareable(item)) {
    for (const view of item[SHARE]().memory) addRanges(ranges, view, written, holder);
  } else if (isWasmMemory(item)) {
    addRange(ranges, item.buffer, 0, BEYOND, written);
    // An ordinary memory's buffer cannot be told from others, so it is in its own space as well as in WebAssembly's.
    if (idOf(item.buffer) > 0) ranges.push(WASM_SPACE, 0, BEYOND);
  } else if (item instanceof ArrayBuffer || isShared(item as ArrayBufferLike)) {
    const buffer = item as SharedArrayBuffer;
    if (holder) hold(buffer, holder);
    addRange(ranges, buffer, 0, isGrowable(buffer) ? BEYOND : buffer.byteLength, written);
  } else {
    const kinds = `buffers, views, tables, columns${written ? ' and bit vectors' : ', bit vectors and tasks'}`;
    throw new ByteloomError('argument', `${written ? 'out' : 'in'} takes ${kinds}, found ${describe(item)}`);
  }
}

function addRange(ranges: number[], buffer: ArrayBufferLike, start: number, end: number, written: boolean): void {
  if (start === end) return;
  const id = idOf(buffer);
  // A WebAssembly memory gets a new, unrelated buffer each time it grows, so all of them count as one space.
  if (id !== 0) ranges.push(id < 0 ? WASM_SPACE : id, start, end);
  else if (written) {
    throw new ByteloomError('argument', "memory under out is not shared, so the task's writes would be lost", {
      advice:
        'Put it on a SharedArrayBuffer: use toShared(array), or pass { shared: true } where the table is made. ' +
        'Columns of t.any and of recursive types cannot be shared.',
    });
  }
}
