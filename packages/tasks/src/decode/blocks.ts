import { sharedBuffer } from '@byteloom/core/plugin';

/** The most input in one part. Decoding it takes a few milliseconds, and its columns stay in the processor's cache. */
export const PART_BYTES = 1 << 20;

/** A block holds a part's input and then its columns. Pages that stay untouched take no memory. */
const BLOCK_BYTES = 8 * PART_BYTES;

// Held weakly between calls, so the blocks go when the engine next collects everything.
let spare: WeakRef<SharedArrayBuffer[]> | undefined;

/** Shared memory that parts travel in. It is reused, as touching fresh pages costs as much as decoding. */
export class Blocks {
  readonly #free = spare?.deref() ?? [];

  constructor() {
    spare = new WeakRef(this.#free);
  }

  /** Room for `size` bytes, aligned as `like` is, since only then is a copy to shared memory fast. */
  take(size: number, like: Uint8Array): Uint8Array {
    const fits = 2 * size < BLOCK_BYTES;
    const buffer = (fits && this.#free.pop()) || sharedBuffer(fits ? BLOCK_BYTES : size + 8);
    return new Uint8Array(buffer, like.byteOffset % 8, size);
  }

  /** Takes back a block that no task uses any more. */
  give({ buffer }: Uint8Array): void {
    if (buffer.byteLength === BLOCK_BYTES) this.#free.push(buffer as SharedArrayBuffer);
  }
}
