import { sharedBuffer } from '@byteloom/core/plugin';

/** The most input in one part. Each part costs about 0.2 ms of bookkeeping, and is held in memory for a while. */
export const PART_BYTES = 1 << 22;

/** A block holds a part's input and then its columns. Pages that stay untouched take no memory. */
const BLOCK_BYTES = 4 * PART_BYTES;

/** How long blocks wait for another call. */
const KEEP_MS = 2000;

/** Shared memory that parts travel in. It is reused, as touching fresh pages costs more than decoding. */
export class Blocks {
  #free: SharedArrayBuffer[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Lets go of the free blocks, unless another call ends before long. */
  dropSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => (this.#free = []), KEEP_MS);
    this.#timer.unref?.();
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
